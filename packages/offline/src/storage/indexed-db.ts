import { refuse } from '@jsonapi-live/document';
import { deleteDB, type IDBPDatabase, type IDBPObjectStore, openDB } from 'idb';
import { joinBrowserTabs, joinNobody } from './browser-tabs';
import { isQuotaError, type StorageConnection } from './storage';
import type { Place } from './wipe';

type Store = IDBPObjectStore<unknown, [typeof STORE], typeof STORE, 'readwrite'>;

const PREFIX = 'jsonapi-live:';
const STORE = 'rows';
/**
 * The key of a value that only holds room for edits. Chromium gives the room of deleted rows back
 * much later, but keeps a value this large in a file of its own, whose room is free at once. No
 * listing finds the key, since it sorts after every prefix.
 */
const RESERVE = '\uffffreserve';
const RESERVE_BYTES = 256 * 1024;
/** A request that waits behind another tab's upgrade gets no event at all, so only time can tell. */
const PATIENCE = 5000;

/** Keeps rows in one object store. The format has its own version, so the database's stays at 1. */
export function createIndexedDbStorage(): Place['storage'] {
  return {
    async names() {
      const databases = (await globalThis.indexedDB?.databases?.()) ?? [];
      return databases.flatMap(({ name }) =>
        name?.startsWith(PREFIX) ? name.slice(PREFIX.length) : [],
      );
    },
    open: async (name) => connect(name, await openDatabase(name)),
    async destroy(name) {
      if (globalThis.indexedDB) await unlessBlocked(deleteDB(databaseName(name)));
    },
    // A server has a BroadcastChannel too, but the stores in its process are different users'.
    join: async (...member) => (isMissing() ? joinNobody() : joinBrowserTabs(...member)),
  };
}

function isMissing(): boolean {
  try {
    return !globalThis.indexedDB;
  } catch {
    // It is forbidden, as `open` will report.
    return true;
  }
}

async function openDatabase(name: string): Promise<IDBPDatabase> {
  if (!globalThis.indexedDB) refuse('there is no IndexedDB here', 'storage');
  const opening = openDB(databaseName(name), 1, {
    upgrade(database, _from, _to, transaction) {
      // If this fails, so does the opening.
      transaction.done.catch(ignore);
      database.createObjectStore(STORE);
    },
    // Whoever upgrades or deletes it must not wait for this tab.
    blocking: (_from, _to, event) => (event.target as IDBDatabase).close(),
  });
  try {
    return await unlessBlocked(opening);
  } catch (error) {
    opening.then((database) => database.close()).catch(ignore);
    throw error;
  }
}

function databaseName(name: string): string {
  return PREFIX + name;
}

function unlessBlocked<T>(request: Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(new Error('another tab blocks IndexedDB')), PATIENCE);
    request.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

function connect(name: string, first: IDBPDatabase): StorageConnection {
  let database = first;
  let isClosed = false;

  /**
   * Starts a transaction with its reads. A browser may drop a connection at any time, as Safari does
   * for a tab in the background, and does not always say so. Nothing is written yet, so it is safe
   * to start again on a new one.
   */
  async function begin<T>(mode: IDBTransactionMode, read: (store: Store) => Promise<T>) {
    const attempt = async () => {
      // A write is sent only after it is noted here, so the note has to outlive a power cut.
      const transaction = database.transaction(STORE, mode as 'readwrite', {
        durability: 'strict',
      });
      transaction.done.catch(ignore);
      return { transaction, found: await read(transaction.store) };
    };
    try {
      return await attempt();
    } catch (error) {
      if (isClosed) throw error;
      database.close();
      database = await openDatabase(name);
      if (isClosed) database.close();
      return attempt();
    }
  }

  return {
    async list(prefix) {
      const range = IDBKeyRange.bound(prefix, `${prefix}\uffff`);
      const { found } = await begin('readonly', (store) =>
        Promise.all([store.getAllKeys(range), store.getAll(range)]),
      );
      const [keys, texts] = found;
      return keys.map((key, index) => [key as string, texts[index]]);
    },
    async update(keys, decide) {
      let mayUseReserve = false;
      const attempt = async () => {
        const { transaction, found } = await begin('readwrite', (store) =>
          Promise.all([store.count(RESERVE), ...keys.map((key) => store.get(key))]),
        );
        const [hasReserve, ...texts] = found;
        const { clear, rows, isExpendable } = decide(texts);
        mayUseReserve = !!hasReserve && !isExpendable;
        // Copies are stored only beside a reserve, so that they never take the room that it left.
        const reserve =
          isExpendable && !hasReserve && rows.size ? [[RESERVE, noise()] as const] : [];
        await commit(transaction, clear, [...reserve, ...rows]);
      };
      await attempt().catch(async (error) => {
        if (!mayUseReserve || !isQuotaError(error)) throw error;
        await database.delete(STORE, RESERVE);
        await attempt();
      });
    },
    close() {
      isClosed = true;
      database.close();
    },
  };
}

async function commit(
  transaction: Store['transaction'],
  clear: boolean | undefined,
  rows: (readonly [IDBValidKey, unknown])[],
): Promise<void> {
  const { store, done } = transaction;
  // `done` rejects as soon as a request fails, before the transaction has been given its error.
  let failure: unknown;
  const note = (error: unknown) => {
    failure ??= error;
  };
  try {
    if (clear) store.clear().catch(note);
    for (const [key, value] of rows) {
      (value === undefined ? store.delete(key) : store.put(value, key)).catch(note);
    }
  } catch (error) {
    transaction.abort();
    throw error;
  }
  await done.catch((error) => Promise.reject(transaction.error ?? failure ?? error));
}

/** Bytes that a browser cannot compress. */
function noise(): Uint32Array {
  return new Uint32Array(RESERVE_BYTES / 4).map(() => Math.random() * 2 ** 32);
}

function ignore(): void {}
