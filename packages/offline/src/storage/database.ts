import { JsonApiError, randomId, refuse, textOf } from '@jsonapi-live/document';
import { isHead, parse } from '../format/checks';
import { HEAD, type Head, MIGRATIONS, type Migration } from '../format/format';
import { databaseFor } from './languages';
import { isQuotaError, type StorageChanges, type StorageConnection } from './storage';
import { enter, type Place, wipeAll } from './wipe';

export type Rows = StorageChanges['rows'];

const NEWER = 'it was written by a newer version of jsonapi-live, so reload the page';

/** A storage in the current format. Each transaction first checks that it still is, and whose. */
export class Database {
  /** The session that this tab's data belongs to. */
  epoch: string | undefined;
  readonly version: number;
  readonly #place: Place;
  readonly #name: string;
  readonly #migrations: readonly Migration[];
  readonly #onReset: () => void;
  readonly #spares = new Set<StorageConnection>();
  #connection: StorageConnection | undefined;

  constructor(place: Place, onReset: () => void, migrations = MIGRATIONS) {
    this.version = migrations.length + 1;
    this.#place = place;
    this.#name = databaseFor(place.name, place.locale);
    this.#migrations = migrations;
    this.#onReset = onReset;
  }

  get isOpen(): boolean {
    return !!this.#connection;
  }

  async open(): Promise<void> {
    await enter(this.#place, this.#newHead());
    const connection = await this.#place.storage.open(this.#name);
    try {
      let head = await this.#readHead(connection);
      while (head.version < this.version) head = await this.#migrate(connection, head);
      if (head.version > this.version) refuse(NEWER, 'storage');
      this.epoch = head.epoch;
      this.#connection = connection;
    } catch (error) {
      connection.close();
      throw error;
    }
  }

  async list(prefix: string): Promise<[string, string][]> {
    const rows = await this.#connected().list(prefix);
    await this.update([], () => new Map());
    return rows;
  }

  async update(
    keys: readonly string[],
    decide: (texts: (string | undefined)[]) => Rows,
    isExpendable?: boolean,
  ) {
    let stranger: Head | undefined;
    let isDeleted = false;
    await this.#connected().update([HEAD, ...keys], ([text, ...texts]) => {
      const head = parse(text, isHead);
      if (head && (head.epoch !== this.epoch || head.version !== this.version)) stranger = head;
      isDeleted = text === undefined;
      return { rows: stranger || isDeleted ? new Map() : decide(texts), isExpendable };
    });
    if (isDeleted) {
      // Clearing a site's data may be a logout, so what this tab still has must not be put back.
      this.close();
      refuse('its data was deleted, so reload the page', 'storage');
    }
    if (!stranger) return;
    const isReset = stranger.epoch !== this.epoch;
    this.epoch = stranger.epoch;
    if (stranger.version !== this.version) this.close();
    if (isReset) this.#onReset();
    refuse(
      this.isOpen ? 'another tab reset the store' : NEWER,
      this.isOpen ? 'aborted' : 'storage',
    );
  }

  /** Deletes everything, in every language, and gives the names of the other databases. */
  async wipe(): Promise<string[]> {
    const head = this.#newHead();
    // Even if another language fails, this one may have been wiped, which is no other tab's reset.
    this.epoch = head.epoch;
    const { storage } = this.#place;
    // A storage may have one connection for every name, so none is closed while this tab's is open.
    const open = async (name: string): Promise<StorageConnection> => {
      const spare = await storage.open(name);
      return {
        list: (prefix) => spare.list(prefix),
        update: (keys, decide) => spare.update(keys, decide),
        close: () => (this.isOpen ? this.#spares.add(spare) : spare.close()),
      };
    };
    const lasting = { open, destroy: storage.destroy?.bind(storage), names: storage.names };
    const names = await wipeAll({ ...this.#place, storage: lasting }, head, this.#connection);
    return names.filter((name) => name !== this.#name);
  }

  close(): void {
    for (const connection of [this.#connection, ...this.#spares]) connection?.close();
    this.#spares.clear();
    this.#connection = undefined;
  }

  /** Says what a failure of the storage means for the app. */
  explain(cause: unknown): JsonApiError {
    const { name, message = textOf(cause) } = Object(cause) as Partial<Error>;
    const reason = isQuotaError(cause)
      ? 'the disk is full'
      : name === 'VersionError'
        ? NEWER
        : message;
    return new JsonApiError(
      'storage',
      `The storage "${this.#name}" cannot be used: ${reason.replace(/\.$/, '')}. The store goes on in memory, and what is stored stays as it is.`,
      { cause },
    );
  }

  #connected(): StorageConnection {
    return this.#connection ?? refuse('it is not open', 'storage');
  }

  #newHead(): Head {
    return { version: this.version, epoch: randomId() };
  }

  async #readHead(connection: StorageConnection): Promise<Head> {
    let head = this.#newHead();
    await connection.update([HEAD], ([text]) => {
      const held = parse(text, isHead);
      head = held ?? head;
      return { rows: new Map(held ? [] : [[HEAD, JSON.stringify(head)]]) };
    });
    return head;
  }

  /** Goes one format on, in one transaction, unless another tab has done so meanwhile. */
  async #migrate(connection: StorageConnection, head: Head): Promise<Head> {
    const before = new Map(await connection.list(''));
    const after = new Map(before);
    this.#migrations[head.version - 1]?.(after);
    after.set(HEAD, JSON.stringify({ ...head, version: head.version + 1 }));
    const changed = [...before.keys(), ...after.keys()]
      .filter((key) => before.get(key) !== after.get(key))
      .map((key) => [key, after.get(key)] as const);
    await connection.update([HEAD], ([text]) => {
      const held = parse(text, isHead);
      const isSame = held?.version === head.version && held.epoch === head.epoch;
      return { rows: new Map(isSame ? changed : []) };
    });
    return this.#readHead(connection);
  }
}
