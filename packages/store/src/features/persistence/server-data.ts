import type { Identifier } from '@jsonapi-live/document';
import {
  type Entry,
  entryOf,
  LOADED,
  type Origin,
  REMOVED,
  type Touched,
  UNLOADED,
} from '@jsonapi-live/graph';
import { holdsSecret, withoutSecrets } from '@jsonapi-live/http';
import { type Result, resultsOf } from '../../fetching/results';
import { stopSharing } from '../../fetching/sharing';
import { scheduleGc } from '../../ingest/gc';
import { isStamped, restoreRows, toRow } from '../../ingest/rows';
import type { Core } from '../../kernel/core';
import { register } from '../../kernel/register';
import {
  isStorable,
  restoreResult,
  type StoredResult,
  toStoredResult,
} from '../hydration/dehydrate';
import { isRecentWrite, restamp, skewOf } from '../hydration/foreign-stamps';
import type { RowStorage, StoragePolicy } from './context';
import type { StoredRecord } from './format';
import { mergeRecords } from './merge';

/** Server data from the disk or from another tab. */
export interface ServerData {
  records: StoredRecord[];
  results: StoredResult[];
  /** When the results of a type became stale. */
  stale: Map<string, number>;
}

/**
 * Follows the changes to a store's server data, and hands them to the storage as plain data: records,
 * results, and which results are stale. It also takes such data back in, without storing it again.
 */
export class ServerDataTracker {
  readonly #core: Core;
  readonly #storage: RowStorage;
  readonly #privacy: StoragePolicy;
  /** The entries to write. Those that are `wanted` are written only if the disk lacks them. */
  readonly #dirty = new Map<Entry, 'copy' | 'outcome' | 'wanted'>();
  /** The edited entries whose rows were made sure of. */
  readonly #ensured = new WeakSet<Entry>();
  readonly #evicted = new Set<Entry>();
  /** Invalidations up to this stamp are stored. */
  #checkedAt = 0;
  #isQuiet = false;
  #hasInvalidated = false;

  constructor(core: Core, storage: RowStorage, privacy: StoragePolicy) {
    this.#core = core;
    this.#storage = storage;
    this.#privacy = privacy;
  }

