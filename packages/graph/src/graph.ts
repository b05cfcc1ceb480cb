import { refuse, textOf } from '@jsonapi-live/document';
import type { Registry } from '@jsonapi-live/schema';
import { transaction, untracked } from 'mobx';
import type { Cell, Signal } from './cell';
import { type Change, Journal, type Origin } from './changes';
import { Clock } from './clock';
import { endLinkDoubts } from './doubts';
import type { Edit } from './edits';
import type { Entry } from './entry';
import { EDITED } from './layers';
import { pruneEdits } from './pruning';
import { Slot, Table } from './table';
import { isMobxTracking } from './tracking';

/** What the graph needs from the store that owns it. */
export interface Host {
  registry: Registry;
  warn(message: string, cause?: unknown): void;
  /** A field that was taken for an attribute has shown itself as a relationship. */
  onRelationship(table: Table, slot: Slot): void;
}

/** The entries that a write touched, each with the slots concerned. */
export type Touched = Map<Entry, Set<Slot>>;

/** How often subscribers may answer a change set with another, in one transaction. */
const MAX_ROUNDS = 1000;

/** The normalized state of one store, and the transactions over it. */
export class Graph {
  readonly host: Host;
  readonly clock = new Clock();
  readonly tables = new Map<string, Table>();

  // Slots for what is not a field.
  /** Whether an entry exists. */
  readonly existence = new Slot('');
  /** Its links, meta and flags. */
  readonly status = new Slot('');
  /** The mark for removal, kept as an attribute edit so that it rolls back and undoes like one. */
  readonly removal = new Slot('', '', 'attribute');
  /** The edits that point at it through a relationship with no inverse. */
  readonly references = new Slot('');

  /** Called when each write ends, before any reader wakes. Cheap: nothing is compared. */
  readonly watchers = new Set<(touched: Touched, origin: Origin) => void>();
  /** Called once for each transaction that changed a value. */
  readonly subscribers = new Set<(changes: Change[]) => void>();
  /** Called once, when this transaction ends, even if it has no change set. */
  readonly endings = new Set<() => void>();
  /** Set by a view library that has its own tracking. */
  createSignal: (() => Signal) | undefined;
  /** The URL of the document being ingested, which its relative links resolve against. */
  source: string | undefined;
  /** Counts the times that an entry left, came back or merged. */
  departures = 0;
  /** The tracked cells that list entries without holding each one, such as a response's. */
  readonly listCells = new Set<WeakRef<Cell>>();

  /** The edits that empty a to-one. They are not filed at its target, whose deletion fulfils them. */
  readonly emptied = new Set<Edit>();
  /** The doubts that have two ends. */
  readonly linkDoubts = new Set<Edit>();

  readonly maybeChanged: Cell[] = [];
  readonly signals = new Set<Signal>();
  rank = 0;
  /** The number of the newest draft's layer. */
  layers = EDITED;
  /** Counts the touches, so that one who stopped watching can tell whether it missed any. */
  version = 0;
  /** How many members and edits this transaction has gone through. */
  work = 0;
  #departures = 0;
  #batches = 0;
  #origin: Origin | undefined;
  #touched: Touched = new Map();
  readonly #edited = new Set<Entry>();
  readonly #journal = new Journal();
  #lastTable: Table | undefined;

  constructor(host: Host) {
    this.host = host;
  }

  /** A stamp later than every one before it. */
  now(): number {
    return this.clock.now();
  }

  table(type: string): Table {
    let table = this.#lastTable;
    if (table !== undefined && table.type === type) return table;
    table = this.tables.get(type);
    if (!table) {
      if (typeof type !== 'string') refuse(`Expected a type's name, such as "articles".`);
      table = new Table(this, this.host.registry.model(type));
      this.tables.set(type, table);
    }
    this.#lastTable = table;
    return table;
  }

  entries(): Entry[] {
    return [...this.tables.values()].flatMap((table) => table.entries());
  }

  /** Whether a read now may have a reader to wake later. */
  get isTracking(): boolean {
    return !!this.createSignal || isMobxTracking();
  }

