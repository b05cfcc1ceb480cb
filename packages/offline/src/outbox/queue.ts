import { isEqual } from '@jsonapi-live/document';
import {
  alterEdit,
  dropEdit,
  EDITED,
  type Edit,
  type Entry,
  fileEdit,
  intendedValue,
  isFiled,
  NEW,
  ownEdits,
  SENT,
  type Touched,
  valueAt,
} from '@jsonapi-live/graph';
import { changeStatus, setHidden, statusOf } from '@jsonapi-live/store';
import type { Context } from '../context';
import { referencesIn } from '../format/contents';
import { restoreEdit } from '../format/edits';
import type { StoredWrite } from '../format/format';
import { editsIn, type Item, isRefused } from './item';

/**
 * This tab's copy of the outbox, and how it shows in the store.
 *
 * The rows are the truth. Each write's edits lie in the sent layer in the order of the line, and
 * none overrules another there, so that each can be sent as it was saved. Whatever disturbs them,
 * such as the next save of the same field, is undone before anybody reads.
 */
export class Queue {
  /** Hear that a write came, went or changed, or that the record of one did. */
  readonly listeners = new Set<() => void>();
  /** In order. */
  items: Item[] = [];
  readonly #context: Context;
  readonly #byKey = new Map<string, Item>();
  #byEntry = new Map<Entry, Item[]>();
  #hidden = new Set<Entry>();
  readonly #holders = new WeakMap<Edit, Item>();

  constructor(context: Context) {
    this.#context = context;
  }

  get(key: string): Item | undefined {
    return this.#byKey.get(key);
  }

  at(entry: Entry | undefined): readonly Item[] {
    return (entry && this.#byEntry.get(entry)) || [];
  }

  holds(edit: Edit): boolean {
    const item = this.#holders.get(edit);
    return !!item && this.#byKey.get(item.key) === item;
  }

  /** Lets go of edits that live on without their write. */
  release(edits: Iterable<Edit>): void {
    for (const edit of edits) this.#holders.delete(edit);
  }

  add(item: Item): void {
    for (const edit of editsIn(item)) this.#holders.set(edit, item);
    this.#byKey.set(item.key, item);
    this.update(item, {});
  }

  update(item: Item, changes: Partial<StoredWrite>): void {
    if (this.#byKey.get(item.key) !== item) return;
    item.stored = { ...item.stored, ...changes };
    this.#context.disk.put(item.key, { value: item.stored });
    this.show();
  }

  delete(...items: readonly Item[]): void {
    for (const { key } of items) this.#context.disk.put(key, { value: undefined });
    this.#context.cache.quietly(() => {
      for (const item of items) this.#forget(item);
      this.show();
    });
  }

