import { isEqual } from '@jsonapi-live/document';
import { createAtom, type IAtom } from 'mobx';
import type { Entry } from './entry';
import type { Graph } from './graph';
import { EDITED } from './layers';
import type { Slot } from './table';
import { isMobxTracking } from './tracking';

/** How a reactivity system other than MobX follows a cell. */
export interface Signal {
  track(): void;
  trigger(): void;
  isObserved(): boolean;
}

/** What a reader saw whose read threw. It equals no value. */
const NOTHING = {};

/**
 * A remembered value that tells its readers when it changes.
 *
 * Writes only say which cells *may* have changed. When the write ends, each of those that has
 * readers is computed again, and they are woken only if the result differs. So no write needs to
 * know exactly what it affects, and equal data is always silent and keeps its references.
 */
export class Cell<T = unknown> {
  atom: IAtom | undefined;
  signal: Signal | undefined;
  readonly compute: (cell: never) => T;
  readonly #graph: Graph;
  #value: T | undefined;
  #isFresh = false;
  /** Whether anyone has tracked it since its readers were last woken, and what they saw. */
  #isArmed = false;
  #seen: unknown;

  /** The function reads plain data, never other cells. */
  constructor(graph: Graph, compute: (cell: never) => T) {
    this.#graph = graph;
    this.compute = compute;
  }

  get(): T {
    const { createSignal } = this.#graph;
    const inMobx = isMobxTracking();
    if (inMobx) {
      this.atom ??= createAtom('jsonapi-live');
      this.atom.reportObserved();
    }
    if (createSignal) {
      this.signal ??= createSignal();
      this.signal.track();
    }
    if (this.#isArmed || !(inMobx || createSignal)) return this.peek();
    // Armed first, so that a reader whose read throws is still woken by the next change.
    this.#isArmed = true;
    this.#seen = NOTHING;
    this.#seen = this.peek();
    return this.#seen as T;
  }

  /** Reads without tracking. */
  peek(): T {
    if (!this.#isFresh) {
      const value = this.compute(this as never);
      if (!isEqual(value, this.#value)) this.#value = value;
      this.#isFresh = true;
    }
    return this.#value as T;
  }

  /** Says that the value may change. Call it inside `graph.write`. */
  invalidate(): void {
    if (this.#isArmed && (this.#isFresh || this.#seen === NOTHING))
      this.#graph.maybeChanged.push(this);
    this.#isFresh = false;
  }

  verify(): void {
    try {
      if (!this.#isArmed || Object.is(this.peek(), this.#seen)) return;
    } catch {
      // A program's function threw. That is for the readers to meet, and not for the write.
    }
    this.notify();
  }

  /** Wakes the readers whatever the value, so that they look for it anew. */
  notify(): void {
    this.#isArmed = false;
    this.#seen = undefined;
    this.atom?.reportChanged();
    if (this.signal) this.#graph.signals.add(this.signal);
  }
}

/** One thing that can be read of an entry. The function's identity names its cell. */
export type Reading<T> = (cell: EntryCell) => T;

/** A cell for one reading of one entry, as one layer sees it. */
export class EntryCell<T = unknown> extends Cell<T> {
  readonly entry: Entry;
  readonly layer: number;
  readonly slot: Slot;
  /** Whether a change to any field of the entry concerns it, or only one to its slot. */
  readonly isWide: boolean;
  next: EntryCell | undefined;
  /** Whatever the store made from the value, to keep with it. */
  memo: unknown;
  /** For a draft's cell, the entries to take it from when the draft ends. */
  declare held?: Set<Entry>;

  constructor(entry: Entry, layer: number, slot: Slot, reading: Reading<T>, isWide: boolean) {
    super(entry.table.graph, reading);
    this.entry = entry;
    this.layer = layer;
    this.slot = slot;
    this.isWide = isWide;
    this.next = entry.cells;
    entry.cells = this;
    if (isWide) entry.table.hasWideCells = true;
  }

  override peek(): T {
    this.entry.table.isRead = true;
    return super.peek();
  }

  /** Notes that the value changes when `target` arrives, leaves or gets its id. */
  hold(target: Entry): void {
    const { holders } = target;
    if (this.layer > EDITED) this.held = (this.held ?? new Set<Entry>()).add(target);
    if (holders instanceof Set) holders.add(this);
    else target.holders = !holders || holders === this ? this : new Set([holders, this]);
  }
}

/** Finds or makes the cell for a reading. */
export function cellOf<T>(
  entry: Entry,
  layer: number,
  slot: Slot,
  reading: Reading<T>,
  isWide = false,
): EntryCell<T> {
  for (let cell = entry.cells; cell; cell = cell.next) {
    if (cell.slot === slot && cell.compute === reading && cell.layer === layer) {
      return cell as EntryCell<T>;
    }
  }
  return new EntryCell(entry, layer, slot, reading, isWide);
}

/** Unlinks the cells of a draft's layer. Their readers wake, and make new ones if they read on. */
export function dropCells(entry: Entry, layer: number): void {
  let cell = entry.cells;
  entry.cells = undefined;
  while (cell) {
    const { next } = cell;
    if (cell.layer === layer) {
      cell.notify();
      for (const target of cell.held ?? []) {
        if (target.holders instanceof Set) target.holders.delete(cell);
        else if (target.holders === cell) target.holders = undefined;
      }
    } else {
      cell.next = entry.cells;
      entry.cells = cell;
    }
    cell = next;
  }
}
