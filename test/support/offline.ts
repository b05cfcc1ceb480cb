import { IDBFactory, IDBKeyRange } from 'fake-indexeddb';
import 'fake-indexeddb/auto';
import { Collection } from 'jsonapi-live';
import { createMemoryStorage, persist } from 'jsonapi-live/offline';
import { createMemoryServer } from 'jsonapi-live/testing';
import { onTestFinished, vi } from 'vitest';
import { articles, comments, people, tags } from '../../docs/blog';
import { createIndexedDbStorage } from '../../packages/offline/src/storage/indexed-db';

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

    async rows() {
      const connection = await storage.open('test');
      return new Map(await connection.list('').finally(() => connection.close()));
    },

    async put(rows) {
      const connection = await storage.open('test');
      await connection.update([], () => ({ rows: new Map(Object.entries(rows)) }));
      connection.close();
    },

    async open(options = {}, { before, ...storeOptions } = {}) {
      const warnings = [];
      const ends = [];
      let isDead = false;
      // A dead page neither starts anything nor hears the end of it.
      const alive = (start) =>
        new Promise((resolve, reject) => {
          if (isDead) return;
          start().then(
            (value) => isDead || resolve(value),
            (error) => isDead || reject(error),
          );
        });
      const store = new Collection({
        baseUrl: server.baseUrl,
        resources,
        retry: false,
        timeout: false,
        fetch: (request) =>
          alive(() => (navigator.onLine ? server.fetch(request) : Promise.reject(new TypeError()))),
        onWarning: (message) => warnings.push(message),
        ...storeOptions,
      });
      const watch = (decide) => (texts) => {
        const changes = decide(texts);
        if (changes.rows.size && browser.isFull?.(changes.rows)) {
          throw new DOMException('No room.', 'QuotaExceededError');
        }
        if (changes.rows.size) browser.transactions.push([...changes.rows.keys()]);
        return changes;
      };
      const mortal = {
        destroy: storage.destroy,
        async open(name) {
          const connection = await storage.open(name);
          ends.push(() => connection.close());
          return {
            list: (prefix) => alive(() => connection.list(prefix)),
            update: (keys, decide) => alive(() => connection.update(keys, watch(decide))),
            close: () => connection.close(),
          };
        },
        async join(name, tab, listener) {
          const tabs = await memory.join(name, tab, (message) => page.isDeaf || listener(message));
          ends.push(() => tabs.leave());
          return tabs;
        },
      };
      const kill = () => {
        isDead = true;
        for (const end of ends) end();
      };
      const page = { store, warnings, kill, isDeaf: false, offline: undefined };
      kills.push(kill);
      await before?.(store);
      page.offline = await persist(store, {
        name: 'test',
        outbox: true,
        storage: mortal,
        ...options,
      });
      return page;
    },

    /** Opens a tab that has fetched the articles, with their authors and tags. */
    async openLoaded(options, storeOptions) {
      const page = await browser.open(options, storeOptions);
      const { data } = await page.store.fetchMany('articles', { include: ['author', 'tags'] });
      await page.offline.flush();
      return { ...page, page, one: data[0], two: data[1] };
    },
  };
  return browser;
}

export const statuses = (offline) => offline.pending.map(({ kind, status }) => `${kind} ${status}`);

export const eventually = (check) => vi.waitFor(check, { interval: 2, timeout: 10_000 });
