import { JsonApiError, refuse } from '@jsonapi-live/document';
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
   * What becomes of it on a full disk. With none, it waits until it fits.
   * - A `copy` of server data is given up, since it can be fetched again.
   * - One that is `needed` by an edit is given up last.
   * - A record's row after a write is an `outcome`. It is deleted, since the old row would mislead.
   * - The deletion of a write that is `done` goes through alone, or the write would be sent again.
   */
  role?: 'copy' | 'needed' | 'outcome' | 'done';
  /** How to join the value with a sound one that the row holds already. */
  merging?: { check: Check<T>; merge(held: T, given: T): T };
}

export type Access = Pick<Database, 'list' | 'update'>;
type Decide = Parameters<Database['update']>[1];
type Changes = [key: string, change: Change][];

export interface DiskEvents {
  written(rows: Rows): void;
  /** Everything was deleted, here and in the databases of these other languages. */
  wiped(others: string[]): Promise<void>;
  findNeeded: FindNeeded;
  /** A transaction failed or, with no error, one succeeded in full. */
  outcome(error?: JsonApiError): void;
}

/**
 * One tab's way to the database. Its operations run one after the other, and all the changes that
 * gather while one runs go into the next transaction.
 */
export class Disk {
  /** Each turns what it has noted into changes, just before they are written. */
  readonly collectors = new Set<() => void>();
  readonly #database: Database;
  readonly #events: DiskEvents;
  #changes = new Map<string, Change>();
  #last: Promise<unknown> = Promise.resolve();
  #nextSave: Promise<void> | undefined;
  #isWipeDue = false;
  /** Counts the resets. */
  #session = 0;
  /** The size of the last rows that no eviction could make room for. */
  #tooLarge = Infinity;

  constructor(database: Database, events: DiskEvents) {
    this.#database = database;
    this.#events = events;
  }

  get isOpen(): boolean {
    return this.#database.isOpen;
  }

  open(): Promise<void> {
    return this.#queue(() => this.#database.open());
  }

  close(): Promise<void> {
    return this.#queue(async () => this.#database.close());
  }

