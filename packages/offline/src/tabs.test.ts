import { Collection } from 'jsonapi-live';
import { persist } from 'jsonapi-live/offline';
import { describe, expect, it } from 'vitest';
import { createBrowser, eventually, STORAGES, statuses } from '../../../test/support/offline';

describe.each(STORAGES)('tabs, on %s', (kind) => {
  async function twoTabs() {
    const browser = createBrowser(kind);
    const a = await browser.openLoaded();
    const b = await browser.open();
    const [one, two] = b.store.findAll('articles');
    return { browser, server: browser.server, a, b: { ...b, one, two } };
  }

  it('share server data and deletions, and write neither back', async () => {
    const { browser, server, a, b } = await twoTabs();
    server.update('articles', '1', { title: 'Changed' });
    await a.one.$.reload();
    await a.two.remove();
    await a.offline.flush();
    browser.transactions.length = 0;
    await eventually(() => expect([b.one.title, b.two.$.isRemoved]).toEqual(['Changed', true]));
    await b.offline.flush();
    expect(browser.transactions).toEqual([]);
  });

  it('reload a watched list when another tab creates a record', async () => {
    const { a, b } = await twoTabs();
    const watch = b.store.query('articles').watch();
    await eventually(() => expect(watch.isFetching).toBe(false));
    await a.store.add('articles', { title: 'Three' }).save();
    await eventually(() => expect(watch.data).toHaveLength(3));
    watch.dispose();
  });

  it('do not overwrite newer rows with what they knew before', async () => {
    const { browser, server, a, b } = await twoTabs();
    b.page.isDeaf = true;
    server.update('articles', '1', { title: 'Newer' });
    await a.one.$.reload();
    await a.two.remove();
    await a.offline.flush();
    b.store.sync({ data: { type: 'articles', id: '1', attributes: { body: 'Added' } } });
    await b.offline.flush();
    const { store } = await browser.open();
    expect(store.findAll('articles')).toMatchObject([{ title: 'Newer', body: 'Added' }]);
  });

  it('show one outbox, and send each write once', async () => {
    const { browser, server, a, b } = await twoTabs();
    browser.setOnline(false);
    const article = await a.store.add('articles', { title: 'Three' }).save();
    await eventually(() => expect(b.offline.pending).toHaveLength(1));
    const copy = b.offline.pending[0].record;
    await b.store.add('comments', { body: 'First', article: copy }).save();
    copy.body = 'Unsaved';
    browser.setOnline(true);
    await Promise.all([a.offline.flush(), b.offline.flush()]);
    await eventually(() => expect([a.offline.pending, b.offline.pending]).toEqual([[], []]));
    expect(browser.writes()).toEqual(['POST /articles', 'POST /comments']);
    expect(server.find('comments', '1').article.id).toBe('3');
    expect([article.id, copy.id, copy.body, article.body]).toEqual(['3', '3', 'Unsaved', '']);
    expect(b.store.findAll('articles')).toHaveLength(3);
  });

  it('send what follows a write that they never heard of', async () => {
    const { browser, server, a, b } = await twoTabs();
    browser.setOnline(false);
    b.page.isDeaf = true;
    for (const title of ['Away', 'One']) {
      a.one.title = title;
      await a.one.save();
    }
    server.hold('PATCH').then((first) => {
      server.hold('PATCH').then((second) => second.drop());
      first.release();
    });
    browser.setOnline(true, { silently: true });
    await a.offline.flush();
    a.kill();
    await b.offline.flush();
    expect([server.find('articles', '1').title, b.offline.pending]).toEqual(['One', []]);
  });

  it('send a link whose new target they heard of only after the link', async () => {
    const { browser, server, a, b } = await twoTabs();
    const c = await browser.open();
    browser.setOnline(false);
    c.page.isDeaf = true;
    await a.store.add('people', { firstName: 'Mary', lastName: 'Somerville' }).save();
    await eventually(() => expect(b.offline.pending).toHaveLength(1));
    c.page.isDeaf = false;
    b.one.author = b.offline.pending[0].record;
    await b.one.save();
    await eventually(() => expect(c.offline.pending).not.toEqual([]));
    for (const tab of [a, b]) tab.kill();
    browser.setOnline(true);
    await c.offline.flush();
    expect(server.find('articles', '1').author.id).toBe('2');
  });

  it('take over when the one that drains closes', async () => {
    const { browser, server, a, b } = await twoTabs();
    browser.setOnline(false);
    a.one.title = a.two.title = 'Edited';
    await a.store.saveAll();
    await eventually(() => expect(b.offline.pending).toHaveLength(2));
    // Either tab might send first, unless this one has finished its look at the outbox.
    await b.offline.flush();
    const held = server.hold('PATCH');
    browser.setOnline(true, { silently: true });
    a.offline.flush();
    await held;
    await eventually(() =>
      expect(statuses(b.offline)).toEqual(['update sending', 'update waiting']),
    );
    expect(browser.writes()).toHaveLength(1);
    a.kill();
    await eventually(() => expect(b.offline.pending).toEqual([]));
    expect(server.findAll('articles').map(({ title }) => title)).toEqual(['Edited', 'Edited']);
  });

  it("keep an unsaved edit above another tab's write, queued or sent", async () => {
    const { browser, a, b } = await twoTabs();
    b.one.title = 'Unsaved';
    browser.setOnline(false);
    a.one.title = 'Saved';
    await a.one.save();
    await eventually(() => expect(b.one.$.isQueued).toBe(true));
    expect([a.one.title, b.one.title]).toEqual(['Saved', 'Unsaved']);
    browser.setOnline(true, { silently: true });
    await b.offline.flush();
    expect(b.one.$.conflicts).toEqual({ title: { base: 'One', mine: 'Unsaved', theirs: 'Saved' } });
  });

  it("leave an open tab's unsaved edits alone, and recover a closed one's once", async () => {
    const { browser, a, b } = await twoTabs();
    a.one.title = 'In a';
    a.store.add('tags', { name: 'In a' });
    b.two.title = 'In b';
    await Promise.all([a.offline.flush(), b.offline.flush()]);
    const dirty = ({ store }) =>
      [...store.findAll('articles'), ...store.findAll('tags')].filter(({ $ }) => $.isDirty).length;
    expect(dirty(await browser.open())).toBe(0);
    a.kill();
    const heirs = await Promise.all([browser.open(), browser.open()]);
    expect(heirs.map(dirty).sort()).toEqual([0, 2]);
    expect(dirty(b)).toBe(1);
  });

  it('recover rival edits of one field in a tab each', async () => {
    const { browser, a, b } = await twoTabs();
    a.one.title = 'In a';
    b.one.title = 'In b';
    for (const tab of [a, b]) await tab.offline.flush().then(tab.kill);
    const titles = [];
    for (const _ of [1, 2, 3])
      titles.push((await browser.open()).store.find('articles', '1').title);
    expect(titles.sort()).toEqual(['In a', 'In b', 'One']);
  });

  describe('with a write that another tab had refused', () => {
    async function refused() {
      const tabs = await twoTabs();
      const { browser, server, a, b } = tabs;
      browser.setOnline(false);
      a.one.title = 'Taken';
      await a.one.save();
      await eventually(() => expect(b.offline.pending).toHaveLength(1));
      server.hold('PATCH').then((patch) => patch.fail(422));
      browser.setOnline(true, { silently: true });
      await b.offline.flush();
      await eventually(() => expect([a.one.$.isDirty, b.one.title]).toEqual([true, 'One']));
      return tabs;
    }

    it('give the edits and errors to the tab that made it', async () => {
      const { a, b } = await refused();
      expect([a.one.$.errors.length, b.one.$.errors.length]).toEqual([1, 0]);
      expect(statuses(b.offline)).toEqual(['update refused']);
    });

    it.each(['open', 'closed'])('retry it from anywhere, its own tab being %s', async (state) => {
      const { server, a, b } = await refused();
      if (state === 'closed') a.kill();
      await b.offline.pending[0].retry();
      await eventually(() => expect(b.offline.pending).toEqual([]));
      await eventually(() => expect(server.find('articles', '1').title).toBe('Taken'));
    });

    it('discard it from anywhere', async () => {
      const { a, b } = await refused();
      await b.offline.pending[0].discard();
      await eventually(() => expect([a.one.title, b.offline.pending]).toEqual(['One', []]));
    });
  });

  it('are all reset by a reset in one', async () => {
    const { browser, a, b } = await twoTabs();
    b.one.title = 'Unsaved';
    a.store.reset();
    await eventually(() => expect(b.store.findAll('articles')).toEqual([]));
    await a.store.fetchMany('tags');
    await eventually(() => expect(b.store.findAll('tags')).toHaveLength(1));
    expect(JSON.stringify([...(await browser.rows())])).not.toMatch(/Unsaved|Lovelace/);
  });

  it('cannot write the old user back after missing a reset', async () => {
    const { browser, a, b } = await twoTabs();
    b.page.isDeaf = true;
    await a.offline.clear();
    b.one.title = 'Saved';
    await expect(b.one.save()).rejects.toMatchObject({ code: 'aborted' });
    await b.offline.flush();
    expect([[...(await browser.rows()).keys()], browser.writes()]).toEqual([['head'], []]);
  });
});

it('shares data and sends a create once where there are no Web Locks', async () => {
  const { server, setOnline } = createBrowser('IndexedDB');
  const open = async () => {
    const store = new Collection({ baseUrl: server.baseUrl, fetch: server.fetch, onWarning() {} });
    return { store, offline: await persist(store, { name: 'no locks', outbox: true }) };
  };
  const [a, b] = [await open(), await open()];
  setOnline(false);
  await a.store.add('tags', { name: 'new' }).save();
  await eventually(() => expect(b.offline.pending).toHaveLength(1));
  setOnline(true);
  await eventually(() => expect([a.offline.pending, b.offline.pending]).toEqual([[], []]));
  expect([server.findAll('tags').length, b.store.find('tags', '2').name]).toEqual([2, 'new']);
  await Promise.all([a.offline.close(), b.offline.close()]);
});
