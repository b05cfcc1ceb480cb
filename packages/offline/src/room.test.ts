import { createMemoryStorage } from 'jsonapi-live/offline';
import { describe, expect, it } from 'vitest';
import { row, settle } from '../../../test/support/blog-store';
import { createBrowser, statuses } from '../../../test/support/offline';

/** A storage that refuses what would take it past its limit. With `isStrict`, it then refuses any new text. */
function smallStorage(isStrict = false) {
  const sizeOf = (rows) => [...rows.values()].reduce((sum, text) => sum + text.length, 0);
  const storage = {
    rows: new Map(),
    fill(room = 0) {
      storage.limit = sizeOf(storage.rows) + room;
    },
    join: createMemoryStorage().join,
    open: async () => ({
      list: async (prefix) => [...storage.rows].filter(([key]) => key.startsWith(prefix)),
      async update(keys, decide) {
        const changes = decide(keys.map((key) => storage.rows.get(key)));
        const next = new Map(changes.clear ? [] : storage.rows);
        for (const [key, text] of changes.rows) text ? next.set(key, text) : next.delete(key);
        const isRefused = isStrict
          ? storage.limit && [...changes.rows.values()].some(Boolean)
          : sizeOf(next) > storage.limit;
        if (isRefused) throw new DOMException('No room.', 'QuotaExceededError');
        storage.rows = next;
      },
      close() {},
    }),
  };
  return storage;
}

const titleIn = ({ store }, id) => store.find('articles', id)?.title;