  /** One transaction: readers and subscribers hear of its writes together, when it ends. */
  batch<T>(run: () => T): T {
    return transaction(() => {
      if (!this.#batches++) this.work = 0;
      try {
        return run();
      } finally {
        if (this.#batches === 1) this.#publish();
        if (!--this.#batches) this.#trigger();
      }
    });
  }

  /** One change to the graph, which may be inconsistent inside it. Every mutation runs in one. */
  write<T>(run: () => T, origin: Origin = 'local'): T {
    if (this.#origin) return run();
    return this.batch(() => {
      this.#origin = origin;
      try {
        return untracked(run);
      } finally {
        this.#settle(origin);
      }
    });
  }

  /** Announces that a slot of an entry is about to change. */
  touch(entry: Entry, slot: Slot): void {
    this.version++;
    if (this.subscribers.size) this.#journal.note(entry, slot, this.#origin ?? 'local');
    if (this.watchers.size) {
      this.#touched.set(entry, (this.#touched.get(entry) ?? new Set<Slot>()).add(slot));
    }
    if (entry.edits && this.#origin === 'server') this.#edited.add(entry);
    this.wake(entry, slot === this.existence ? undefined : slot);
  }

  /** Invalidates the cells that a slot concerns, or all of them, and tells nobody else. */
  wake(entry: Entry, slot?: Slot): void {
    for (let cell = entry.cells; cell; cell = cell.next) {
      if (!slot || cell.slot === slot || cell.isWide || !cell.slot.kind) cell.invalidate();
    }
  }

  /** Runs a listener so that its failure cannot break a transaction. */
  call<A extends unknown[]>(listener: (...values: A) => unknown, ...values: A): void {
    this.guard('A listener', () => untracked(() => listener(...values)));
  }

  /** Runs a program's function where the store has to go on. A throw is a warning, and gives nothing. */
  guard<T>(name: string, run: () => T): T | undefined {
    try {
      return run();
    } catch (error) {
      this.host.warn(`${name} threw: ${textOf(error)}`, error);
    }
  }

  #settle(origin: Origin): void {
    if (origin === 'server') endLinkDoubts(this);
    if (this.#edited.size) pruneEdits(this.#edited);
    this.#edited.clear();
    while (this.#touched.size) {
      const touched = this.#touched;
      this.#touched = new Map();
      for (const watcher of [...this.watchers]) this.call(watcher, touched, origin);
    }
    this.#origin = undefined;
    if (this.#departures !== this.departures) {
      this.#departures = this.departures;
      for (const listCell of this.listCells) {
        listCell.deref()?.invalidate();
        if (!listCell.deref()) this.listCells.delete(listCell);
      }
    }
    // Comparing a long list after each of many writes would be quadratic: wake its readers instead.
    const isCostly = this.#batches > 1 && this.work > 1e6;
    for (const cell of this.maybeChanged.splice(0)) {
      if (isCostly) cell.notify();
      else cell.verify();
    }
  }

  #publish(): void {
    let stopped: Set<unknown> | undefined;
    let rounds = 0;
    // What a subscriber writes becomes the next change set, so all of them hear the same order.
    for (let changes = this.#journal.take(); changes.length; changes = this.#journal.take()) {
      // Change sets that grow with each round would fill the memory before the rounds ran out.
      if (rounds++) rounds += changes.length / 100;
      for (const subscriber of [...this.subscribers]) {
        const { version } = this;
        if (!stopped?.has(subscriber)) this.call(subscriber, changes);
        if (rounds < MAX_ROUNDS || version === this.version) continue;
        if (!stopped)
          this.host.warn('A subscriber writes each time that it is called, and was stopped.');
        stopped = (stopped ?? new Set()).add(subscriber);
      }
    }
  }

  #trigger(): void {
    for (const ending of this.endings) {
      this.endings.delete(ending);
      this.call(ending);
    }
    for (const signal of this.signals) {
      this.signals.delete(signal);
      this.call(() => signal.trigger());
    }
  }
}
