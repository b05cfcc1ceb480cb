import {
  alterEdit,
  contradicts,
  dropEdit,
  EDITED,
  type Edit,
  type Entry,
  filedEdits,
  intendedValue,
  isFiled,
  isSameBase,
  ownEdits,
  rivalEdits,
  SENT,
  type Slot,
  type Touched,
  valueAt,
} from '@jsonapi-live/graph';
import {
  clearServerFaults,
  listWrite,
  toWrite,
  transition,
  type Write,
  writesOf,
} from '@jsonapi-live/store';
import type { Context } from '../context';
import { toDisk } from '../format/atomic';
import { referencesIn } from '../format/contents';
import { restoreError } from '../format/errors';
import type { StoredWrite } from '../format/format';
import { entryOf, type Item, isLoaded, type Loaded } from './item';
import { copyEdits, copyRow, toRow } from './stored';

/** This tab's copy of the outbox. A change to a write goes to its row, and news of a row to its write. */
export class Queue {
  /** Hear that a write came, went or changed, or that the record of one did. */
  readonly listeners = new Set<() => void>();
  /** In order. */
  items: Item[] = [];
  readonly #context: Context;
  readonly #byKey = new Map<string, Item>();
  readonly #byWrite = new WeakMap<object, Item>();
  /** Those whose edits are back with a tab, so that their records do not list them. */
  readonly #returned = new Set<Loaded>();

  constructor(context: Context) {
    this.#context = context;
  }

  get(key: string): Item | undefined {
    return this.#byKey.get(key);
  }

  itemOf(write: object | undefined): Loaded | undefined {
    const item = write && this.#byWrite.get(write);
    return item && this.#byKey.get(item.key) === item ? (item as Loaded) : undefined;
  }

