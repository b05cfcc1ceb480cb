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
import {
  type Core,
  isRecentWrite,
  isStorable,
  type Result,
  restamp,
  restoreResult,
  restoreRows,
  resultsOf,
  type StoredResult,
  scheduleGc,
  skewOf,
  stopSharing,
  toRow,
  toStoredResult,
} from '@jsonapi-live/store';
import type { Disk } from './disk';
import { isRecordOf, isResultOf, isStamp } from './format/checks';
import { RESULT, recordKey, STALE, type StoredRecord } from './format/format';
import { mergeRecords } from './format/merge';
import { holdsSecret, type Privacy, withoutSecrets } from './privacy';

/** Server data from the disk or from another tab. */
export interface ServerData {
  records: StoredRecord[];
  results: StoredResult[];
  /** When the results of a type became stale. */
  stale: Map<string, number>;
}

/** Copies what the server said to the disk: records, results, and which results are stale. */
export class Cache {
  readonly #core: Core;
  readonly #disk: Disk;
  readonly #privacy: Privacy;
  /** The entries to write. Those that are `wanted` are written only if the disk lacks them. */
  readonly #dirty = new Map<Entry, 'copy' | 'outcome' | 'wanted'>();
  /** The edited entries whose rows were made sure of. */
  readonly #secured = new WeakSet<Entry>();
  readonly #evicted = new Set<Entry>();
  /** Invalidations up to this stamp are stored. */
  #checkedAt = 0;
  #isQuiet = false;
  #isDisputed = false;

  constructor(core: Core, disk: Disk, privacy: Privacy) {
    this.#core = core;
    this.#disk = disk;
    this.#privacy = privacy;
  }

  /** Notes what the store held before it was persisted. */
  noteAll(): void {
    for (const entry of this.#core.graph.entries()) this.#dirty.set(entry, 'copy');
    for (const result of resultsOf(this.#core).byKey.values()) this.hear(result);
    this.hear();
  }

  notice(touched: Touched, origin: Origin): void {
    if (this.#isQuiet) return;
    if (origin !== 'server') {
      for (const entry of touched.keys()) this.#secure(entry);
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
    this.#disk.schedule();
  }

  /** Has a row written with the outcome of a write, since the next write is planned against it. */
  insist(entry: Entry): void {
    this.#dirty.set(entry, 'outcome');
  }

  /** Another tab has deleted a row. It may not have known of this tab's edits. */
  noteDeleted({ type, id }: Identifier): void {
    const entry = this.#core.graph.tables.get(type)?.byId.get(id);
    if (!entry) return;
    this.#secured.delete(entry);
    this.#secure(entry);
  }

  hear(result?: Result): void {
    if (this.#isQuiet) return;
    if (result) this.#putResult(result);
    else this.#putStale();
  }

  collect(): void {
    for (const entry of this.#evicted) {
      const key = recordKey({ type: entry.table.type, id: entry.id });
      this.#disk.put(key, { value: undefined });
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
    for (const record of records.filter(({ writtenAt }) => isStamp(writtenAt))) {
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
  #secure(entry: Entry): void {
    if (!entry.edits || entry.state !== LOADED || this.#secured.has(entry)) return;
    this.#secured.add(entry);
    if (!this.#dirty.has(entry)) this.#dirty.set(entry, 'wanted');
    this.#disk.schedule();
  }

  #putRecord(entry: Entry, role: 'copy' | 'outcome' | 'wanted'): void {
    const { table, loadedAt, rank } = entry;
    const row = this.#privacy.allowsType(table.type) && toRow(entry);
    const isWanted = role === 'wanted';
    if (!row || (isWanted && this.#disk.isAhead(recordKey(row)))) return;
    const value: StoredRecord = {
      ...this.#privacy.censor(table, row),
      order: [loadedAt, rank],
      writtenAt: entry.writtenAt || undefined,
    };
    // The stored row may date from before a field was omitted.
    const merge = (held: StoredRecord, given: StoredRecord) =>
      isWanted ? held : this.#privacy.censor(table, mergeRecords(this.#defend(held, given), given));
    const merging = { check: isRecordOf(this.#core), merge };
    const unlessOutcome = entry.edits ? 'needed' : 'copy';
    this.#disk.put(recordKey(row), {
      value,
      merging,
      role: role === 'outcome' ? role : unlessOutcome,
    });
  }

  /** Keeps a save that is on disk from giving way to a page that was hydrated before the disk was read. */
  #defend(held: StoredRecord, given: StoredRecord): StoredRecord {
    const core = this.#core;
    const writtenAt = held.isRemoved ? held.stamp : held.writtenAt;
    const isHydrated = held.stamp < given.stamp && given.stamp <= skewOf(core).until;
    if (!isHydrated || !isRecentWrite(core, writtenAt)) return held;
    if (!this.#isDisputed) queueMicrotask(() => resultsOf(core).invalidate());
    this.#isDisputed = true;
    return restamp({ ...held }, core.graph.now());
  }

  #putResult(result: Result): void {
    const { key, next = '', primary, envelope } = result;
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
    const merging = { check: isResultOf(this.#core), merge };
    this.#disk.put(RESULT + key, { value, merging, role: 'copy' });
  }

  #putStale(): void {
    const { graph } = this.#core;
    const results = resultsOf(this.#core);
    const stamp = this.#checkedAt;
    this.#checkedAt = graph.now();
    for (const type of graph.tables.keys()) {
      if (results.isCurrent({ types: [type], stamp })) continue;
      this.#disk.put(STALE + type, { value: this.#checkedAt, role: 'needed' });
    }
  }
}
