import type { Edit, Entry, Touched } from '@jsonapi-live/graph';
import {
  restoreUnsavedEdits,
  type StoredEdits,
  storeUnsavedEdits,
  type WriteQueue,
} from '@jsonapi-live/store';
import type { Context } from './context';
import { EDITS } from './format/format';

/** Keeps this tab's unsaved edits on disk, in rows that no other open tab reads or writes. */
export class Unsaved {
  readonly #context: Context;
  readonly #queue: WriteQueue;
  readonly #rows = new Map<Entry, { key: string; text?: string }>();
  readonly #dirty = new Set<Entry>();
  readonly #reported = new WeakSet<Edit>();
  #count = 0;

  constructor(context: Context, queue: WriteQueue) {
    this.#context = context;
    this.#queue = queue;
  }

  notice(entries: Touched | Set<Entry>): void {
    for (const entry of entries.keys()) {
      // A record that was made here can need a row without having any edits.
      if (entry.edits || entry.lid || this.#rows.has(entry)) this.#dirty.add(entry);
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

  toRow(entry: Entry): StoredEdits | undefined {
    return storeUnsavedEdits(this.#context, this.#queue, entry, this.#reported);
  }

  /** Shows the edits of rows that this tab has taken over. Call it inside a write. */
  restore(rows: ReadonlyMap<string, StoredEdits>): void {
    const { disk } = this.#context;
    for (const { key, entry } of restoreUnsavedEdits(this.#context, rows)) {
      if (!entry || this.#rows.has(entry)) disk.put(key, { value: undefined });
      else this.#rows.set(entry, { key });
      if (entry) this.#dirty.add(entry);
    }
    disk.schedule();
  }

  reset(): void {
    this.#rows.clear();
    this.#dirty.clear();
  }
}
