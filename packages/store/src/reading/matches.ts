import { isEqual } from '@jsonapi-live/document';
import type { Entry, Table, Touched } from '@jsonapi-live/graph';
import { createOrder, createPredicate, type Order } from '@jsonapi-live/query';
import { untracked } from 'mobx';
import type { RequestOptions } from '../options';
import { recordOf } from '../records/handle';
import { readPath } from './paths';
import { SortedList } from './sorted-list';

interface Match {
  entry: Entry;
  key: unknown[];
  rank: number;
}

/** The entries that a view may hold. */
export interface Scope {
  tables(): Table[];
  /** For a relationship's view: its members, and the entry that they depend on. */
  members?(): Set<Entry>;
  owner?: Entry;
}

/** The entries that match a query, in its order, kept up to date one touched entry at a time. */
export class Matches {
  list!: SortedList<Match>;
  readonly #scope: Scope;
  readonly #test: (entry: Entry) => unknown;
  readonly #order: Order<Entry>;
  readonly #byEntry = new Map<Entry, Match>();
  /** The related entries that each entry's place depends on, and the reverse. */
  readonly #sources = new Map<Entry, Set<Entry>>();
  readonly #dependents = new Map<Entry, Set<Entry>>();
  #members: Map<Entry, number> | undefined;

  constructor(scope: Scope, { filter, sort, gate }: RequestOptions) {
    const read = (entry: Entry, path: readonly string[]) => this.follow(entry, path);
    const test = createPredicate(filter, read);
    this.#scope = scope;
    this.#test = (entry) => test(entry) && (!gate || gate(recordOf(entry)));
    this.#order = createOrder(sort, read);
    this.rebuild();
  }

  rebuild(): void {
    const members = this.#scope.members?.();
    this.#members = members && new Map([...members].map((entry, rank) => [entry, rank]));
    for (const map of [this.#byEntry, this.#sources, this.#dependents]) map.clear();
    const entries = members ?? this.#scope.tables().flatMap((table) => table.entries());
    this.list = new SortedList(
      untracked(() => [...entries].flatMap((entry) => this.#place(entry) ?? [])),
      (a, b) => this.#order.compare(a.key, b.key) || a.rank - b.rank,
    );
  }

  /** Takes in a write, and says whether it concerned any match. */
  update(touched: Touched): boolean {
    const { owner, members } = this.#scope;
    const isMoved = (entry: Entry) => entry.successor || entry === (owner?.successor ?? owner);
    if (members && [...touched.keys()].some(isMoved)) {
      this.rebuild();
      return true;
    }
    const tables = this.#scope.tables();
    const affected = new Set<Entry>();
    for (const entry of touched.keys()) {
      if (this.#members?.has(entry) ?? tables.includes(entry.table)) affected.add(entry);
      for (const dependent of this.#dependents.get(entry) ?? []) affected.add(dependent);
    }
    let isConcerned = false;
    for (const entry of affected) {
      const before = this.#byEntry.get(entry);
      const match = this.#place(entry);
      isConcerned ||= !!(before ?? match);
      if (isEqual(before, match)) continue;
      if (before) this.list.delete(before);
      if (match) this.list.add(match);
    }
    return isConcerned;
  }

  /** Reads a path, and notes that the entry depends on the related entries along it. */
  follow(entry: Entry, path: readonly string[]): unknown[] {
    return readPath(entry, path, (source) => {
      this.#sources.set(entry, (this.#sources.get(entry) ?? new Set<Entry>()).add(source));
      this.#dependents.set(source, (this.#dependents.get(source) ?? new Set<Entry>()).add(entry));
    });
  }

  #place(entry: Entry): Match | undefined {
    for (const source of this.#sources.get(entry) ?? []) {
      const dependents = this.#dependents.get(source);
      if (dependents?.delete(entry) && !dependents.size) this.#dependents.delete(source);
    }
    this.#sources.delete(entry);
    this.#byEntry.delete(entry);
    if (!entry.exists || entry.layer) return;
    const key = this.#test(entry) ? this.#order.keyOf(entry) : undefined;
    const match = key && { entry, key, rank: this.#members?.get(entry) ?? entry.rank };
    if (match) this.#byEntry.set(entry, match);
    return match;
  }
}
