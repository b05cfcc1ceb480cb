import { attr, bearer, Collection, codec, createDraft, resource } from 'jsonapi-live';
import { persist } from 'jsonapi-live/offline';
import { autorun } from 'mobx';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { createBrowser, eventually, STORAGES, statuses } from '../../../test/support/offline';

const DAY = 24 * 60 * 60 * 1000;

const article = (id, attributes) => ({ type: 'articles', id: `${id}`, attributes });

async function restart(browser, tab, ...options) {
  await tab.offline.flush();
  tab.kill();
  return browser.open(...options);
}

describe.each(STORAGES)('persist, on %s', (kind) => {
  it('shows records and results after a restart, before any request', async () => {
    const browser = createBrowser(kind);
    const { store } = await restart(browser, await browser.openLoaded());
    const watch = store.query('articles').include('author', 'tags').watch({ maxAge: DAY });
    expect(watch.data.map(({ title }) => title)).toEqual(['One', 'Two']);
    expect(watch.data[0].author.fullName).toBe('Ada Lovelace');
    await store.fetchMany('articles', { include: ['author', 'tags'], maxAge: DAY });
    expect(browser.server.requests).toHaveLength(1);
    watch.dispose();
  });

  it('keeps the order of arrival, and what the store held beforehand', async () => {
    const browser = createBrowser(kind);
    const before = (store) => store.sync({ data: [9, 10, 2].map((id) => article(id, {})) });
    const first = await browser.open({}, { before });
    first.store.sync({ data: [article(1, {}), article(9, { title: 'Nine' })] });
    const { store } = await restart(browser, first);
    expect(store.findAll('articles').map(({ id }) => id)).toEqual(['9', '10', '2', '1']);
  });

  it('remembers that a write made a result stale, and that a later one is fresh', async () => {
    const browser = createBrowser(kind);
    const first = await browser.openLoaded();
    await first.store.add('articles', { title: 'Three' }).save();
    await first.store.fetchMany('articles');
    const { store } = await restart(browser, first);
    browser.server.requests.length = 0;
    await store.fetchMany('articles', { maxAge: DAY });
    expect(browser.server.requests).toEqual([]);
    const { data } = await store.fetchMany('articles', {
      include: ['author', 'tags'],
      maxAge: DAY,
    });
    expect(data).toHaveLength(3);
  });

  it.each(['before', 'after'])(
    'needs no fetch for a result that is hydrated %s it',
    async (when) => {
      const browser = createBrowser(kind);
      const server = await browser.open({ name: 'elsewhere' });
      await server.store.fetchMany('articles');
      const hydrate = (store) => store.hydrate(server.store.dehydrate());
      const { store } = await browser.open({}, when === 'before' ? { before: hydrate } : {});
      if (when === 'after') hydrate(store);
      const watch = store.query('articles').watch();
      expect([watch.data.length, watch.isFetching]).toEqual([2, false]);
    },
  );

  it('never restores over newer data', async () => {
    const browser = createBrowser(kind);
    const before = (store) => {
      store.sync({ data: article(1, { title: 'Newer' }) });
      store.syncRemoval({ type: 'articles', id: '2' });
    };
    const { store } = await restart(browser, await browser.openLoaded(), {}, { before });
    expect(store.findAll('articles')).toMatchObject([{ title: 'Newer', status: 'draft' }]);
  });

  it('writes only what changed, a burst as one transaction', async () => {
    const browser = createBrowser(kind);
    const { store, offline } = await browser.open();
    const document = { data: Array.from({ length: 200 }, (_, id) => article(id, { title: 'a' })) };
    const written = async (change) => {
      browser.transactions.length = 0;
      change();
      await offline.flush();
      return browser.transactions.map((keys) => keys.length);
    };
    expect(await written(() => store.sync(document))).toEqual([200]);
    expect(await written(() => store.sync(document))).toEqual([]);
    expect(await written(() => store.sync({ data: article(7, { title: 'b' }) }))).toEqual([1]);
    const type = () => {
      for (const title of ['c', 'cd', 'cde']) store.find('articles', '8').title = title;
    };
    expect(await written(type)).toEqual([1]);
    expect(browser.transactions[0][0]).toMatch(/^edits/);
  });

  it('restores unsaved edits of every kind, as unsaved', async () => {
    const browser = createBrowser(kind);
    const first = await browser.openLoaded();
    const tags = ['b', 'a'].map((name) => first.store.add('tags', { name }));
    first.one.$.update({ title: 'Edited', publishedAt: new Date(5), author: null, tags });
    first.one.tags.reverse();
    first.one.keywords.push('x');
    first.two.$.markForRemoval();
    createDraft(first.store).edit(first.one).body = 'In a draft';
    const { changes } = first.one.$;

    const { store } = await restart(browser, await restart(browser, first));
    const [one, two] = store.findAll('articles');
    expect(one.$.changes).toEqual(changes);
    expect([one.body, two.$.isMarkedForRemoval]).toEqual(['', true]);
    expect(store.findAll('tags').map((tag) => [tag.name, tag.articles[0]])).toEqual([
      ['b', one],
      ['a', one],
    ]);
    expect(browser.writes()).toEqual([]);
    expect((await store.saveAll()).every(({ ok }) => ok)).toBe(true);
    expect(browser.server.findAll('articles')).toMatchObject([{ title: 'Edited', author: null }]);
  });

  it('forgets an edit that was rolled back or saved', async () => {
    const browser = createBrowser(kind);
    const { offline, one, two } = await browser.openLoaded({ outbox: false });
    one.title = two.title = 'Edited';
    await offline.flush();
    one.$.rollback();
    await two.save();
    await offline.flush();
    expect([...(await browser.rows()).keys()].filter((key) => /^edits/.test(key))).toEqual([]);
  });

  it('shows a conflict with what the server got while the page was closed', async () => {
    const browser = createBrowser(kind);
    const first = await browser.openLoaded();
    first.one.title = 'Mine';
    browser.server.update('articles', '1', { title: 'Theirs' });
    const { store } = await restart(browser, first);
    const { data } = await store.fetch('articles', '1');
    expect(data.$.conflicts).toEqual({ title: { base: 'One', mine: 'Mine', theirs: 'Theirs' } });
  });

  it('restores values that are not JSON, invalid ones too', async () => {
    class Money {
      constructor(readonly cents) {}
    }
    const money = codec({ decode: (wire) => new Money(wire), encode: ({ cents }) => cents });
    const resources = [
      resource('things', {
        price: attr(money),
        count: attr.integer(),
        at: attr.date(),
        any: attr.json(),
      }),
    ];
    const browser = createBrowser(kind, { resources, data: {} });
    const first = await browser.open();
    const any = { list: ['date', undefined, Number.NaN, 1n], map: new Map([[1, new Set([2])]]) };
    const values = { price: new Money(5), count: '12x', at: new Date(Number.NaN), any };
    first.store.add('things', values);
    const { store } = await restart(browser, first);
    const [thing] = store.findAll('things');
    expect(thing.$.snapshot).toMatchObject(values);
    expect([thing.price instanceof Money, first.warnings]).toEqual([true, []]);
  });

  it('works without a schema and with any name, and warns of what it cannot store', async () => {
    const browser = createBrowser(kind);
    const first = await browser.open({}, { resources: undefined });
    first.store.sync(
      '{"data":{"type":"a/b","id":"\\uffff\\"","attributes":{"__proto__":{"x":1}}}}',
    );
    const [odd] = first.store.findAll('a/b');
    const note = first.store.add('notes', { about: odd, all: [odd], file: new Blob(['x']) });
    note.$.set('__proto__', JSON.parse('{"__proto__":2}'));
    const { store } = await restart(browser, first, {}, { resources: undefined });
    const [restored] = store.findAll('notes');
    expect([restored.about.$.get('__proto__'), restored.all.length]).toEqual([{ x: 1 }, 1]);
    expect(JSON.stringify(restored.$.get('__proto__'))).toBe('{"__proto__":2}');
    expect(first.warnings).toEqual([
      expect.stringMatching(/"file" holds a value that cannot be stored/),
    ]);
  });

  it('without an outbox, fails offline, and never repeats a create that a kill cut short', async () => {
    const browser = createBrowser(kind);
    const first = await browser.openLoaded({ outbox: undefined });
    browser.setOnline(false);
    first.one.title = 'Edited';
    await expect(first.one.save()).rejects.toMatchObject({ code: 'network' });
    browser.setOnline(true);
    const held = browser.server.hold('POST');
    first.store.add('tags', { name: 'new' }).save();
    (await held).handle();
    first.kill();

    const { store } = await browser.open({ outbox: undefined });
    const outcomes = await store.saveAll();
    expect(outcomes.map(({ error }) => error?.code)).toEqual([undefined, 'unconfirmed']);
    expect(browser.server.findAll('tags')).toHaveLength(2);
  });

  it('keeps on disk what gc frees, and deletes what is evicted', async () => {
    const browser = createBrowser(kind);
    const first = await browser.openLoaded();
    first.store.evict(first.two);
    first.store.sync({ data: article(3, { title: 'Three' }) });
    expect(first.store.gc()).toBe(3);
    first.store.sync({ data: article(1, { body: 'Sparse' }) });
    const { store } = await restart(browser, first);
    expect(store.findAll('articles')).toMatchObject([
      { title: 'One', body: 'Sparse' },
      { title: 'Three' },
    ]);
  });

  it('holds on to nothing that gc has dropped', async () => {
    const { store, offline } = await createBrowser(kind).open();
    const use = async () => {
      const saved = await store.add('articles', { title: 'Three' }).save();
      const [fetched] = (await store.fetchMany('articles')).data;
      fetched.title = 'Edited';
      await fetched.save();
      return [saved, fetched].map((record) => new WeakRef(record));
    };
    const records = await use();
    await offline.flush();
    store.gc();
    await eventually(() => {
      globalThis.gc();
      expect(records.filter((record) => record.deref()).length).toBe(0);
    });
  });

  it('drops server data past maxAge, but none that is edited or was fetched since', async () => {
    const browser = createBrowser(kind);
    const first = await browser.openLoaded();
    first.store.sync({ data: article(3, { title: 'Three' }) }).title = 'Edited';
    await first.offline.flush();
    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 2 * DAY });
    onTestFinished(() => void vi.useRealTimers());
    await first.store.fetch('articles', '2');
    const { store, offline } = await restart(browser, first, { maxAge: DAY });
    await offline.flush();
    expect(store.findAll('articles').map(({ title }) => title)).toEqual(['Two', 'Edited']);
    expect([...(await browser.rows()).keys()].filter((key) => /^re/.test(key))).toHaveLength(3);
  });

  it('keeps languages apart', async () => {
    const browser = createBrowser(kind);
    const first = await browser.openLoaded({}, { locale: 'en' });
    const { store } = await restart(browser, first, {}, { locale: 'fr' });
    expect(store.findAll('articles')).toEqual([]);
  });

  it('stops at close, and can start again on the same store', async () => {
    const browser = createBrowser(kind);
    const { store, offline, one } = await browser.openLoaded();
    await expect(persist(store, { name: 'test' })).rejects.toThrow(/persisted already/);
    browser.setOnline(false);
    const made = await store.add('articles', { title: 'Three' }).save();
    one.title = 'Unsaved';
    await offline.close();
    browser.setOnline(true);
    made.title = 'Edited';
    await expect(made.save()).rejects.toThrow(/storage is closed/);

    const again = await persist(store, { name: 'test', storage: browser.storage });
    await again.flush();
    expect(browser.server.findAll('articles').map(({ title }) => title)).toEqual([
      'One',
      'Two',
      'Three',
    ]);
    expect([made.id, made.title, one.title]).toEqual(['3', 'Edited', 'Unsaved']);
    await again.close();
  });

  describe('forgets a user', () => {
    it.each(['reset', 'clear', 'close and clear'])('after %s', async (how) => {
      const browser = createBrowser(kind);
      const { store, offline, one, two } = await browser.openLoaded();
      browser.setOnline(false);
      one.title = 'Queued';
      await one.save();
      two.title = 'Unsaved';
      if (how === 'close and clear') await offline.close();
      if (how === 'reset') store.reset();
      await (how === 'reset' ? offline.flush() : offline.clear());
      browser.setOnline(true);
      await offline.flush();
      expect([...(await browser.rows()).keys()]).toEqual(['head']);
      expect([offline.pending, store.findAll('articles'), browser.writes()]).toEqual([[], [], []]);
    });

    it('whose write is in flight, and keeps the next one', async () => {
      const browser = createBrowser(kind);
      const first = await browser.openLoaded();
      const held = browser.server.hold('PATCH');
      first.one.title = 'Edited';
      const saving = first.one.save().catch(({ code }) => code);
      await held;
      first.store.reset();
      first.store.sync({ data: article(5, { title: 'Next' }) });
      expect(await saving).toBe('aborted');
      const { store, offline } = await restart(browser, first);
      expect([store.findAll('articles').map(({ id }) => id), offline.pending]).toEqual([['5'], []]);
    });

    it.each([0, 3, 12])('who leaves %i ticks into the restoring', async (ticks) => {
      const browser = createBrowser(kind);
      await (await browser.openLoaded()).offline.close();
      const store = new Collection();
      const opening = persist(store, { name: 'test', storage: browser.storage });
      for (let tick = 0; tick < ticks; tick++) await null;
      store.reset();
      await (await opening).close();
      expect([store.findAll('articles'), [...(await browser.rows()).keys()]]).toEqual([
        [],
        ['head'],
      ]);
    });
  });

  describe('stores no credential', () => {
    const stored = async (browser) => JSON.stringify([...(await browser.rows())]);

    it('of a request, and sends those of the moment', async () => {
      const browser = createBrowser(kind);
      const auth = (token) => ({ auth: bearer({ token: () => token }) });
      const first = await browser.openLoaded({ outbox: { headers: ['X-Tenant'] } }, auth('hush-1'));
      await first.store.fetchMany('tags', { headers: { 'x-api-key': 'hush-2' } });
      await first.store.request('tags?accessToken=hush-3');
      const links = { self: '/articles/9?signature=hush-4' };
      first.store.sync({ data: { ...article(9, {}), links, meta: { token: 'hush-5' } } });
      browser.setOnline(false);
      first.one.title = 'Edited';
      await first.one.save({
        headers: { 'x-session': 'hush-6', 'x-tenant': 'a', 'accept-language': 'fr' },
        params: { apiKey: 'hush-7' },
        context: { user: 'hush-8' },
        meta: { password: 'hush-9', note: 'kept' },
      });
      const { offline } = await restart(browser, first, {}, auth('renewed'));
      expect(await stored(browser)).not.toMatch(/hush/);

      browser.setOnline(true);
      await offline.flush();
      const { headers, body } = browser.server.requests.at(-1);
      expect(
        ['authorization', 'x-tenant', 'accept-language'].map((name) => headers.get(name)),
      ).toEqual(['Bearer renewed', 'a', 'fr']);
      expect(body.meta).toEqual({ note: 'kept' });
    });

    it("though the page that queued a write still sends the write's own", async () => {
      const browser = createBrowser(kind);
      const { offline, one } = await browser.openLoaded();
      browser.setOnline(false);
      await one.remove({ headers: { 'x-session': 'hush' } });
      browser.setOnline(true);
      await offline.flush();
      expect(browser.server.requests.at(-1).headers.get('x-session')).toBe('hush');
    });

    it('in a field, and queues no write that has one', async () => {
      const browser = createBrowser(kind);
      const options = { omit: { logins: true, users: ['pin'] }, keep: { users: ['gameToken'] } };
      const { store, offline } = await browser.open(options, { resources: undefined });
      const attributes = { name: 'Ada', api_key: 'hush', pin: 'hush', gameToken: 'hat' };
      const user = store.sync({
        data: { type: 'users', id: '1', attributes },
        included: [{ type: 'logins', id: 'hush' }],
      });
      user.passwordConfirmation = 'hush';
      browser.setOnline(false);
      await expect(user.save()).rejects.toMatchObject({ code: 'network' });
      await offline.flush();
      expect(await stored(browser)).not.toMatch(/hush/);
      expect(await stored(browser)).toMatch(/Ada.*hat/);
    });
  });

  describe('on a full disk', () => {
    it('warns once, goes on in memory, and stores edits when there is room', async () => {
      const browser = createBrowser(kind);
      const first = await browser.openLoaded();
      const { offline, one, two, warnings } = first;
      const errors = [];
      autorun(() => errors.push(offline.error?.code));
      const rows = await browser.rows();
      browser.isFull = () => true;
      one.title = 'Unsaved';
      two.title = 'Saved';
      await two.save();
      await offline.flush();
      expect(await browser.rows()).toEqual(rows);
      expect(warnings).toEqual([expect.stringMatching(/the disk is full/)]);

      browser.isFull = undefined;
      const { store } = await restart(browser, first);
      expect(store.findAll('articles').map(({ title }) => title)).toEqual(['Unsaved', 'Saved']);
      expect([errors, browser.writes()]).toEqual([
        [undefined, 'storage', undefined],
        ['PATCH /articles/2'],
      ]);
    });

    it('gives up server data before it gives up an edit', async () => {
      const browser = createBrowser(kind);
      const first = await browser.openLoaded();
      browser.isFull = (rows) => rows.size > 3;
      first.store.sync({ data: [3, 4, 5, 6].map((id) => article(id, {})) });
      first.one.title = 'Unsaved';
      const { store } = await restart(browser, first);
      expect(store.findAll('articles').map(({ title }) => title)).toEqual(['Unsaved', 'Two']);
    });

    it('rejects a write that can be neither sent nor stored, and keeps its edits', async () => {
      const browser = createBrowser(kind);
      const { offline, one } = await browser.openLoaded();
      browser.setOnline(false);
      one.title = 'Queued';
      await one.save();
      browser.isFull = () => true;
      one.title = 'One';
      await expect(one.save()).rejects.toMatchObject({ code: 'storage' });
      expect([one.title, one.$.isDirty, statuses(offline)]).toEqual([
        'One',
        true,
        ['update waiting'],
      ]);
    });

    it('still sends what is queued', async () => {
      const browser = createBrowser(kind);
      const { offline, one, two } = await browser.openLoaded();
      browser.setOnline(false);
      await one.remove();
      await two.remove();
      browser.isFull = () => true;
      browser.setOnline(true);
      await eventually(() => expect(offline.pending).toEqual([]));
      expect(browser.writes()).toEqual(['DELETE /articles/1', 'DELETE /articles/2']);
    });
  });

  it('leaves damaged rows where they are, and restores the rest', async () => {
    const browser = createBrowser(kind);
    await (await browser.openLoaded()).offline.close();
    const damaged = {
      'record/["articles","1"]':
        '{"type":"articles","id":"1","stamp":1,"order":[1,1],"relationships":7}',
      'record/x': '{"type":"art',
      'result/x': '{"key":"x"}',
      'edits/gone/1': '{"tab":"gone","stamp":1,"record":{"type":"tags","lid":"x"},"edits":[null]}',
      'write/x': '[]',
      'id/x': 'null',
    };
    await browser.put(damaged);
    const { store, offline, warnings } = await browser.open();
    await offline.flush();
    expect(store.findAll('articles').map(({ title }) => title)).toEqual(['Two']);
    expect(warnings).toEqual([expect.stringMatching(/6 damaged/)]);
    expect(Object.fromEntries(await browser.rows())).toMatchObject(damaged);
  });

  it.each(['before', 'while'])(
    'leaves alone what a newer version wrote %s it runs',
    async (when) => {
      const browser = createBrowser(kind);
      const first = await browser.openLoaded();
      const head = JSON.parse((await browser.rows()).get('head'));
      await browser.put({ head: JSON.stringify({ ...head, version: 99 }) });
      const rows = await browser.rows();
      const { store, offline, warnings } = when === 'before' ? await browser.open() : first;
      await store.fetchMany('tags');
      await offline.flush();
      expect((await store.add('tags', { name: 'new' }).save()).id).toBe('2');
      await offline.flush();
      expect(warnings).toEqual([expect.stringMatching(/newer version/)]);
      expect(await browser.rows()).toEqual(rows);
      await offline.clear();
      expect([...(await browser.rows()).keys()]).toEqual(['head']);
    },
  );
});

it.each([
  [undefined, { name: 'a' }, /takes a Collection/],
  [new Collection(), undefined, /takes a Collection/],
  [new Collection(), {}, /needs a name/],
  [new Collection(), { name: 'a', maxAge: '1 day' }, /maxAge/],
  [new Collection(), { name: 'a', omit: ['users'] }, /omit and keep/],
  [new Collection(), { name: 'a', outbox: { headers: 'x-tenant' } }, /outbox.headers/],
])('refuses bad arguments: %#', async (store, options, message) => {
  await expect(persist(store, options)).rejects.toThrow(message);
});