  /** The items of one record, in order. */
  at(entry: Entry): Loaded[] {
    const listed = writesOf(entry).flatMap((write) => this.itemOf(write) ?? []);
    const returned = [...this.#returned].filter((item) => entryOf(item) === entry);
    return [...new Set([...returned, ...listed])].sort(byPlace);
  }

  /** An item with the other parts of its atomic save. */
  groupOf(item: Loaded): Loaded[] {
    const { atomic } = item.stored;
    return atomic
      ? this.items.filter(isLoaded).filter(({ stored }) => stored.atomic?.key === atomic.key)
      : [item];
  }

  add(item: Loaded): void {
    this.#byKey.set(item.key, item);
    this.#byWrite.set(item.write, item);
    this.items = [...this.items, item].sort(byPlace);
    this.update(item, {});
  }

  /** Changes what only the outbox knows of a write. */
  update(item: Item, changes: Partial<StoredWrite>): void {
    if (this.#byKey.get(item.key) !== item) return;
    this.#keep(item, { ...item.stored, ...changes });
    if (!item.isTakenOver) this.#context.disk.put(item.key, { value: toDisk(item.stored) });
    this.tell();
  }

  /** Changes a row that another tab wrote, and has its write follow. */
  replace(item: Item, changes: Partial<StoredWrite>): void {
    this.update(item, changes);
    this.#context.cache.quietly(() => this.#show([item], []));
  }

  /** Stores a write as it is now, or takes it out if it is over. */
  note(write: Write): void {
    const item = this.itemOf(write);
    if (!item || item.stored.state === 'returned') return;
    const { cache, references } = this.#context;
    const isOpen = write.isQueued ? write.state !== 'applied' : /waiting|sending/.test(write.state);
    const row = isOpen && toRow(this.#context, item);
    // The next write is planned against what this one has done, also after a restart.
    if (write.state === 'applied' || (row && row.edits.length < item.stored.edits.length)) {
      for (const entry of referencesIn(item.stored).map((each) => references.find(each))) {
        if (entry) cache.insist(entry);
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
  delete(...items: readonly Item[]): void {
    this.#context.cache.quietly(() => {
      for (const item of items) {
        this.#remove(item);
        for (const edit of this.#returnedEdits(item)) alterEdit(edit, { refusal: undefined });
        if (item.write) transition(item.write, { type: 'discard' });
      }
    });
  }

  /** Takes in rows from the disk. Call it inside a write. */
  merge(rows: ReadonlyMap<string, StoredWrite | undefined>): void {
    const { disk, tab } = this.#context;
    const [changed, gone]: [Item[], Item[]] = [[], []];
    for (const [key, stored] of rows) {
      const item = this.#byKey.get(key);
      if (item?.isBusy || disk.isAhead(key)) continue;
      if (item) item.isTakenOver = false;
      if (JSON.stringify(item?.stored) === JSON.stringify(stored)) continue;
      if (item?.stored.state === 'returned' && stored?.tab !== tab) this.#giveUp(item);
      if (stored) {
        const known = item ?? { key, stored, rest: [] };
        this.#byKey.set(key, known);
        this.#keep(known, stored);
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
    if (this.items.length && [...touched].some(isNews)) this.tell();
  }

  /** Takes every write out of the store, and leaves the disk as it is. */
  reset(): void {
    const gone = this.items;
    for (const item of gone) this.#forget(item);
    this.items = [];
    this.#context.cache.quietly(() => this.#show([], gone));
  }

  tell(): void {
    for (const listener of this.listeners) listener();
  }

  #keep(item: Item, stored: StoredWrite): void {
    const isNews = stored.state === 'unconfirmed' && item.stored.state !== stored.state;
    const error = isNews && item.isBusy && stored.error && restoreError(stored.error);
    if (error) this.#context.core.warn(error.message, error);
    item.stored = stored;
    if (stored.state === 'returned' && isLoaded(item)) this.#returned.add(item);
    else this.#returned.delete(item as Loaded);
  }

  #forget(item: Item): void {
    this.#byKey.delete(item.key);
    this.#returned.delete(item as Loaded);
  }

  #remove(item: Item, isDone = false): void {
    this.#forget(item);
    this.items = this.items.filter((each) => each !== item);
    this.#context.disk.put(item.key, { value: undefined, role: isDone ? 'done' : undefined });
    this.tell();
  }

  /** Makes the store show some items as their rows have them, and others no more. */
  #show(items: Item[], gone: Item[]): void {
    const context = this.#context;
    const old: Edit[] = [];
    const hide = (write: Write) => old.push(...write.edits.splice(0).filter(isFiled));
    // Every new record is there before any edit points at it.
    for (const item of items) {
      const { state, record, kind } = item.stored;
      const entry = !item.write && state !== 'direct' && context.references.obtain(record);
      if (entry) item.write = toWrite({ entry, options: {} }, kind);
      if (item.write) this.#byWrite.set(item.write, item);
      this.#keep(item, item.stored);
    }
    for (const item of items.filter(isLoaded)) {
      copyRow(context, item);
      const source = item.write.isQueued ? JSON.stringify(item.stored.edits) : '';
      if (source === item.source) continue;
      item.source = source;
      hide(item.write);
      copyEdits(context, item);
      this.#dropOvertaken(item);
    }
    for (const item of gone.filter(isLoaded)) {
      hide(item.write);
      Object.assign(item.write, { isQueued: false, state: 'refused', job: undefined });
      // A form here was showing another tab's refused write, which has been dealt with.
      old.push(...this.#returnedEdits(item).filter(({ layer }) => layer > EDITED));
    }
    old.forEach(dropEdit);
    // An unsaved edit that was made over one of those now rests on what is there instead. Nothing
    // says whether that is the server's tidying or someone else's change, so a lock assumes the worse.
    for (const edit of old.filter(({ slot }) => slot.kind !== 'many')) {
      const { owner, slot } = edit;
      const [mine, now] = [intendedValue(edit), valueAt(owner, slot, SENT)];
      const base = context.core.options.locking && !isSameBase(slot, mine, now) ? edit.base : now;
      for (const later of ownEdits(owner, EDITED, slot)) {
        if (isSameBase(slot, later.base, mine)) alterEdit(later, { base });
      }
    }
    for (const item of [...items, ...gone].filter(isLoaded)) {
      const batch = item.stored.atomic && this.groupOf(item).map(({ write }) => write);
      for (const write of batch ?? [item.write]) write.batch = batch;
      listWrite(item.write);
    }
    this.tell();
  }

  /** The edits of an update that came back here give way to a later write that this tab had not heard of. */
  #dropOvertaken({ stored, write }: Loaded): void {
    for (const edit of write.edits) {
      for (const [rival, end] of rivalEdits(edit, EDITED)) {
        const older = this.get(rival.refusal ?? '')?.stored;
        const isLink = edit.kind === 'link' || edit.kind === 'unlink';
        const isContrary = isLink ? contradicts(rival, edit, end) : rival.kind === edit.kind;
        if (isContrary && older?.kind === 'update' && older.stamp < stored.stamp) dropEdit(rival);
      }
    }
  }

  /** Another tab has taken a refused write over, so the edits that it gave back here are there now. */
  #giveUp(item: Item): void {
    const edits = this.#returnedEdits(item);
    edits.filter(({ write }) => !write).forEach(dropEdit);
    if (edits[0]) clearServerFaults(edits[0].owner, EDITED);
  }

  #returnedEdits(item: Item): Edit[] {
    return isLoaded(item)
      ? filedEdits(entryOf(item)).filter(({ refusal }) => refusal === item.key)
      : [];
  }
}

function byPlace(a: Item, b: Item): number {
  return a.stored.stamp - b.stored.stamp || (a.key < b.key ? -1 : 1);
}
