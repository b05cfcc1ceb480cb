import { isEqual, textOf } from '@jsonapi-live/document';
import {
  EDITED,
  type Entry,
  membersAt,
  type Slot,
  type Table,
  type Touched,
} from '@jsonapi-live/graph';
import { createOrder, createPredicate, type Order } from '@jsonapi-live/query';
import { untracked } from 'mobx';
import { describe, recordOf } from '../../kernel/handle';
import type { RequestOptions } from '../../kernel/options';
import { readPath } from '../../model/paths';
import { SortedList } from './sorted-list';

interface Match {
  entry: Entry;
  key: unknown[];
  rank: number;
}

/** How many of the entries that a program's function threw for are tried again at each write. */
const RETRIES = 50;

/** The entries that a view may hold: those of a type, or the members of a relationship. */
export type Scope = { table: Table } | { entry: Entry; slot: Slot };

/** The entries that match a query, in its order, kept up to date one touched entry at a time. */
export class Matches {
  list!: SortedList<Match>;
  readonly #scope: Scope;
  readonly #test: (entry: Entry) => unknown;
  readonly #order: Order<Entry>;
  /** The key of an entry that has no value to sort by. */
  readonly #blankKey: unknown[];
  readonly #byEntry = new Map<Entry, Match>();
  /** The related entries that each entry's place depends on, and the reverse. */
  readonly #sources = new Map<Entry, Set<Entry>>();
  readonly #dependents = new Map<Entry, Set<Entry>>();
  /** The entries for which a gate or a computed field threw, longest waiting first. */
  readonly #failed = new Set<Entry>();
  #members: Map<Entry, number> | undefined;

  constructor(scope: Scope, { filter, sort, gate }: RequestOptions) {
    const read = (entry: Entry, path: readonly string[]) => this.follow(entry, path);
    const test = createPredicate(filter, read);
    this.#scope = scope;
    this.#test = (entry) => test(entry) && (!gate || gate(recordOf(entry)));
    this.#order = createOrder(sort, read);
    this.#blankKey = createOrder(sort, () => []).keyOf(null);
    this.rebuild();
  }

  rebuild(): void {
    const scope = this.#scope;
    let entries: Entry[];
    if ('table' in scope) entries = scope.table.entries();
    else {
      const members = membersAt(scope.entry.current, scope.slot, EDITED) ?? [];
      entries = [...new Set(members.map((member) => member.entry))];
      this.#members = new Map(entries.map((entry, rank) => [entry, rank]));
    }
    for (const map of [this.#byEntry, this.#sources, this.#dependents, this.#failed]) map.clear();
    this.list = new SortedList(
      untracked(() => entries.flatMap((entry) => this.#place(entry) ?? [])),
      (a, b) => this.#order.compare(a.key, b.key) || a.rank - b.rank,
    );
  }

  /** Takes in a write, and says whether it may have changed the list, or only values in it. */
  update(touched: Touched): 'list' | 'values' | undefined {
    const scope = this.#scope;
    if ('slot' in scope && touched.has(scope.entry.current)) {
      this.rebuild();
      return 'list';
    }
    const affected = new Set<Entry>();
    for (const entry of touched.keys()) {
      const isInScope = 'table' in scope ? entry.table === scope.table : this.#members?.has(entry);
      if (isInScope) affected.add(entry);
      for (const dependent of this.#dependents.get(entry) ?? []) affected.add(dependent);
    }
    let retries = RETRIES;
    for (const entry of this.#failed) {
      if (!retries--) break;
      affected.add(entry);
    }
    const moves = [...affected].map((entry) => [this.#byEntry.get(entry), this.#place(entry)]);
    // All leave before any joins: a new record hands its very place to the one it merges with.
    for (const [before] of moves) if (before) this.list.delete(before);
    for (const [, after] of moves) if (after) this.list.add(after);
    if (moves.some(([before, after]) => !isEqual(before, after))) return 'list';
    if (moves.some(([before]) => before)) return 'values';
  }

  /** The matches, and every other entry that they depend on. */
  *inUse(): Iterable<Entry> {
    const scope = this.#scope;
    if ('slot' in scope) yield scope.entry.current;
    for (const entry of this.#byEntry.keys()) yield* [entry, ...(this.#sources.get(entry) ?? [])];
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
    const isKnownFault = this.#failed.size > 0;
    this.#failed.delete(entry);
    if (!entry.exists || entry.layer) return;
    let key: unknown[] | undefined;
    try {
      if (!this.#test(entry)) return;
      // A match whose place cannot be worked out is still a match.
      key = this.#blankKey;
      key = this.#order.keyOf(entry);
    } catch (error) {
      this.#failed.add(entry);
      if (!isKnownFault) {
        const message = `A view's gate or computed field threw for ${describe(entry)}: ${textOf(error)}`;
        entry.table.graph.host.warn(message, error);
      }
    }
    const match = key && { entry, key, rank: this.#members?.get(entry) ?? entry.rank };
    if (match) this.#byEntry.set(entry, match);
    return match;
  }
}
