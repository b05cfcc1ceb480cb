import { alterEdit, type Entry, type Slot, type Touched } from '@jsonapi-live/graph';
import { writesOf } from '../../saving/record-writes';
import { transition } from '../../saving/transition';
import { toWrite, type Write } from '../../saving/write';
import type { PersistenceContext } from '../persistence/context';
import { restoreError } from '../persistence/errors';
import { referencesIn, type StoredWrite } from '../persistence/format';
import { itemEntry, type LoadedItem, QueueItem } from './item';
import { dropTakenOver, editsReturnedBy, showStoredWrites } from './show';
import { toStoredWrite } from './stored-write';

/** This tab's copy of the outbox. A change to a write goes to its row, and news of a row to its write. */
export class WriteQueue {
  /** Hear that a write came, went or changed, or that the record of one did. */
  readonly listeners = new Set<() => void>();
  /** In order. */
  items: QueueItem[] = [];
  readonly #context: PersistenceContext;
  readonly #byKey = new Map<string, QueueItem>();
  readonly #byWrite = new WeakMap<object, QueueItem>();
  /** Those whose edits are back with a tab, so that their records do not list them. */
  readonly #returned = new Set<LoadedItem>();

  constructor(context: PersistenceContext) {
    this.#context = context;
  }

  /** The items that have their writes, in order. */
  get loaded(): LoadedItem[] {
    return this.items.filter((item) => item.isLoaded());
  }

  get(key: string): QueueItem | undefined {
    return this.#byKey.get(key);
  }

  itemOf(write: object | undefined): LoadedItem | undefined {
    const item = write && this.#byWrite.get(write);
    return item && this.#byKey.get(item.key) === item ? (item as LoadedItem) : undefined;
  }

