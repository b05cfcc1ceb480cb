import { JsonApiError, refuse } from '@jsonapi-live/document';
import {
  type Change,
  type Changes,
  RowWriter,
  toRows,
  type WriterEvents,
  withRole,
} from './row-writer';
import type { Database } from './storage/database';

export type Access = Pick<Database, 'list' | 'update'>;

export interface DiskEvents extends WriterEvents {
  /** Everything was deleted, here and in the databases of these other languages. */
  wiped(others: string[]): Promise<void>;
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
  readonly #writer: RowWriter;
  #changes = new Map<string, Change>();
  #last: Promise<unknown> = Promise.resolve();
  #nextSave: Promise<void> | undefined;
  #isWipeDue = false;
  /** Counts the resets. */
  #session = 0;

  constructor(database: Database, events: DiskEvents) {
    this.#database = database;
    this.#events = events;
    this.#writer = new RowWriter(database, events);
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

  /** Resolves once everything so far is written. Rejects if a write of the outbox may not be. */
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
        update: (keys, decide) => checked(() => this.#writer.update(keys, decide)),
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
      changes = await this.#writer.spareNeeded(changes);
      await this.#writer.write(changes).then(
        () => this.#events.outcome(),
        async (error) => {
          this.#checkSession(session);
          if (error?.code === 'aborted') throw error;
          this.#report(error);
          tell(withRole(changes, 'copy', 'needed', 'outcome'));
          const checkSession = () => this.#checkSession(session);
          const left = await this.#writer.writeWhatMatters(changes, error, checkSession);
          checkSession();
          this.#changes = new Map([...left, ...this.#changes]);
        },
      );
    } catch (error) {
      this.#checkSession(session);
      this.#changes = new Map([...withRole(changes, 'vital', 'outcome', 'done'), ...this.#changes]);
      throw error;
    }
  }
}
