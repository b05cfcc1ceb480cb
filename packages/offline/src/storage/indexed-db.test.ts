import { openDB } from 'idb';
import { Collection } from 'jsonapi-live';
import { persist } from 'jsonapi-live/offline';
import { beforeEach, expect, it, onTestFinished, vi } from 'vitest';
import { createBrowser } from '../../../../test/support/offline';

const NAME = 'jsonapi-live:test';

let browser;
beforeEach(() => {
  browser = createBrowser('IndexedDB');
});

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
