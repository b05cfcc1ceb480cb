import { refuse } from '@jsonapi-live/document';
import { deleteDB, type IDBPDatabase, type IDBPObjectStore, openDB } from 'idb';
import { joinBrowserTabs, joinNobody } from './browser-tabs';
import type { OfflineStorage, StorageConnection } from './storage';

type Store = IDBPObjectStore<unknown, [typeof STORE], typeof STORE, 'readwrite'>;

const STORE = 'rows';
/** A request that waits behind another tab's upgrade gets no event at all, so only time can tell. */
const PATIENCE = 5000;

/** Keeps rows in one object store. The format has its own version, so the database's stays at 1. */
export function createIndexedDbStorage(): OfflineStorage {
  return {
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
  return `jsonapi-live:${name}`;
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
      const { transaction, found } = await begin('readwrite', (store) =>
        Promise.all(keys.map((key) => store.get(key))),
      );
      const { store, done } = transaction;
      const { clear, rows } = decide(found);
      // `done` rejects as soon as a request fails, before the transaction has been given its error.
      let failure: unknown;
      const note = (error: unknown) => {
        failure ??= error;
      };
      try {
        if (clear) store.clear().catch(note);
        for (const [key, text] of rows) {
          (text === undefined ? store.delete(key) : store.put(text, key)).catch(note);
        }
      } catch (error) {
        transaction.abort();
        throw error;
      }
      await done.catch((error) => Promise.reject(transaction.error ?? failure ?? error));
    },
    close() {
      isClosed = true;
      database.close();
    },
  };
}

function ignore(): void {}
