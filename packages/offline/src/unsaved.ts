import {
  dropRedundant,
  EDITED,
  type Edit,
  type Entry,
  fileEdit,
  isFiled,
  moveEdit,
  NEW,
  ownEdits,
  REMOVED,
  SENT,
  type Touched,
  watchEdit,
} from '@jsonapi-live/graph';
import {
  changeFaults,
  describe,
  faultsOf,
  newestIn,
  unsettledCreate,
  type Write,
  writesOf,
} from '@jsonapi-live/store';
import type { Context } from './context';
import { misfitOf, restoreEdit, storeEdit } from './format/edits';
import { EDITS, type StoredEdit, type StoredEdits } from './format/format';
import { restoreWrites, wireOrPlain } from './jobs';
import type { Queue } from './outbox/queue';

/** Keeps this tab's unsaved edits on disk, in rows that no other open tab reads or writes. */
export class Unsaved {
  readonly #context: Context;
  readonly #queue: Queue;
  readonly #rows = new Map<Entry, { key: string; text?: string }>();
  readonly #dirty = new Set<Entry>();
  readonly #reported = new WeakSet<Edit>();
  #count = 0;

  constructor(context: Context, queue: Queue) {
    this.#context = context;
    this.#queue = queue;
  }

  notice(entries: Touched | Set<Entry>): void {
    for (const entry of entries.keys()) {
      if (entry.edits || entry.state === NEW || this.#rows.has(entry)) this.#dirty.add(entry);
    }
    if (this.#dirty.size) this.#context.disk.schedule();
  }

  collect(): void {
    const { disk } = this.#context;
    for (const entry of this.#dirty) {
      const value = this.toRow(entry);
      const text = JSON.stringify(value);
      const row = this.#rows.get(entry);
      if (row ? row.text === text && text : !value) continue;
      const key = row?.key ?? this.nextKey();
      disk.put(key, { value });
      if (value) this.#rows.set(entry, { key, text });
      else this.#rows.delete(entry);
    }
    this.#dirty.clear();
  }

  nextKey(): string {
    return `${EDITS}${this.#context.tab}/${++this.#count}`;
  }

  /** The edits of a write that the outbox does not hold count as unsaved until it has succeeded. */
  toRow(entry: Entry): StoredEdits | undefined {
    const { tab, privacy, references } = this.#context;
    const { table, state } = entry;
    const items = this.#queue.at(entry);
    if (entry.layer || (state === REMOVED && !items.length) || !privacy.allowsType(table.type))
      return;
    const sent = ownEdits(entry, SENT).filter(
      ({ write, isImplied }) =>
        !this.#queue.itemOf(write) && (write?.state === 'job' || !isImplied),
    );
    const edits = [...sent, ...ownEdits(entry, EDITED)].flatMap((edit) => this.#store(edit));
    const isUncreated = state === NEW && !items.length;
    const unsettled = unsettledCreate(entry);
    const earlier = state === NEW && !unsettled?.isQueued ? unsettled : undefined;
    if (!edits.length && !isUncreated && !earlier) return;
    const errors = faultsOf(entry, EDITED)?.server;
    const isSending = (write: Write) =>
      write.kind === 'create' && write.turn && !this.#queue.itemOf(write);
    const isInDoubt =
      earlier ||
      (state === NEW &&
        entry.id === undefined &&
        writesOf(entry).some(isSending) &&
        (sent.length || !edits.length));
    return {
      tab,
      record: references.to(entry),
      stamp: edits.reduce((latest, edit) => Math.max(latest, edit.stamp), 0),
      edits,
      errors: errors?.length ? errors : undefined,
      create:
        earlier?.job || earlier?.arrived === 'yes' ? 'accepted' : isInDoubt ? 'unknown' : undefined,
      job: earlier?.job,
    };
  }

  /** Shows the edits of rows that this tab has taken over. Call it inside a write. */
  restore(rows: ReadonlyMap<string, StoredEdits>): void {
    const { core, disk, references } = this.#context;
    // A tab may have stored these after this one last looked.
    const now = core.graph.clock.now(newestIn([...rows.values()]));
    const start = (row: StoredEdits) => row.edits[0]?.stamp ?? now;
    // Every new record is there before any edit points at it.
    const owned = [...rows]
      .sort(([, a], [, b]) => start(a) - start(b))
      .map(([key, row]) => ({ key, row, entry: references.obtain(row.record) }));
    const edits: Edit[] = [];
    for (const { key, row, entry } of owned) {
      if (!entry || this.#rows.has(entry)) disk.put(key, { value: undefined });
      else this.#rows.set(entry, { key });
      if (!entry) continue;
      this.#dirty.add(entry);
      const { errors } = row;
      if (errors)
        changeFaults(entry, EDITED, (faults) => Object.assign(faults, { server: errors }));
      const writeFor = restoreWrites(entry, row);
      for (const stored of row.edits) {
        const write = stored.isAccepted ? writeFor(stored) : undefined;
        const edit = restoreEdit(references, entry, stored, write ? SENT : EDITED);
        if (misfitOf(entry, stored) === 'kind' && !stored.refusal) {
          core.warn(
            `A stored edit to "${stored.field}" of ${entry.table.type} was left out: the field is of another kind now.`,
          );
        }
        if (!edit) continue;
        const { refusal, isImplied } = stored;
        edits.push(
          Object.assign(edit, {
            write,
            refusal,
            isImplied,
            home: EDITED,
          }),
        );
        if (!write) continue;
        write.edits.push(edit);
        // What the write in doubt had sent is not stored, so the next read may show anything.
        if (!stored.isInDoubt) watchEdit(edit);
        if (edit.kind === 'value') edit.wire ??= wireOrPlain(edit);
      }
    }
    for (const edit of edits.sort((a, b) => a.stamp - b.stamp)) {
      fileEdit(edit);
      if (!edit.write) moveEdit(edit, EDITED);
    }
    dropRedundant(edits.filter((edit) => isFiled(edit) && edit.layer === EDITED));
    disk.schedule();
  }

  reset(): void {
    this.#rows.clear();
    this.#dirty.clear();
  }

  #isReplaced({ owner, slot, stamp }: Edit): boolean {
    const isLater = (edit: Edit) => this.#queue.itemOf(edit.write) && edit.stamp > stamp;
    return slot.kind !== 'many' && ownEdits(owner, SENT, slot).some(isLater);
  }

  #store(edit: Edit): StoredEdit | [] {
    const { core, privacy, references } = this.#context;
    const { owner, slot } = edit;
    if (!privacy.allowsField(owner.table, slot)) return [];
    try {
      const { job } = (edit.write ?? {}) as Partial<Write>;
      return {
        ...storeEdit(references, edit),
        // If its job fails, it must not come back over a later write, which another tab may send.
        isImplied: edit.isImplied || (job && this.#isReplaced(edit)) || undefined,
        refusal: edit.refusal,
        isAccepted: job && true,
        job,
      };
    } catch (error) {
      const problem = `"${slot.name}" holds a value that cannot be stored, so a reload will lose it`;
      if (!this.#reported.has(edit)) core.warn(`${describe(owner)}: ${problem}.`, error);
      this.#reported.add(edit);
      return [];
    }
  }
}
