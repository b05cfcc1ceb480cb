import { forceCloseDatabase } from 'fake-indexeddb';
import { deleteDB, openDB } from 'idb';
import { Collection } from 'jsonapi-live';
import { persist } from 'jsonapi-live/offline';
import { afterEach, beforeEach, expect, it, onTestFinished, vi } from 'vitest';
import { calm } from '../../../../test/support/newsroom';
import { createBrowser } from '../../../../test/support/offline';

const NAME = 'jsonapi-live:test';

let browser;
beforeEach(() => {
  browser = createBrowser('IndexedDB');
});

afterEach(() => vi.restoreAllMocks());

async function open() {
  const warnings = [];
  const { baseUrl, fetch } = browser.server;
  const store = new Collection({ baseUrl, fetch, onWarning: (message) => warnings.push(message) });
  const offline = await persist(store, { name: 'test', outbox: true });
  onTestFinished(offline.close);
  return { store, offline, warnings };
}

async function expectToGoOn({ store, offline, warnings }, reason) {
  await store.fetchMany('articles');
  await offline.flush();
  expect((await store.add('tags', { name: 'new' }).save()).id).toBe('2');
  expect(warnings).toEqual([expect.stringMatching(reason)]);
  expect(offline.error.code).toBe('storage');
}

it('goes on in memory where there is no IndexedDB', async () => {
  vi.stubGlobal('indexedDB', undefined);
  const tab = await open();
  await expectToGoOn(tab, /no IndexedDB/);
  await tab.offline.clear();
});

it('goes on in memory where IndexedDB is forbidden', async () => {
  vi.spyOn(indexedDB, 'open').mockImplementation(() => {
    throw new DOMException('Access is denied.', 'SecurityError');
  });
  await expectToGoOn(await open(), /Access is denied/);
});

it('does not wait for ever behind a tab that blocks the database', async () => {
  const blocker = await openDB(NAME, 1);
  indexedDB.deleteDatabase(NAME);
  vi.useFakeTimers({ toFake: ['setTimeout'] });
  const opening = open();
  await vi.advanceTimersByTimeAsync(5000);
  vi.useRealTimers();
  await expectToGoOn(await opening, /blocks IndexedDB/);
  blocker.close();
});

it('lets a newer version upgrade the database, and deletes it only at a logout', async () => {
  const first = await open();
  (await openDB(NAME, 2)).close();
  await expectToGoOn(first, /cannot be used/);
  const second = await open();
  await second.store.fetchMany('articles');
  expect(second.warnings).toEqual([expect.stringMatching(/newer version/)]);
  expect(await indexedDB.databases()).toEqual([{ name: NAME, version: 2 }]);
  await second.offline.clear();
  expect(await indexedDB.databases()).toEqual([]);
});

it('writes nothing of a transaction that fails part of the way', async () => {
  const { store, offline, warnings } = await open();
  const { put } = IDBObjectStore.prototype;
  const spy = vi.spyOn(IDBObjectStore.prototype, 'put').mockImplementation(function (text, key) {
    if (key.includes('"2"')) throw new DOMException('No room.', 'QuotaExceededError');
    return put.call(this, text, key);
  });
  await store.fetchMany('articles');
  await offline.flush();
  spy.mockRestore();
  expect([...(await browser.rows()).keys()]).toEqual(['head']);
  expect(warnings).toEqual([expect.stringMatching(/disk is full/)]);
});

it('names a full disk that fails a request, and not the commit', async () => {
  const { store, offline, warnings } = await open();
  vi.spyOn(IDBObjectStore.prototype, 'put').mockImplementation(function () {
    return this.transaction._execRequestAsync({
      source: this,
      operation() {
        throw new DOMException('No room.', 'QuotaExceededError');
      },
    });
  });
  await store.fetchMany('articles');
  await offline.flush();
  expect(warnings).toEqual([expect.stringMatching(/disk is full/)]);
});

it.each([
  ['closes it', (database) => forceCloseDatabase(database)],
  [
    'fails its requests',
    () =>
      vi.spyOn(IDBObjectStore.prototype, 'get').mockImplementationOnce(() => {
        throw new DOMException('The connection was lost.', 'UnknownError');
      }),
  ],
])('makes a new connection when the browser %s', async (_, drop) => {
  const transactions = vi.spyOn(IDBDatabase.prototype, 'transaction');
  const { store, offline, warnings } = await open();
  browser.setOnline(false);
  await store.add('tags', { name: 'before' }).save();
  await offline.flush();
  drop(transactions.mock.contexts.at(-1));
  await store.add('tags', { name: 'after' }).save();
  browser.setOnline(true);
  await offline.flush();
  expect(browser.writes()).toEqual(['POST /tags', 'POST /tags']);
  expect(warnings).toEqual([]);
});

it("stores nothing more once the site's data is cleared, and still saves", async () => {
  const tab = await open();
  browser.setOnline(false);
  await tab.store.add('articles', { title: 'Queued' }).save();
  await deleteDB(NAME);
  browser.setOnline(true, { silently: true });
  await expectToGoOn(tab, /data was deleted/);
  expect(await browser.rows()).toEqual(new Map());
});

it('shares nothing between the stores of a server, which has no IndexedDB', async () => {
  vi.stubGlobal('indexedDB', undefined);
  const posts = vi.spyOn(BroadcastChannel.prototype, 'postMessage');
  const [first, second] = [await open(), await open()];
  await first.store.fetchMany('articles');
  await first.offline.flush();
  await calm();
  expect(second.store.findAll('articles')).toEqual([]);
  expect(posts).not.toHaveBeenCalled();
});

it('works where a BroadcastChannel is forbidden', async () => {
  vi.stubGlobal(
    'BroadcastChannel',
    class {
      constructor() {
        throw new DOMException('The operation is insecure.', 'SecurityError');
      }
    },
  );
  const first = await open();
  await first.store.fetchMany('articles');
  await first.offline.close();
  expect((await open()).store.findAll('articles')).toHaveLength(2);
});
