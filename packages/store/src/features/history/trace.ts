import {
  EDITED,
  type Edit,
  type Entry,
  ownEdits,
  SENT,
  SERVER,
  type Slot,
  valueAt,
} from '@jsonapi-live/graph';
import type { Aspect } from './aspects';

/** What a field showed at one moment, and the edits of its own that made it so. */
export interface State {
  value: unknown;
  edits: readonly Edit[];
  /** Those edits as they were then: the graph alters an edit when another overrules it. */
  intents?: readonly Edit[];
}

/** One aspect of one field, before a step and after it. */
export interface Move {
  trace: Trace;
  aspect: Aspect;
  from: State;
  to: State;
  /** Only its edit came or went. It matters to the step's other moves, which may need that edit. */
  isSilent?: boolean;
  isSaved?: boolean;
  /** It was made on a record that `gc` or `evict` had dropped already. */
  isUnlisted?: boolean;
}

/**
 * Follows one field for a history, and keeps its moves true as the server's value changes.
 *
 * Undo only ever sets a field to a remembered value. It spares what others wrote because, when
 * they do, their value takes the place of the old one in every move that is not saved, and the
 * moves that are saved are forgotten.
 */
export class Trace {
  /** Oldest first, whether done or undone. */
  readonly moves = new Set<Move>();
  /** The field as the last step, or anything that is not a step, left it. */
  state: State;
  readonly #entry: Entry;
  readonly #slot: Slot;
  #server: unknown;
  #sent: unknown;
  #sending: Edit[] = [];

  constructor(entry: Entry, slot: Slot) {
    this.#entry = entry;
    this.#slot = slot;
    this.state = this.read();
    this.followServer();
  }

  get entry(): Entry {
    return this.#entry.current;
  }

  /** The server may have made a new record one of another type. */
  get slot(): Slot {
    return this.#slot.name ? this.entry.table.slot(this.#slot.name) : this.#slot;
  }

  read(): State {
    const { entry, slot } = this;
    const made = [...ownEdits(entry, SENT, slot), ...ownEdits(entry, EDITED, slot)];
    const edits = made.filter((edit) => !edit.isImplied);
    const intents = edits.map((edit) => ({ ...edit }));
    return { value: valueAt(entry, slot, EDITED), edits, intents };
  }

  /** Call it after each write that touched the field. */
  followServer(): void {
    const { entry, slot } = this;
    const [old, lastSent, wasSending] = [this.#server, this.#sent, this.#sending];
    const server = valueAt(entry, slot, SERVER);
    this.#server = server;
    this.#sent = valueAt(entry, slot, SENT);
    this.#sending = ownEdits(entry, SENT, slot);
    // An outbox may hold several saves of one field, which are answered one by one.
    const waiting = new Set(this.#sending);
    const answered = wasSending.filter((edit) => !waiting.has(edit));
    // The answer to a save may hold the value as the server tidied it.
    const isEcho = answered.length > 0 && !slot.isRelationship;

    const timelines = new Map<Aspect['key'], Move[]>();
    for (const move of this.moves) {
      if (move.aspect.isSame(old, server)) continue;
      timelines.set(move.aspect.key, [...(timelines.get(move.aspect.key) ?? []), move]);
    }
    for (const moves of timelines.values()) {
      const { aspect } = moves[0] as Move;
      const isOwn =
        aspect.isSame(lastSent, server) || answered.some((edit) => aspect.explains(edit, server));
      if (isOwn) {
        const sent = isEcho ? answered.at(-1)?.value : server;
        const last = moves.findLastIndex((move) => aspect.isSame(move.to.value, sent));
        for (const move of moves.slice(0, last + 1)) move.isSaved = true;
        if (isEcho) replace(moves, sent, server);
      } else {
        // Where a mirrored end now shows the server's value, redo must not take that away.
        const isShown = aspect.isSame(valueAt(entry, slot, EDITED), server);
        for (const move of moves) {
          const isMirrored =
            slot.isRelationship && !move.from.edits.length && !move.to.edits.length;
          if (move.isSaved || (isMirrored && isShown)) this.moves.delete(move);
        }
        replace(moves, old, server);
      }
    }
  }
}

function replace(moves: Move[], old: unknown, value: unknown): void {
  for (const move of moves) {
    for (const side of ['from', 'to'] as const) {
      if (move.aspect.isSame(move[side].value, old)) move[side] = { value, edits: [] };
    }
  }
}