  put<T>(key: string, change: Change<T>): void {
    const { value, merging, role } = change;
    const earlier = this.#changes.get(key) as Change<T> | undefined;
    this.#changes.set(key, {
      value: merging && earlier?.value && value ? merging.merge(earlier.value, value) : value,
      merging,
      role: value && earlier?.role === 'outcome' ? 'outcome' : role,
    });
    this.schedule();
  }

  /** Whether this tab has a later word on a row than the database has. */
  isAhead(key: string): boolean {
    return this.#changes.has(key);
  }

  schedule(): void {
    if (!this.#nextSave) this.save().catch(() => {});
  }

  /** Resolves once everything so far is written. Rejects if something that matters is not. */
  save(): Promise<void> {
    this.#nextSave ??= this.#queue(async () => {
      this.#nextSave = undefined;
      await this.#wipeIfDue();
      await this.#commit();
    });
    return this.#nextSave;
  }

  /** Uses the database while nothing else in this tab does. Its calls reject after a reset. */
  use<T>(task: (database: Access) => Promise<T>): Promise<T> {
    const session = this.#session;
    const checked = async <R>(operation: () => Promise<R>) => {
      this.#checkSession(session);
      const result = await operation();
      this.#checkSession(session);
      return result;
    };
    return this.#queue(async () => {
      await this.#wipeIfDue();
      return task({
        list: (prefix) => checked(() => this.#database.list(prefix)),
        update: (keys, decide) => checked(() => this.#update(keys, decide)),
      });
    });
  }

  /** Drops what was to be written. With `wipe`, nothing is read or written until all is deleted. */
  reset(wipe: boolean): void {
    this.#session++;
    this.#changes.clear();
    this.#isWipeDue ||= wipe;
    this.schedule();
  }

  #queue<T>(task: () => Promise<T>): Promise<T> {
    const result = this.#last.then(task).catch((cause) => {
      throw cause instanceof JsonApiError && cause.code === 'aborted' ? cause : this.#report(cause);
    });
    this.#last = result.catch(() => {});
    return result;
  }

  #report(cause: unknown): JsonApiError {
    const error = this.#database.explain(cause);
    this.#events.outcome(error);
    return error;
  }

  #checkSession(session: number): void {
    if (session !== this.#session) refuse('The store was reset.', 'aborted');
  }

  async #wipeIfDue(): Promise<void> {
    while (this.#isWipeDue) {
      const session = this.#session;
      const others = await this.#database.wipe();
      this.#isWipeDue = session !== this.#session;
      await this.#events.wiped(others);
    }
  }

  async #commit(): Promise<void> {
    for (const collect of this.collectors) collect();
    let changes = [...this.#changes];
    const session = this.#session;
    this.#changes = new Map();
    if (!changes.length) return;
    const tell = (some: Changes) => this.#events.written(toRows(some, new Map()));
    // With no database, the other tabs can still be told what the server said.
    if (!this.isOpen) return tell(changes);
    try {
      changes = await this.#spareNeeded(changes);
      await this.#write(changes).then(
        () => this.#events.outcome(),
        (error) => {
          this.#checkSession(session);
          if (error?.code === 'aborted') throw error;
          this.#report(error);
          tell(withRole(changes, 'copy', 'needed', 'outcome'));
          return this.#writeWhatMatters(changes, error);
        },
      );
    } catch (error) {
      this.#checkSession(session);
      this.#changes = new Map([
        ...withRole(changes, undefined, 'outcome', 'done'),
        ...this.#changes,
      ]);
      throw error;
    }
  }

  /** Leaves out the deletions of records that unsent work names, in whichever tab. */
  async #spareNeeded(changes: Changes): Promise<Changes> {
    const isEviction = ([key, { value }]: Changes[0]) => key.startsWith(RECORD) && !value;
    if (!changes.some(isEviction)) return changes;
    const stored: [string, string][][] = [];
    for (const prefix of [EDITS, WRITE, ID]) stored.push(await this.#database.list(prefix));
    const work = changes.filter(([key]) => !key.startsWith(RECORD));
    const needed = this.#events.findNeeded(new Map([...stored.flat(), ...toRows(work, new Map())]));
    return changes.filter((change) => !isEviction(change) || !needed.has(change[0]));
  }

  /** After a failure, tries with less and less, as each change's `role` allows. */
  async #writeWhatMatters(changes: Changes, error: unknown): Promise<void> {
    const session = this.#session;
    let failure = error;
    let tried = new Set(changes);
    const isWritten = async (some: Changes) => {
      if (some.length === tried.size && some.every((each) => tried.has(each))) return false;
      tried = new Set(some);
      try {
        if (some.length) await this.#write(some);
        return true;
      } catch (next) {
        this.#checkSession(session);
        failure = next;
        return false;
      }
    };
    const [vital, done] = [withRole(changes, undefined), withRole(changes, 'done')];
    const outdated = withRole(changes, 'outcome').map(([key]): Changes[0] => [
      key,
      { value: undefined },
    ]);
    if (await isWritten(withRole(changes, undefined, 'needed', 'outcome', 'done'))) return;
    if (!isQuotaError(failure)) throw failure;
    if (await isWritten([...vital, ...done, ...outdated])) return;
    // A create is not over on disk until its id is there. Left as it is, it is never repeated unasked.
    if (done.length && !vital.some(([key]) => key.startsWith(ID)))
      await isWritten([...done, ...outdated]);
    throw failure;
  }

  #write(changes: Changes): Promise<void> {
    const keys = changes.filter(([, change]) => change.merging).map(([key]) => key);
    return this.#update(
      keys,
      (texts) => toRows(changes, new Map(keys.map((key, index) => [key, texts[index]]))),
      withRole(changes, 'copy').length > 0,
    );
  }

  /** One transaction. If it holds nothing expendable, copies of server data make way for it. */
  async #update(keys: readonly string[], decide: Decide, isExpendable?: boolean): Promise<void> {
    let rows: Rows = new Map();
    const attempt = async (evicted: Rows = new Map()) => {
      let written: Rows = new Map();
      const choose: Decide = (texts) => {
        rows = decide(texts);
        written = evicted.size ? new Map([...deletionOf(evicted), ...rows]) : rows;
        return written;
      };
      await this.#database.update(keys, choose, isExpendable);
      if (!written.size) return;
      this.#tooLarge = Infinity;
      this.#events.written(written);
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
      const stored = new Map(await this.#database.list(''));
      for (const evicted of evictions(stored, rows, this.#events.findNeeded)) {
        if (await fits(evicted)) return;
      }
      this.#tooLarge = size;
      throw error;
    }
  }
}

function withRole(changes: Changes, ...roles: Change['role'][]): Changes {
  return changes.filter(([, { role }]) => roles.includes(role));
}

function toRows(changes: Changes, held: Rows): Rows {
  const rows = new Map<string, string | undefined>();
  for (const [key, { value, merging }] of changes) {
    const text = held.get(key);
    const stored = merging && text ? parse(text, merging.check) : undefined;
    const merged = merging && stored ? merging.merge(stored, value) : value;
    if (!stored || merged !== stored) rows.set(key, JSON.stringify(merged));
  }
  return rows;
}
