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
} from '@jsonapi-live/graph';
import { changeFaults, changeStatus, describe, statusOf } from '@jsonapi-live/store';
import type { Context } from './context';
import { restoreEdit, storeEdit } from './format/edits';
import { EDITS, type StoredEdit, type StoredEdits } from './format/format';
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
    if (entry.layer || state === REMOVED || !privacy.allowsType(table.type)) return;
    const sent = ownEdits(entry, SENT).filter(
      (edit) => !this.#queue.holds(edit) && (edit.isAccepted || !edit.isImplied),
    );
    const edited = ownEdits(entry, EDITED);
    const edits = [...sent, ...edited].flatMap((edit) => this.#store(edit));
    const isUncreated = state === NEW && !this.#queue.at(entry).length;
    if (!edits.length && !isUncreated) return;
    const status = statusOf(entry);
    const errors = status?.faults.get(EDITED)?.server;
    const isInFlight = status?.queue && entry.id === undefined && (sent.length || !edited.length);
    const create = status?.create === 'pending' ? 'accepted' : status?.create;
    return {
      tab,
      record: references.to(entry),
      stamp: edits.reduce((latest, edit) => Math.max(latest, edit.stamp), 0),
      edits,
      errors: errors?.length ? errors : undefined,
      create: isUncreated ? (create ?? (isInFlight ? 'unknown' : undefined)) : undefined,
    };
  }

  /** Shows the edits of rows that this tab has taken over. Call it inside a write. */
  restore(rows: ReadonlyMap<string, StoredEdits>): void {
    const { core, disk, references } = this.#context;
    const now = core.graph.now();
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
      const { errors, create } = row;
      if (errors)
        changeFaults(entry, EDITED, (faults) => Object.assign(faults, { server: errors }));
      if (create && entry.state === NEW) {
        changeStatus(entry, (status) => Object.assign(status, { create }));
      }
      for (const stored of row.edits) {
        const { isAccepted } = stored;
        const edit = restoreEdit(references, entry, stored, isAccepted ? SENT : EDITED);
        if (edit) edits.push({ ...edit, isAccepted, stamp: Math.min(edit.stamp, now) });
      }
    }
    for (const edit of edits.sort((a, b) => a.stamp - b.stamp))
      moveEdit(fileEdit(edit), edit.layer);
    dropRedundant(edits.filter((edit) => isFiled(edit) && edit.layer === EDITED));
    disk.schedule();
  }

  reset(): void {
    this.#rows.clear();
    this.#dirty.clear();
  }

  #store(edit: Edit): StoredEdit | [] {
    const { core, privacy, references } = this.#context;
    const { owner, slot } = edit;
    if (!privacy.allowsField(owner.table, slot)) return [];
    try {
      return storeEdit(references, edit);
    } catch (error) {
      const problem = `"${slot.name}" holds a value that cannot be stored, so a reload will lose it`;
      if (!this.#reported.has(edit)) core.warn(`${describe(owner)}: ${problem}.`, error);
      this.#reported.add(edit);
      return [];
    }
  }
}
