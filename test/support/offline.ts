import { IDBFactory, IDBKeyRange } from 'fake-indexeddb';
import 'fake-indexeddb/auto';
import { Collection } from 'jsonapi-live';
import { createMemoryStorage, persist } from 'jsonapi-live/offline';
import { createMemoryServer } from 'jsonapi-live/testing';
import { onTestFinished, vi } from 'vitest';
import { articles, comments, people, tags } from '../../docs/blog';
import { createIndexedDbStorage } from '../../packages/offline/src/storage/indexed-db';
import { createPage } from './page';

// The import of `auto` defines the classes for good. Only a test that makes a browser gets a database.
Reflect.deleteProperty(globalThis, 'indexedDB');

export const STORAGES = ['memory', 'IndexedDB'];

const DATA = {
  people: [{ id: '1', firstName: 'Ada', lastName: 'Lovelace' }],
  articles: [
    { id: '1', title: 'One', author: '1' },
    { id: '2', title: 'Two' },
  ],
  tags: [{ id: '1', name: 'maths' }],
};

/** A server, and a browser in front of it whose tabs can be opened, killed and cut off. */
export function createBrowser(kind = 'memory', serverOptions = {}) {
  const { resources = [people, articles, comments, tags] } = serverOptions;
  const server = createMemoryServer({ resources, data: DATA, ...serverOptions });
  const events = new EventTarget();
  const navigator = { onLine: true };
  const memory = createMemoryStorage();
  const storage = kind === 'memory' ? memory : createIndexedDbStorage();
  const kills = [];
  vi.stubGlobal('indexedDB', new IDBFactory());
  vi.stubGlobal('IDBKeyRange', IDBKeyRange);
  vi.stubGlobal('navigator', navigator);
  vi.stubGlobal('addEventListener', events.addEventListener.bind(events));
  vi.stubGlobal('removeEventListener', events.removeEventListener.bind(events));
  onTestFinished(() => {
    for (const kill of kills) kill();
    vi.unstubAllGlobals();
  });

  const browser = {
    server,
    storage,
    /** The keys that each transaction wrote. */
    transactions: [],
    /** Set to a function of the rows, to have the transactions that it picks fail. */
    isFull: undefined,

    setOnline(isOnline, { silently = false } = {}) {
      navigator.onLine = isOnline;
      if (isOnline && !silently) events.dispatchEvent(new Event('online'));
    },

    writes: () =>
      server.requests
        .filter(({ method }) => method !== 'GET' && method !== 'HEAD')
        .map(({ method, path }) => `${method} ${path}`),

    async rows(name = 'test') {
      const connection = await storage.open(name);
      return new Map(await connection.list('').finally(() => connection.close()));
    },

    async put(rows) {
      const connection = await storage.open('test');
      await connection.update([], () => ({ rows: new Map(Object.entries(rows)) }));
      connection.close();
    },

    async open(options = {}, { before, ...storeOptions } = {}) {
      const warnings = [];
      const page = createPage(storage, memory, (rows) => {
        if (browser.isFull?.(rows)) throw new DOMException('No room.', 'QuotaExceededError');
        browser.transactions.push([...rows.keys()]);
      });
      const store = new Collection({
        baseUrl: server.baseUrl,
        resources,
        retry: false,
        timeout: false,
        fetch: (request) =>
          page.alive(() =>
            navigator.onLine ? server.fetch(request) : Promise.reject(new TypeError()),
          ),
        onWarning: (message) => warnings.push(message),
        ...storeOptions,
      });
      kills.push(page.kill);
      await before?.(store);
      const offline = await persist(store, {
        name: 'test',
        outbox: true,
        storage: page.storage,
        ...options,
      });
      return { store, offline, warnings, page, kill: page.kill };
    },

    /** Opens a tab that has fetched the articles, with their authors and tags. */
    async openLoaded(options, storeOptions) {
      const tab = await browser.open(options, storeOptions);
      const { data } = await tab.store.fetchMany('articles', { include: ['author', 'tags'] });
      await tab.offline.flush();
      return { ...tab, one: data[0], two: data[1] };
    },
  };
  return browser;
}

export const statuses = (offline) => offline.pending.map(({ kind, status }) => `${kind} ${status}`);

export const eventually = (check) => vi.waitFor(check, { interval: 2, timeout: 10_000 });
