import { attr, bearer, Collection, hasMany, resource } from 'jsonapi-live';
import { persist } from 'jsonapi-live/offline';
import { describe, expect, it } from 'vitest';
import { createBrowser, eventually, statuses } from '../../../../test/support/offline';
import { failureOf } from '../../../../test/support/scripted-api';

/** A tab with a queued edit to each article, behind a server whose answers `intercept` may replace. */
async function withTwoQueued(intercept, options?) {
  const browser = createBrowser();
  const middleware = [async (request, next) => intercept(request, browser.server) ?? next(request)];
  const tab = await browser.openLoaded(options, { middleware });
  browser.setOnline(false);
  tab.one.title = tab.two.title = 'Edited';
  await tab.store.saveAll();
  browser.setOnline(true, { silently: true });
  const titles = () => browser.server.findAll('articles').map(({ title }) => title);
  return { ...tab, browser, titles };
}

const status = (code, headers?) => new Response(null, { status: code, headers });

describe('the line', () => {
  it.each([503, 429, 401])('goes on past a write that always gets a %i', async (code) => {
    const { offline, titles } = await withTwoQueued(({ url, method }) =>
      method === 'PATCH' && url.endsWith('/1') ? status(code) : undefined,
    );
    for (const _ of [1, 2, 3]) await offline.flush();
    expect([titles(), statuses(offline)]).toEqual([['One', 'Edited'], ['update waiting']]);
  });

  it('keeps its order through a long outage', async () => {
    let isDown = true;
    const tried = new Set();
    const { browser, offline } = await withTwoQueued(({ url, method }) => {
      if (method === 'PATCH') tried.add(url.at(-1));
      return isDown && method !== 'GET' ? status(503) : undefined;
    });
    for (let count = 0; count < 8; count++) await offline.flush();
    expect([...tried]).toEqual(['1']);
    isDown = false;
    await offline.flush();
    expect(browser.writes()).toEqual(['PATCH /articles/1', 'PATCH /articles/2']);
  });

  it('waits at a sign-in page, and goes on after the login', async () => {
    let isSignedIn = false;
    const { offline, titles } = await withTwoQueued(({ method }) =>
      isSignedIn || method === 'GET' ? undefined : status(302, { location: '/sign-in' }),
    );
    await offline.flush();
    expect(statuses(offline)).toEqual(['update waiting', 'update waiting']);
    isSignedIn = true;
    await offline.flush();
    expect(titles()).toEqual(['Edited', 'Edited']);
  });
});

describe('an action', () => {
  it("has its record's queued writes sent first, and is not sent without them", async () => {
    const seen = [];
    let isBusy = true;
    const { one } = await withTwoQueued(({ url, method }, server) => {
      if (!url.endsWith('/publish')) return isBusy && method === 'PATCH' ? status(503) : undefined;
      seen.push(server.find('articles', '1').title);
      return status(204);
    });
    expect((await failureOf(one.$.action('publish'))).code).toBe('network');
    isBusy = false;
    await one.$.action('publish');
    expect(seen).toEqual(['Edited']);
  });
});

describe('a save goes after an older write', () => {
  it('that persist has yet to load', async () => {
    const { browser, offline, kill } = await withTwoQueued(() => {});
    await offline.close().then(kill);
    const other = new Collection({ baseUrl: browser.server.baseUrl, fetch: browser.server.fetch });
    const { data: one } = await other.fetch('articles', '1');
    const loading = persist(other, { name: 'test', storage: browser.storage, outbox: true });
    one.title = 'Newer';
    await one.save();
    await (await loading).flush();
    await (await loading).close();
    expect(browser.server.find('articles', '1').title).toBe('Newer');
  });

  it.each(['queued', 'in flight'])(
    'that is %s in a tab which it has not heard from',
    async (state) => {
      const browser = createBrowser();
      const [a, b] = [await browser.openLoaded(), await browser.open()];
      b.page.isDeaf = true;
      const held = browser.server.hold('PATCH');
      a.one.title = 'Older';
      const saving = a.one.save();
      const patch = await held;
      const lose = () => Promise.all([patch.drop(), saving]);
      if (state === 'queued') await lose();
      await Object.assign(b.store.find('articles', '1'), { title: 'Newer' }).save();
      if (state !== 'queued') await lose();
      await a.offline.flush();
      await eventually(() => expect(a.offline.pending).toEqual([]));
      expect(browser.server.find('articles', '1').title).toBe('Newer');
    },
  );
});

describe('a save whose token cannot be had', () => {
  const noNetwork = () => Promise.reject(new TypeError('Load failed'));

  it.each([
    ['is queued, for want of a network', () => ({ token: noNetwork }), true],
    [
      'is queued, when a refresh has no network',
      () => ({ token: 'old', refresh: noNetwork }),
      true,
    ],
    ['fails, for a bug', () => ({ token: () => undefined.token }), false],
  ])('%s', async (_, auth, isQueued) => {
    const browser = createBrowser();
    const { store } = await browser.open(
      {},
      { auth: bearer(auth()), fetch: async () => status(401) },
    );
    const tag = store.add('tags', { name: 'new' });
    await tag.save().catch(() => {});
    expect([tag.$.isQueued, tag.$.isDirty]).toEqual([isQueued, !isQueued]);
  });
});

it('repeats the very body that has left under a key', async () => {
  const browser = createBrowser();
  const options = { outbox: { idempotencyKey: true } };
  const first = await browser.openLoaded(options);
  browser.server.hold('POST').then((post) => post.handle().drop());
  await first.store.add('comments', { body: 'First', article: first.two }).save();
  first.store.syncRemoval({ type: 'articles', id: '2' });
  await first.offline.close();
  const { offline } = await browser.open(options);
  await offline.flush();
  expect([browser.server.findAll('comments').length, offline.pending]).toEqual([1, []]);
});

it('goes on past a failing write where HEAD gets no answer', async () => {
  const { offline, titles } = await withTwoQueued(({ url, method }) => {
    if (method === 'HEAD') throw new TypeError('Failed to fetch');
    return method === 'PATCH' && url.endsWith('/1') ? status(502) : undefined;
  });
  for (const _ of [1, 2, 3]) await offline.flush();
  expect(titles()).toEqual(['One', 'Edited']);
});

it('queues no write whose signal has fired', async () => {
  const browser = createBrowser();
  const { offline, one } = await browser.openLoaded();
  browser.setOnline(false);
  one.title = 'Edited';
  const { code } = await failureOf(one.save({ signal: AbortSignal.abort() }));
  expect([code, offline.pending, one.$.isDirty]).toEqual(['aborted', [], true]);
});

it('sends what a record owns before an action of that record', async () => {
  const resources = [
    resource('orders', { lines: hasMany('lines', { owned: true }) }),
    resource('lines', { text: attr.string() }),
  ];
  const data = { orders: [{ id: '1', lines: ['1'] }], lines: [{ id: '1', text: 'Old' }] };
  const browser = createBrowser('memory', { resources, data });
  const { store } = await browser.open();
  const order = (await store.fetch('orders', '1', { include: ['lines'] })).data;
  order.lines[0].text = 'New';
  browser.server.hold('PATCH').then((request) => request.fail(503));
  await order.save();
  await order.$.action('submit').catch(() => {});
  expect(browser.writes().slice(1)).toEqual(['PATCH /lines/1', 'POST /orders/1/submit']);
});
