import { type Check, parse } from './format/checks';
import { EDITS, ID, RECORD, WRITE } from './format/format';
import { deletionOf, evictions, type FindNeeded, sizeOf } from './room';
import type { Database, Rows } from './storage/database';
import { isQuotaError } from './storage/storage';

/** A row that is yet to be written. */
export interface Change<T = unknown> {
  /** `undefined` deletes it. */
  value: T | undefined;
  /**
   * What becomes of it on a full disk.
   * - What is `vital`, the default, waits until it fits.
   * - A `copy` of server data is given up, since it can be fetched again.
   * - One that is `needed`, by an edit or to tell what is stale, is given up last.
   * - A record's row after a write is an `outcome`. It is deleted, since the old row would mislead.
   * - The deletion of a write that is `done` goes through alone, or the write would be sent again.
   */
  role?: 'vital' | 'copy' | 'needed' | 'outcome' | 'done';
  /** How to join the value with a sound one that the row holds already. */
  merging?: { check: Check<T>; merge(held: T, given: T): T };
}

export type Changes = [key: string, change: Change][];
type Decide = Parameters<Database['update']>[1];

export interface WriterEvents {
  written(rows: Rows): void;
  findNeeded: FindNeeded;
}

/** Turns changes into transactions, and decides what gives way when they do not all fit. */
export class RowWriter {
  /** The size of the last rows that no eviction could make room for. */
  #tooLarge = Infinity;

  constructor(
    private readonly database: Database,
    private readonly events: WriterEvents,
  ) {}

  /** Leaves out the deletions of records that unsent work names, in whichever tab. */
  async spareNeeded(changes: Changes): Promise<Changes> {
    const isEviction = ([key, { value }]: Changes[0]) => key.startsWith(RECORD) && !value;
    if (!changes.some(isEviction)) return changes;
    const stored: [string, string][][] = [];
    for (const prefix of [EDITS, WRITE, ID]) stored.push(await this.database.list(prefix));
    const work = changes.filter(([key]) => !key.startsWith(RECORD));
    const needed = this.events.findNeeded(new Map([...stored.flat(), ...toRows(work, new Map())]));
    return changes.filter((change) => !isEviction(change) || !needed.has(change[0]));
  }

  /**
   * After some changes have failed together, tries less and less of them. Gives the unsaved edits
   * that had to be left out, and rejects if anything else that is vital was.
   */
  async writeWhatMatters(
    changes: Changes,
    error: unknown,
    checkSession: () => void,
  ): Promise<Changes> {
    let failure = error;
    let last = changes;
    for (const { some, left } of fallbacks(changes)) {
      if (some.length === last.length && some.every((each, at) => each === last[at])) continue;
      last = some;
      try {
        if (some.length) await this.write(some);
      } catch (next) {
        checkSession();
        failure = next;
        if (isQuotaError(next)) continue;
        break;
      }
      if (left.every(isEdits)) return left;
    }
    throw failure;
  }

  write(changes: Changes): Promise<void> {
    const keys = changes.filter(([, change]) => change.merging).map(([key]) => key);
    return this.update(
      keys,
      (texts) => toRows(changes, new Map(keys.map((key, index) => [key, texts[index]]))),
      withRole(changes, 'copy').length > 0,
    );
  }

  /** One transaction. If it holds nothing expendable, copies of server data make way for it. */
  async update(keys: readonly string[], decide: Decide, isExpendable?: boolean): Promise<void> {
    let rows: Rows = new Map();
    const attempt = async (evicted: Rows = new Map()) => {
      let written: Rows = new Map();
      const choose: Decide = (texts) => {
        rows = decide(texts);
        written = evicted.size ? new Map([...deletionOf(evicted), ...rows]) : rows;
        return written;
      };
      await this.database.update(keys, choose, isExpendable);
      if (!written.size) return;
      this.#tooLarge = Infinity;
      this.events.written(written);
    };
    const fits = (evicted?: Rows) =>
      attempt(evicted).then(
        () => true,
        (error) => (isQuotaError(error) ? false : Promise.reject(error)),
      );
    try {
      await attempt();
    } catch (error) {
      const size = sizeOf(rows);
      if (isExpendable || !isQuotaError(error) || size >= this.#tooLarge) throw error;
      const stored = new Map(await this.database.list(''));
      for (const evicted of evictions(stored, rows, this.events.findNeeded)) {
        if (await fits(evicted)) return;
      }
      this.#tooLarge = size;
      throw error;
    }
  }
}

/** What to try on a full disk, in order, each with the vital changes that it leaves out. */
function* fallbacks(changes: Changes): Iterable<{ some: Changes; left: Changes }> {
  yield { some: withRole(changes, 'vital', 'needed', 'outcome', 'done'), left: [] };
  const outdated = withRole(changes, 'outcome').map(([key]): Changes[0] => [
    key,
    { value: undefined },
  ]);
  const deletions = [...withRole(changes, 'done'), ...outdated];
  const vital = withRole(changes, 'vital');
  // One large unsaved edit must not keep out the rest, so the largest are left out first.
  const edits = vital
    .filter(isEdits)
    .map((change) => ({ change, size: sizeOf(toRows([change], new Map())) }))
    .sort((a, b) => b.size - a.size)
    .map(({ change }) => change);
  for (let count = 0; ; count = count * 2 + 1) {
    const left = new Set(edits.slice(0, count));
    yield { some: [...vital.filter((change) => !left.has(change)), ...deletions], left: [...left] };
    if (count >= edits.length) break;
  }
  if (deletions.length) yield { some: deletions, left: vital };
}

function isEdits([key, { value }]: Changes[0]): boolean {
  return key.startsWith(EDITS) && !!value;
}

export function withRole(changes: Changes, ...roles: Change['role'][]): Changes {
  return changes.filter(([, { role = 'vital' }]) => roles.includes(role));
}

export function toRows(changes: Changes, held: Rows): Rows {
  const rows = new Map<string, string | undefined>();
  for (const [key, { value, merging }] of changes) {
    const text = held.get(key);
    const stored = merging && text ? parse(text, merging.check) : undefined;
    const merged = merging && stored ? merging.merge(stored, value) : value;
    if (!stored || merged !== stored) rows.set(key, JSON.stringify(merged));
  }
  return rows;
}