  /** Notes what the store held before it was persisted, and follows its results. Returns a disposer. */
  start(): () => void {
    const { byKey, listeners } = resultsOf(this.#core);
    for (const entry of this.#core.graph.entries()) this.#dirty.set(entry, 'copy');
    for (const result of byKey.values()) this.#noteResult(result);
    this.#noteResult();
    return register(listeners, (result) => this.#noteResult(result));
  }

  notice(touched: Touched, origin: Origin): void {
    if (this.#isQuiet) return;
    if (origin !== 'server') {
      for (const entry of touched.keys()) this.#ensureRow(entry);
      return;
    }
    for (const [entry, slots] of touched) {
      const { table, id, state } = entry;
      if (id === undefined) continue;
      if (state !== UNLOADED) {
        const isOutcome =
          this.#dirty.get(entry) === 'outcome' ||
          state === REMOVED ||
          (entry.writtenAt > 0 && entry.writtenAt >= entry.stamp);
        this.#dirty.set(entry, isOutcome ? 'outcome' : 'copy');
      } else if (slots.has(table.graph.existence) && table.byId.get(id) === entry) {
        // One that `gc` took has left its table: that frees memory, and says nothing of the data.
        if (!entry.successor) this.#evicted.add(entry);
      }
    }
    this.#storage.schedule();
  }

  /** Has a row written with the outcome of a write, since the next write is planned against it. */
  noteOutcome(entry: Entry): void {
    this.#dirty.set(entry, 'outcome');
  }

  /** Another tab has deleted a row. It may not have known of this tab's edits. */
  noteDeleted({ type, id }: Identifier): void {
    const entry = this.#core.graph.tables.get(type)?.byId.get(id);
    if (!entry) return;
    this.#ensured.delete(entry);
    this.#ensureRow(entry);
  }

  #noteResult(result?: Result): void {
    if (this.#isQuiet) return;
    if (result) this.#putResult(result);
    else this.#putStale();
  }

  /** Hands over the rows of the entries that have changed. */
  collect(): void {
    for (const entry of this.#evicted) {
      this.#storage.deleteRecord({ type: entry.table.type, id: entry.id });
    }
    for (const [entry, role] of this.#dirty) this.#putRecord(entry, role);
    this.reset();
  }

  /** Runs a write whose changes are stored already, or are not the server's. */
  quietly<T>(run: () => T): T {
    const { graph } = this.#core;
    // Reactions wait for the end of the batch, so that what they do is heard.
    return graph.batch(() => {
      const wasQuiet = this.#isQuiet;
      this.#isQuiet = true;
      try {
        return graph.write(run, 'server');
      } finally {
        this.#isQuiet = wasQuiet;
      }
    });
  }

  /** Merges stored data, wherever the store has nothing newer. Call it inside `quietly`. */
  restore({ records, results, stale }: ServerData): void {
    const core = this.#core;
    records.sort(({ order: a }, { order: b }) => a[0] - b[0] || a[1] - b[1]);
    restoreRows(core, records);
    for (const record of records.filter(({ writtenAt }) => isStamped({ stamp: writtenAt }))) {
      const entry = entryOf(core.graph, record);
      entry.writtenAt = Math.max(entry.writtenAt, record.writtenAt as number);
    }
    for (const result of results.sort((a, b) => a.stamp - b.stamp)) restoreResult(core, result);
    for (const [type, stamp] of stale) {
      stopSharing(core);
      resultsOf(core).invalidate(type, stamp);
    }
    if (stale.size) this.#checkedAt = core.graph.now();
    if (records.length) scheduleGc(core);
  }

  reset(): void {
    this.#dirty.clear();
    this.#evicted.clear();
  }

  /** An edit is of little use after a restart without its record, whose row may have been given up. */
  #ensureRow(entry: Entry): void {
    if (!entry.edits || entry.state !== LOADED || this.#ensured.has(entry)) return;
    this.#ensured.add(entry);
    if (!this.#dirty.has(entry)) this.#dirty.set(entry, 'wanted');
    this.#storage.schedule();
  }

  #putRecord(entry: Entry, role: 'copy' | 'outcome' | 'wanted'): void {
    const { table, loadedAt, rank } = entry;
    const row = this.#privacy.allowsType(table.type) && toRow(entry);
    const isWanted = role === 'wanted';
    if (!row || (isWanted && this.#storage.isRecordPending(row))) return;
    const value: StoredRecord = {
      ...this.#privacy.censor(table, row),
      order: [loadedAt, rank],
      writtenAt: entry.writtenAt || undefined,
    };
    // The stored row may date from before a field was omitted.
    const merge = (held: StoredRecord, given: StoredRecord) =>
      isWanted
        ? held
        : this.#privacy.censor(
            table,
            mergeRecords(table, this.#keepRecentSave(held, given), given),
          );
    const unlessOutcome = entry.edits ? 'needed' : 'copy';
    this.#storage.putRecord(value, role === 'outcome' ? role : unlessOutcome, merge);
  }

  /**
   * The user saves a record and reloads. The new page was rendered before the save, by a server whose
   * clock is ahead, and is hydrated before the disk is read. Its row has the later stamp and the older
   * values, so the stored row is stamped anew, and the results are fetched again to settle it.
   */
  #keepRecentSave(held: StoredRecord, given: StoredRecord): StoredRecord {
    const core = this.#core;
    const writtenAt = held.isRemoved ? held.stamp : held.writtenAt;
    const isHydrated = held.stamp < given.stamp && given.stamp <= skewOf(core).until;
    if (!isHydrated || !isRecentWrite(core, writtenAt)) return held;
    if (!this.#hasInvalidated) queueMicrotask(() => resultsOf(core).invalidate());
    this.#hasInvalidated = true;
    return restamp({ ...held }, core.graph.now());
  }

  #putResult(result: Result): void {
    const { next = '', primary, envelope } = result;
    const types = [...result.types, ...primary.map((entry) => entry.table.type)];
    const isAllowed = (type: string) => this.#privacy.allowsType(type);
    if (!isStorable(result) || holdsSecret(next) || !types.every(isAllowed)) return;
    const included = result.included.filter((entry) => isAllowed(entry.table.type));
    const value = toStoredResult(this.#core.graph, {
      ...result,
      included,
      envelope: withoutSecrets(envelope),
    });
    const merge = (held: StoredResult, given: StoredResult) =>
      held.stamp >= given.stamp ? held : given;
    this.#storage.putResult(value, merge);
  }

  #putStale(): void {
    const { graph } = this.#core;
    const results = resultsOf(this.#core);
    const stamp = this.#checkedAt;
    this.#checkedAt = graph.now();
    for (const type of graph.tables.keys()) {
      if (results.isCurrent({ types: [type], stamp })) continue;
      this.#storage.putStale(type, this.#checkedAt);
    }
  }
}
