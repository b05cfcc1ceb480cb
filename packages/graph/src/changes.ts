import { type Entry, UNLOADED } from './entry';
import { EDITED, valueAt } from './layers';
import { isSameValue } from './same-value';
import type { Slot } from './table';

/** `server` for data and the outcome of writes, `local` for edits. */
export type Origin = 'server' | 'local';

/** One difference that a transaction made to what the store shows. */
export interface Change {
  kind: 'added' | 'removed' | 'evicted' | 'updated';
  entry: Entry;
  origin: Origin;
  slot: Slot;
  /** As `valueAt` gives them; for the other kinds, whether the entry existed. */
  from: unknown;
  to: unknown;
  /** The store did not list the entry throughout, so an update to it concerns undo alone. */
  isUnlisted: boolean;
}

type Before = Map<Slot, [value: unknown, origin: Origin]>;

/** Remembers what each touched slot showed before a transaction, to tell its changes after. */
export class Journal {
  #before = new Map<Entry, Before>();

  note(entry: Entry, slot: Slot, origin: Origin): void {
    const { existence } = entry.table.graph;
    // The fields of an entry that comes or goes are not listed one by one.
    if (slot !== existence && !(slot.kind && isFollowed(entry, origin))) return;
    const before: Before = this.#before.get(entry) ?? new Map();
    if (before.has(slot) || before.get(existence)?.[0] === false) return;
    this.#before.set(entry, before.set(slot, [shown(entry, slot), origin]));
    // It may come back within the transaction, with other values, unless this is a reset.
    if (slot === existence && isShown(entry) && entry.removedAt < Infinity) {
      for (const field of entry.table.slots.values()) this.note(entry, field, origin);
    }
  }

  take(): Change[] {
    const changes: Change[] = [];
    for (const [{ successor, table }, before] of this.#before) {
      const kept = successor?.table === table && this.#before.get(successor);
      if (!successor || !kept) continue;
      // A new entry that merged into one which was out of sight was there all along.
      if (kept.get(table.graph.existence)?.[0] === false) this.#before.set(successor, before);
      // If both were in sight, an attribute may have changed only for those who hold the new record.
      else {
        for (const [slot, noted] of before) {
          const isSame = isSameValue(slot, kept.get(slot)?.[0], shown(successor, slot));
          if (slot.kind === 'attribute' && isSame) kept.set(slot, noted);
        }
      }
    }
    for (const [entry, before] of this.#before) {
      for (const [slot, [from, origin]] of before) {
        if (slot.kind && !isFollowed(entry, origin)) continue;
        const to = shown(entry, slot);
        if (isSameValue(slot, from, to)) continue;
        const left = entry.state === UNLOADED ? 'evicted' : 'removed';
        const kind = slot.kind ? 'updated' : to ? 'added' : left;
        const isUnlisted =
          !isShown(entry) || before.get(entry.table.graph.existence)?.[0] === false;
        changes.push({ kind, entry, origin, slot, from, to, isUnlisted });
      }
    }
    if (this.#before.size) this.#before = new Map();
    return changes;
  }
}

function isShown(entry: Entry): boolean {
  return entry.exists && !entry.layer;
}

/** A program may hold and edit a record that `gc` or `evict` has dropped. */
function isFollowed(entry: Entry, origin: Origin): boolean {
  const isDropped = entry.state === UNLOADED && entry.rank > 0 && !entry.successor;
  return isDropped ? origin === 'local' : isShown(entry);
}

function shown(entry: Entry, slot: Slot): unknown {
  return slot.kind ? valueAt(entry, slot, EDITED) : isShown(entry);
}
