import { refuse } from '@jsonapi-live/document';
import { deleteDB, type IDBPDatabase, openDB } from 'idb';
import type { OfflineStorage, StorageConnection } from './storage';

const STORE = 'rows';
/** A request that waits behind another tab's upgrade gets no event at all, so only time can tell. */
const PATIENCE = 5000;

/** Keeps rows in one object store. The format has its own version, so the database's stays at 1. */
export function createIndexedDbStorage(): OfflineStorage {
  return {
    async open(name) {
      if (!globalThis.indexedDB) refuse('there is no IndexedDB here', 'storage');
      const opening = openDB(databaseName(name), 1, {
        upgrade: (database) => void database.createObjectStore(STORE),
        // Whoever upgrades or deletes it must not wait for this tab.
        blocking: (_from, _to, event) => (event.target as IDBDatabase).close(),
      });
      try {
        return connect(await unlessBlocked(opening));
      } catch (error) {
        opening.then((database) => database.close()).catch(() => {});
        throw error;
      }
    },
    async destroy(name) {
      if (globalThis.indexedDB) await unlessBlocked(deleteDB(databaseName(name)));
    },
  };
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

function connect(database: IDBPDatabase): StorageConnection {
  return {
    async list(prefix) {
      const range = IDBKeyRange.bound(prefix, `${prefix}\uffff`);
      const { store, done } = database.transaction(STORE);
      const [keys, texts] = await Promise.all([store.getAllKeys(range), store.getAll(range), done]);
      return keys.map((key, index) => [key as string, texts[index]]);
    },
    async update(keys, decide) {
      // A write is sent only after it is noted here, so the note has to outlive a power cut.
      const transaction = database.transaction(STORE, 'readwrite', { durability: 'strict' });
      const { store } = transaction;
      const run = async () => {
        const { clear, rows } = decide(await Promise.all(keys.map((key) => store.get(key))));
        // A request that fails aborts the transaction, which reports it.
        const ignore = () => {};
        try {
          if (clear) store.clear().catch(ignore);
          for (const [key, text] of rows) {
            (text === undefined ? store.delete(key) : store.put(text, key)).catch(ignore);
          }
        } catch (error) {
          transaction.abort();
          throw error;
        }
      };
      await Promise.all([run(), transaction.done]);
    },
    close: () => database.close(),
  };
}