describe('on a full disk', () => {
  async function filled() {
    const [browser, storage] = [createBrowser(), smallStorage()];
    const tab = await browser.openLoaded({ storage });
    for (let id = 10; id < 60; id++)
      tab.store.sync({ data: row('articles', id, { title: 'x'.repeat(1000) }) });
    tab.two.body = 'Unsaved';
    await tab.offline.flush();
    storage.fill();
    return { browser, storage, tab };
  }

  it('the oldest copies make way for a write, but for those that an edit needs', async () => {
    const { browser, storage, tab } = await filled();
    browser.setOnline(false);
    await Object.assign(tab.one, { body: 'y'.repeat(2000) }).save();
    await tab.offline.close();
    const next = await browser.open({ storage });
    const [one, two] = next.store.findAll('articles');
    expect([one.title, one.body.length, two.title, two.body]).toEqual([
      'One',
      2000,
      'Two',
      'Unsaved',
    ]);
    expect([titleIn(next, 10), titleIn(next, 59)?.length]).toEqual([undefined, 1000]);
  });

  it('a record whose copy has made way is stored again when it is edited', async () => {
    const { browser, storage, tab } = await filled();
    browser.setOnline(false);
    for (const id of [1, 10]) {
      await Object.assign(tab.store.find('articles', id), { body: 'y'.repeat(2000) }).save();
      storage.fill();
    }
    await tab.offline.close();
    expect(titleIn(await browser.open({ storage }), 10)).toHaveLength(1000);
  });

  it('an edit that is too large keeps out neither a small save nor a discard', async () => {
    const { browser, storage, tab } = await filled();
    browser.setOnline(false);
    await tab.store.destroy('tags', 1);
    tab.two.body = 'y'.repeat(100_000);
    await Object.assign(tab.one, { title: 'Small' }).save();
    await tab.offline.pending[0].discard();
    expect(tab.offline.error.code).toBe('storage');
    await tab.offline.close();
    browser.setOnline(true);
    await (await browser.open({ storage })).offline.flush();
    expect(browser.writes()).toEqual(['PATCH /articles/1']);
  });

  it('a save without an outbox does not leave the old value to the next start', async () => {
    const [browser, storage] = [createBrowser(), smallStorage()];
    const tab = await browser.openLoaded({ storage, outbox: false });
    storage.fill();
    await Object.assign(tab.one, { body: 'y'.repeat(50_000) }).save();
    await tab.offline.close();
    expect(titleIn(await browser.open({ storage }), 1)).toBeUndefined();
  });

  it('a create whose id cannot be stored is not repeated, nor is the update behind it', async () => {
    const [browser, storage] = [createBrowser(), smallStorage(true)];
    const tab = await browser.openLoaded({ storage });
    browser.setOnline(false);
    await tab.store.add('tags', { name: 'new' }).save();
    await Object.assign(tab.one, { title: 'Queued' }).save();
    browser.server.hold('POST').then((post) => storage.fill() ?? post.release());
    browser.setOnline(true);
    await tab.offline.flush();
    await tab.offline.flush();
    await tab.offline.close();
    storage.limit = undefined;
    const { offline } = await browser.open({ storage });
    await offline.flush();
    expect([browser.writes(), statuses(offline)]).toEqual([
      ['POST /tags', 'PATCH /articles/1'],
      ['create unconfirmed'],
    ]);
  });

  it('no copy is given up for a write that would not fit anyway', async () => {
    const { browser, storage, tab } = await filled();
    const before = storage.rows;
    browser.setOnline(false);
    tab.one.body = 'y'.repeat(100_000);
    await expect(tab.one.save()).rejects.toMatchObject({ code: 'storage' });
    expect([storage.rows, tab.one.$.isDirty]).toEqual([before, true]);
  });

  it('a queued create is sent, since copies make way for the note that it has left', async () => {
    const { browser, storage, tab } = await filled();
    browser.setOnline(false);
    await tab.store.add('articles', { title: 'New' }).save();
    storage.fill();
    browser.setOnline(true);
    await tab.offline.flush();
    expect([browser.writes(), statuses(tab.offline)]).toEqual([['POST /articles'], []]);
  });

  it.each([
    ['its record does not fit', false, false],
    ['nothing can be added', true, false],
    ['an unsaved edit is too large', false, true],
  ])(
    'a write that was sent is not sent again over a later one, where %s',
    async (_, isStrict, hasLargeEdit) => {
      const [browser, storage] = [createBrowser(), smallStorage(isStrict)];
      const tab = await browser.openLoaded({ storage });
      browser.server.update('articles', '1', { body: 'x'.repeat(50_000) });
      browser.setOnline(false);
      await Object.assign(tab.one, { title: 'Older' }).save();
      storage.fill(2000);
      if (hasLargeEdit) tab.two.body = 'x'.repeat(50_000);
      browser.setOnline(true);
      await tab.offline.flush();
      await Object.assign(tab.one, { title: 'Newer' }).save();
      await tab.offline.close();
      const next = await browser.open({ storage });
      await next.offline.flush();
      expect([browser.writes().length, browser.server.find('articles', '1').title]).toEqual([
        2,
        'Newer',
      ]);
      // The stored record is from before both, so it has gone too.
      expect(titleIn(next, 1)).toBeUndefined();
    },
  );
});

describe("another tab's prune", () => {
  const prune = async ({ store, offline }) => {
    store.sync({ data: [] }, { prune: true, type: 'articles' });
    await offline.flush();
  };
  const edit = async ({ store, offline }) => {
    store.find('articles', 1).body = 'Unsaved';
    await offline.flush();
  };

  it.each([
    ['that is stored', [edit, prune]],
    ['that is made afterwards', [prune, edit]],
  ])('leaves the record of an edit %s, and takes the rest', async (_, steps) => {
    const browser = createBrowser();
    const [pruner, editor] = [await browser.openLoaded(), await browser.open()];
    editor.page.isDeaf = true;
    for (const step of steps) await step(step === prune ? pruner : editor);
    editor.kill();
    const shown = (await browser.open()).store.findAll('articles');
    expect(shown.map(({ title, body }) => [title, body])).toEqual([['One', 'Unsaved']]);
  });

  it('leaves the record of an edit that was rolled back and made again', async () => {
    const browser = createBrowser();
    const [pruner, editor] = [await browser.openLoaded(), await browser.open()];
    await edit(editor);
    editor.store.find('articles', 1).$.rollback();
    await editor.offline.flush();
    await prune(pruner);
    await settle();
    await edit(editor);
    editor.kill();
    expect(titleIn(await browser.open(), 1)).toBe('One');
  });
});