  /** Takes in rows from the disk. Call it inside a write. */
  merge(writes: ReadonlyMap<string, StoredWrite | undefined>): void {
    let isChanged = false;
    for (const [key, stored] of writes) {
      const item = this.#byKey.get(key);
      if (item?.isBusy || this.#context.disk.isAhead(key)) continue;
      const isSame = JSON.stringify(item?.stored) === JSON.stringify(stored);
      isChanged ||= !isSame || (!!item && !this.#isInPlace(item));
      if (isSame) continue;
      if (!stored) this.#forget(item);
      else if (item) item.stored = stored;
      else this.#byKey.set(key, { key, stored, edits: [] });
    }
    if (isChanged) this.show();
  }

  notice(touched: Touched): void {
    const { existence } = this.#context.core.graph;
    let isNews = false;
    for (const [entry, slots] of this.items.length ? touched : []) {
      for (const item of this.at(entry)) {
        if (entry.successor || !this.#isInPlace(item)) return void this.show();
        isNews ||= slots.has(existence) || item.stored.state === 'returned';
      }
    }
    if (isNews) this.#tell();
  }

  /** Makes the store show the outbox as it is now. */
  show(): void {
    const { cache, references } = this.#context;
    this.items = [...this.#byKey.values()].sort(
      (a, b) => a.stored.stamp - b.stored.stamp || (a.key < b.key ? -1 : 1),
    );
    cache.quietly(() => {
      const before = this.#byEntry;
      this.#byEntry = new Map();
      for (const item of this.items) {
        if (item.stored.state !== 'direct') item.entry ??= references.obtain(item.stored.record);
        item.entry = item.entry?.successor ?? item.entry;
        const others = item.entry && this.#byEntry.get(item.entry);
        if (others) others.push(item);
        else if (item.entry) this.#byEntry.set(item.entry, [item]);
      }
      // The lowest of stamps put queued edits beneath every unsaved one, whichever tab made them.
      let stamp = 0;
      for (const item of this.items) {
        if (!this.#isInPlace(item)) this.#file(item);
        if (item.shown) for (const edit of item.edits) if (edit) edit.stamp = ++stamp;
      }
      for (const entry of new Set([...before.keys(), ...this.#byEntry.keys()])) this.#flag(entry);
      this.#tell();
    });
  }

  /** Files a write's edits anew, in place of those it has. */
  refile(item: Item): void {
    item.shown = { source: [], links: 0, missing: [] };
    this.show();
  }

  reset(): void {
    this.#byKey.clear();
    this.show();
  }

  #tell(): void {
    for (const listener of this.listeners) listener();
  }

  /** A refused write shows only in its own tab, but for a create: other writes point at its record. */
  #isShown(item: Item): boolean {
    const { state, kind, tab } = item.stored;
    if (state === 'returned') return kind === 'create' && tab !== this.#context.tab;
    return state !== 'direct';
  }

  #isInPlace(item: Item): boolean {
    const { shown, stored } = item;
    if (item.isBusy) return true;
    if (!item.entry || !this.#isShown(item)) return !shown;
    let links = 0;
    for (const edit of item.edits) {
      if (edit && !isFiled(edit)) return false;
      if (edit?.target) links++;
    }
    if (shown?.source !== stored.edits || shown.links !== links) return false;
    return !shown.missing.some((reference) => this.#context.references.find(reference));
  }

  #file(item: Item): void {
    const { entry, stored } = item;
    const { references } = this.#context;
    const old = editsIn(item);
    const isShown = entry && this.#isShown(item);
    item.edits = (isShown ? stored.edits : []).map((each) => {
      const edit = restoreEdit(references, entry as Entry, each, SENT);
      if (!edit) return edit;
      this.#holders.set(edit, item);
      // Implied, so that the failure of some other write drops it, and does not make it unsaved.
      return fileEdit(Object.assign(edit, { isImplied: true, home: SENT }));
    });
    const links = item.edits.filter((edit) => edit?.target).length;
    const missing = isShown ? referencesIn(stored).filter((each) => !references.find(each)) : [];
    item.shown = isShown ? { source: stored.edits, links, missing } : undefined;
    this.#withdraw(old, !isShown);
  }

  #forget(item: Item | undefined): void {
    if (!item) return;
    this.#withdraw(editsIn(item), true);
    this.#byKey.delete(item.key);
  }

  /** Takes edits out. If they stay out, an unsaved edit that rested on one rests on what is left. */
  #withdraw(edits: Edit[], isFinal: boolean): void {
    const held = edits.filter((edit) => this.#holders.has(edit));
    for (const edit of held) if (isFiled(edit)) dropEdit(edit);
    for (const edit of isFinal ? held : []) {
      const { owner, slot } = edit;
      for (const later of slot.kind === 'many' ? [] : ownEdits(owner, EDITED, slot)) {
        if (!isEqual(later.base, intendedValue(edit))) continue;
        alterEdit(later, { base: valueAt(owner, slot, SENT) });
      }
    }
  }

  #flag(entry: Entry): void {
    const items = this.at(entry).filter((item) => item.shown);
    // A record whose create came back has to be created by its next save, whatever waits behind.
    const creates = this.at(entry).filter((item) => item.stored.kind === 'create');
    const isBack = entry.state === NEW && creates.length > 0 && !creates.some((item) => item.shown);
    const isQueued = items.length > 0 && !isBack;
    if (isQueued !== !!statusOf(entry)?.isQueued) {
      changeStatus(entry, (status) => Object.assign(status, { isQueued }));
    }
    const isLeaving = items.some((item) => item.stored.kind === 'remove' && !isRefused(item));
    if (isLeaving) this.#hidden.add(entry);
    else if (!this.#hidden.delete(entry)) return;
    if (isLeaving ? entry.exists : entry.isHidden) setHidden(entry, isLeaving);
  }
}
