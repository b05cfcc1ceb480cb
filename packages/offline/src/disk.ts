import { JsonApiError, refuse } from '@jsonapi-live/document';
import { type Check, parse } from './format/checks';
import type { Database, Rows } from './storage/database';

/** A row that is yet to be written. */
export interface Change<T = unknown> {
  /** `undefined` deletes it. */
  value: T | undefined;
  /** A copy of server data: it is given up if it does not fit, since it can be fetched again. */
  isExpendable?: boolean;
  /** How to join the value with a sound one that the row holds already. */
  merging?: { check: Check<T>; merge(held: T, given: T): T };
}

export type Access = Pick<Database, 'list' | 'update'>;

export interface DiskEvents {
  written(rows: Rows): void;
  wiped(): void;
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
    const { value, merging, isExpendable } = change;
    const earlier = this.#changes.get(key) as Change<T> | undefined;
    this.#changes.set(key, {
      value: merging && earlier?.value && value ? merging.merge(earlier.value, value) : value,
      merging,
      isExpendable: isExpendable && (!earlier || earlier.isExpendable),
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
      await this.#database.wipe();
      this.#isWipeDue = session !== this.#session;
      this.#events.wiped();
    }
  }

  async #commit(): Promise<void> {
    for (const collect of this.collectors) collect();
    const changes = [...this.#changes];
    const session = this.#session;
    this.#changes = new Map();
    if (!changes.length) return;
    const vital = changes.filter(([, change]) => !change.isExpendable);
    // With no database, the other tabs can still be told what the server said.
    if (!this.isOpen) return this.#events.written(toRows(changes, new Map()));
    try {
      await this.#write(changes).then(
        () => this.#events.outcome(),
        async (error) => {
          this.#checkSession(session);
          if (vital.length === changes.length) throw error;
          this.#report(error);
          this.#events.written(
            toRows(
              changes.filter(([, each]) => each.isExpendable),
              new Map(),
            ),
          );
          if (vital.length) await this.#write(vital);
        },
      );
    } catch (error) {
      this.#checkSession(session);
      this.#changes = new Map([...vital, ...this.#changes]);
      throw error;
    }
  }

  #write(changes: [string, Change][]): Promise<void> {
    const keys = changes.filter(([, change]) => change.merging).map(([key]) => key);
    return this.#update(keys, (texts) =>
      toRows(changes, new Map(keys.map((key, index) => [key, texts[index]]))),
    );
  }

  async #update(keys: readonly string[], decide: Parameters<Database['update']>[1]) {
    let rows: Rows = new Map();
    await this.#database.update(keys, (texts) => {
      rows = decide(texts);
      return rows;
    });
    if (rows.size) this.#events.written(rows);
  }
}

function toRows(changes: [string, Change][], held: Rows): Rows {
  const rows = new Map<string, string | undefined>();
  for (const [key, { value, merging }] of changes) {
    const text = held.get(key);
    const stored = merging && text ? parse(text, merging.check) : undefined;
    rows.set(key, JSON.stringify(merging && stored ? merging.merge(stored, value) : value));
  }
  return rows;
}
