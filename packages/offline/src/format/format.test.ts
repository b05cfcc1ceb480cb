import { readFileSync } from 'node:fs';
import { createMemoryStorage } from 'jsonapi-live/offline';
import { describe, expect, it } from 'vitest';
import { createBrowser, STORAGES, statuses } from '../../../../test/support/offline';
import { Database } from '../storage/database';
import { MIGRATIONS } from './format';

/** What a release stored. These files never change: a new format gets a new one. */
function fixture(version) {
  const url = new URL(`../../../../test/fixtures/stored-${version}.json`, import.meta.url);
  const rows = Object.entries(JSON.parse(readFileSync(url, 'utf8')));
  return Object.fromEntries(rows.map(([key, value]) => [key, JSON.stringify(value)]));
}

it('has a fixture of the current format', () => {
  const version = MIGRATIONS.length + 1;
  expect(JSON.parse(fixture(version).head).version).toBe(version);
});

describe.each(STORAGES)('format 1, on %s', (kind) => {
  it('opens with its data, edits and outbox', async () => {
    const browser = createBrowser(kind);
    browser.server.add('tags', { name: 'sent' });
    browser.setOnline(false);
    await browser.put(fixture(1));
    const { store, offline, warnings } = await browser.open();
    const [one, two, three] = store.findAll('articles');
    const watch = store.query('articles').include('author', 'tags').watch();
    expect(watch.data).toEqual([one, two]);
    watch.dispose();
    expect([one.title, one.author.fullName, one.publishedAt]).toEqual([
      'Queued',
      'Ada Lovelace',
      new Date(5),
    ]);
    expect(Object.keys(one.$.changes).sort()).toEqual(['keywords', 'publishedAt', 'tags']);
    expect(one.tags.map(({ id, name }) => [id, name])).toEqual([
      [undefined, 'unsaved'],
      ['2', 'sent'],
    ]);
    expect([two.title, two.$.errors[0].message]).toEqual(['Taken', 'is taken']);
    expect(three.comments[0].body).toBe('First');
    expect(statuses(offline)).toEqual([
      'update refused',
      'update waiting',
      'create waiting',
      'create waiting',
      'remove waiting',
    ]);

    browser.setOnline(true);
    await offline.flush();
    expect(browser.writes()).toEqual([
      'PATCH /articles/1',
      'POST /articles',
      'POST /comments',
      'DELETE /tags/1',
    ]);
    expect(browser.server.find('articles', '3')).toMatchObject({
      title: 'Three',
      comments: [{ id: '1' }],
    });
    expect(warnings).toEqual([]);
  });
});

describe('a migration', () => {
  const rename = (rows) => {
    rows.set('b', `${rows.get('a')}!`);
    rows.delete('a');
  };
  const double = (rows) => rows.set('b', rows.get('b').repeat(2));

  async function stored() {
    const storage = createMemoryStorage();
    const open = async (migrations) => {
      const database = new Database({ storage, name: 'test' }, () => {}, migrations);
      await database.open();
      return database;
    };
    const old = await open([]);
    await old.update([], () => new Map([['a', 'x']]));
    const rows = async () => Object.fromEntries(await (await storage.open('test')).list(''));
    return { old, open, rows };
  }

  it('runs once and in order, also when two tabs open together, and shuts older tabs out', async () => {
    const { old, open, rows } = await stored();
    await Promise.all([open([rename, double]), open([rename, double])]);
    await expect(old.update([], () => new Map([['a', 'y']]))).rejects.toThrow(/newer version/);
    expect(await rows()).toEqual({ head: expect.stringContaining('"version":3'), b: 'x!x!' });
  });

  it('changes nothing if it fails', async () => {
    const { open, rows } = await stored();
    const before = await rows();
    await expect(open([double])).rejects.toThrow();
    expect(await rows()).toEqual(before);
  });
});