  /** The items of one record, in order. */
  at(entry: Entry): LoadedItem[] {
    const listed = writesOf(entry).flatMap((write) => this.itemOf(write) ?? []);
    const returned = [...this.#returned].filter((item) => itemEntry(item) === entry);
    return [...new Set([...returned, ...listed])].sort(byPlace);
  }

  /** An item with the other parts of its atomic save. */
  groupOf(item: LoadedItem): LoadedItem[] {
    const { atomic } = item.stored;
    return atomic ? this.loaded.filter(({ stored }) => stored.atomic?.key === atomic.key) : [item];
  }

  add(item: LoadedItem): void {
    this.#byKey.set(item.key, item);
    this.#byWrite.set(item.write, item);
    this.items = [...this.items, item].sort(byPlace);
    this.update(item, {});
  }

  /** Changes what only the outbox knows of a write. */
  update(item: QueueItem, changes: Partial<StoredWrite>): void {
    if (this.#byKey.get(item.key) !== item) return;
    this.#setRow(item, { ...item.stored, ...changes });
    if (!item.isTakenOver) this.#context.storage.putWrite(item.key, item.stored);
    this.notify();
  }

  /** Changes a row that another tab wrote, and has its write follow. */
  replace(item: QueueItem, changes: Partial<StoredWrite>): void {
    this.update(item, changes);
    this.#context.serverData.quietly(() => this.#show([item], []));
  }

  /** Stores a write as it is now, or takes it out if it is over. */
  note(write: Write): void {
    const item = this.itemOf(write);
    if (!item || item.stored.state === 'returned') return;
    const { serverData, references } = this.#context;
    const isOpen = write.isQueued ? write.state !== 'applied' : /waiting|sending/.test(write.state);
    const row = isOpen && toStoredWrite(this.#context, item);
    // The next write is planned against what this one has done, also after a restart.
    if (write.state === 'applied' || (row && row.edits.length < item.stored.edits.length)) {
      for (const entry of referencesIn(item.stored).map((each) => references.find(each))) {
        if (entry) serverData.noteOutcome(entry);
      }
    }
    // A create is not over on disk until its id is there. Left as it is, it is never repeated unasked.
    item.hasCreated ||= item.stored.kind === 'create' && write.kind !== 'create';
    if (!row) this.#remove(item, !item.hasCreated);
    else if (JSON.stringify(row) !== JSON.stringify(item.stored)) {
      item.source = JSON.stringify(row.edits);
      this.update(item, row);
    }
  }

  /** Drops writes with their edits. The edits that a refused one gave back stay. */
  delete(...items: readonly QueueItem[]): void {
    this.#context.serverData.quietly(() => {
      for (const item of items) {
        this.#remove(item);
        for (const edit of editsReturnedBy(item)) alterEdit(edit, { refusal: undefined });
        if (item.write) transition(item.write, { type: 'discard' });
      }
    });
  }

  /** Takes in rows from the disk. Call it inside a write. */
  merge(rows: ReadonlyMap<string, StoredWrite | undefined>): void {
    const { storage, tab } = this.#context;
    const [changed, gone]: [QueueItem[], QueueItem[]] = [[], []];
    for (const [key, stored] of rows) {
      const item = this.#byKey.get(key);
      // This tab is sending the write, or has yet to store a change to it. The row was read before
      // that, and would take the write back to an earlier state.
      if (item?.isBusy || storage.isWritePending(key)) continue;
      if (item) item.isTakenOver = false;
      if (JSON.stringify(item?.stored) === JSON.stringify(stored)) continue;
      if (item?.stored.state === 'returned' && stored?.tab !== tab) dropTakenOver(item);
      if (stored) {
        const known = item ?? new QueueItem(key, stored);
        this.#byKey.set(key, known);
        this.#setRow(known, stored);
        changed.push(known);
      } else if (item) gone.push(item);
    }
    if (!changed.length && !gone.length) return;
    for (const item of gone) this.#forget(item);
    this.items = [...this.#byKey.values()].sort(byPlace);
    // The news may have brought the record that a link was waiting for.
    const waiting = this.items.filter((item) => item.isIncomplete && !item.isBusy);
    for (const item of waiting) item.source = undefined;
    this.#show([...new Set([...changed, ...waiting])], gone);
  }

  notice(touched: Touched): void {
    const { existence } = this.#context.core.graph;
    const isNews = ([entry, slots]: [Entry, Set<Slot>]) =>
      (slots.has(existence) || this.#returned.size) && this.at(entry).length;
    if (this.items.length && [...touched].some(isNews)) this.notify();
  }

  /** Takes every write out of the store, and leaves the disk as it is. */
  reset(): void {
    const gone = this.items;
    for (const item of gone) this.#forget(item);
    this.items = [];
    this.#context.serverData.quietly(() => this.#show([], gone));
  }

  notify(): void {
    for (const listener of this.listeners) listener();
  }

  #setRow(item: QueueItem, stored: StoredWrite): void {
    const isNews = stored.state === 'unconfirmed' && item.stored.state !== stored.state;
    const error = isNews && item.isBusy && stored.error && restoreError(stored.error);
    if (error) this.#context.core.warn(error.message, error);
    item.stored = stored;
    if (stored.state === 'returned' && item.isLoaded()) this.#returned.add(item);
    else this.#returned.delete(item as LoadedItem);
  }

  #forget(item: QueueItem): void {
    this.#byKey.delete(item.key);
    this.#returned.delete(item as LoadedItem);
  }

  #remove(item: QueueItem, isDone = false): void {
    this.#forget(item);
    this.items = this.items.filter((each) => each !== item);
    this.#context.storage.deleteWrite(item.key, isDone);
    this.notify();
  }

  /** Makes the store show some items as their rows have them, and others no more. */
  #show(items: QueueItem[], gone: QueueItem[]): void {
    const context = this.#context;
    // Every new record is there before any edit points at it.
    for (const item of items) {
      const { state, record, kind } = item.stored;
      const entry = !item.write && state !== 'direct' && context.references.obtain(record);
      if (entry) item.write = toWrite({ entry, options: {} }, kind);
      if (item.write) this.#byWrite.set(item.write, item);
      this.#setRow(item, item.stored);
    }
    showStoredWrites(context, this, items, gone);
    this.notify();
  }
}

function byPlace(a: QueueItem, b: QueueItem): number {
  return a.stored.stamp - b.stored.stamp || (a.key < b.key ? -1 : 1);
}
