import { attr, DocumentError, hasOne, ResponseError, resource } from 'jsonapi-live';
import { generic } from 'jsonapi-live/dialects';
import { describe, expect, it } from 'vitest';
import {
  blogStore,
  cannedStore,
  idsOf,
  ref,
  row,
  settle,
  watchValues,
} from '../../../../test/support/blog-store';

describe('fetch and fetchMany', () => {
  it('give live records, and tell what the response said', async () => {
    const { store, sent } = blogStore();
    const page = await store.fetchMany('articles', {
      include: ['author', 'tags'],
      sort: '-views',
      filter: { views: { lte: 100 } },
      page: { size: 4 },
    });
    expect(sent()).toEqual([
      '/articles?filter[views][lte]=100&include=author,tags&page[size]=4&sort=-views',
    ]);
    expect(idsOf(page.data)).toBe('10,9,8,7');
    expect(page.data[0]).toBe(store.find('articles', 10));
    expect(page).toMatchObject({ status: 200, total: 10, pageCount: 3, pageSize: 4 });
    expect(page.duration).toBeGreaterThan(0);
    expect(page.headers.get('content-type')).toContain('vnd.api+json');
    expect(page.document.data[0].attributes.views).toBe(100);
    expect(page.includedOf('people').map(({ type }) => type)).toEqual(Array(3).fill('people'));
    expect(page.included).toHaveLength(6);
  });

  it('wake a reader once for a response', async () => {
    const { store } = blogStore();
    const seen = watchValues(() => store.find('articles', 1)?.author?.firstName);
    await store.fetch('articles', 1, { include: 'author' });
    expect(seen).toEqual([undefined, 'Ada']);
  });

  it('give the shape that was asked for, whatever the server sends', async () => {
    const { store } = cannedStore({
      '/a': { data: null },
      '/b': { data: row('b', 1) },
      '/c/1': { data: [row('c', 1)] },
      '/c/2': { data: null },
    });
    expect((await store.fetchMany('a')).data).toEqual([]);
    expect(idsOf((await store.fetchMany('b')).data)).toBe('1');
    expect((await store.fetch('c', 1)).data.id).toBe('1');
    expect((await store.fetch('c', 2)).data).toBeNull();
  });

  it('keep an id as one step of the path', async () => {
    const { store, requests } = cannedStore({});
    await expect(store.fetch('a', '../b?c=%20#d')).rejects.toBeInstanceOf(ResponseError);
    expect(requests[0].url).toBe('https://api.example.com/a/..%2Fb%3Fc%3D%2520%23d');
    for (const id of ['..', '', undefined, {}]) {
      await expect(store.fetch('a', id)).rejects.toMatchObject({ name: 'JsonApiError' });
    }
    expect(requests).toHaveLength(1);
  });

  it('read a type that is named relationships', async () => {
    const { store } = cannedStore({ '/relationships/1': { data: ref('relationships', 1) } });
    expect((await store.fetch('relationships', 1)).data.id).toBe('1');
  });

  it.each([
    ['an HTML page', () => new Response('<html>', { status: 502 }), 502],
    ['cut JSON', () => new Response('{"data":['), 200],
    ['no body', () => new Response(null, { status: 204 }), 204],
    ['no data', { meta: {} }, 200],
    ['errors under a 200', { errors: 'no' }, 200],
    ['a resource with no id', { data: [row('a', 1), { type: 'a' }] }, 200],
  ])('fail on %s with an error that names the request', async (_, answer, status) => {
    const { store } = cannedStore({ '/a?token=hush': answer });
    const error = await store.fetchMany('a', { params: { token: 'hush' } }).catch((e) => e);
    expect(error instanceof DocumentError || error instanceof ResponseError).toBe(true);
    expect(error.message).toContain('GET https://api.example.com/a?token=***');
    expect(error.message).toContain(`${status}`);
    expect(store.findAll('a')).toEqual([]);
  });

  it('leave the store alone with sync: false, on later pages too', async () => {
    const { store } = blogStore({ gcDelay: 0 });
    const changes = [];
    store.subscribe((set) => changes.push(set));
    const page = await store.fetchMany('articles', {
      include: 'author',
      page: { size: 5 },
      sync: false,
    });
    const next = await page.next;
    await new Promise((resolve) => setTimeout(resolve, 1));
    expect([page.data[0].author.firstName, next.data.length]).toEqual(['Ada', 5]);
    expect([store.findAll('articles'), changes, store.dehydrate().results]).toEqual([[], [], []]);
  });

  it('send the locale as Accept-Language, unless a header names another', async () => {
    const languageOf = async (options, headers) => {
      const { store, server } = blogStore({ locale: 'fr', ...options });
      await store.fetch('tags', 1, { headers });
      return server.requests[0].headers.get('accept-language');
    };
    expect(await languageOf()).toBe('fr');
    expect(await languageOf({ headers: { 'Accept-Language': 'de' } })).toBe('de');
    expect(await languageOf({}, { 'accept-language': 'it' })).toBe('it');
  });

  it('report each try as events, until the listener is disposed', async () => {
    const { store, server } = blogStore({ retry: { delay: 0 } });
    const events = [];
    const stops = ['request', 'response', 'retry'].map((name) =>
      store.on(name, ({ status }) => events.push(`${name} ${status ?? ''}`.trim())),
    );
    server.hold().then((exchange) => exchange.fail(503));
    await store.fetch('tags', 1);
    for (const stop of stops) stop();
    await store.fetch('tags', 1);
    expect(events).toEqual(['request', 'response 503', 'retry 503', 'request', 'response 200']);
  });
});

describe('request', () => {
  it('takes a path below the root, a path with the root, or a whole URL', async () => {
    const { store, sent } = cannedStore(
      { '/v1/top?lang=fr': { data: [row('a', 1)] }, '/v1/top': { data: [] } },
      {
        baseUrl: 'https://api.example.com/v1',
        locale: 'fr',
        dialect: generic({ localeIn: { param: 'lang' } }),
      },
    );
    for (const url of ['top', '/top', '/v1/top', 'https://api.example.com/v1/top']) {
      await store.request(url);
    }
    expect(sent()).toEqual(['/v1/top?lang=fr', '/v1/top?lang=fr', '/v1/top', '/v1/top']);
    expect(idsOf(store.findAll('a'))).toBe('1');
    await expect(store.request('https://other.example/top')).rejects.toThrow('trustedOrigins');
  });

  it('gives any JSON as the document of a write, or of a read with sync: false', async () => {
    const { store } = cannedStore({ '/stats': { data: { count: 3 } } });
    for (const options of [{ method: 'POST' }, { sync: false }]) {
      const { document, data } = await store.request('/stats', options);
      expect([document, data]).toEqual([{ data: { count: 3 } }, undefined]);
    }
    await expect(store.request('/stats')).rejects.toBeInstanceOf(DocumentError);
  });

  it('adds meta to the body of a write, and refuses a body that cannot hold it', async () => {
    const { store, requests } = cannedStore({ '/run': { meta: { ok: true } } });
    const options = { method: 'POST', meta: { why: 'x' } };
    expect((await store.request('/run', { ...options, body: { a: 1 } })).meta.ok).toBe(true);
    expect(await requests[0].json()).toEqual({ a: 1, meta: { why: 'x' } });
    await expect(store.request('/run', { ...options, body: 'text' })).rejects.toThrow('"meta"');
  });

  it("does not take a relationship's identifiers for records", async () => {
    const { store } = blogStore();
    const { document } = await store.request('/articles/1/relationships/tags');
    expect([document.data.length, store.findAll('tags')]).toEqual([2, []]);
  });
});

describe('custom endpoints', () => {
  it('post below a record, and merge the answer', async () => {
    const { store, requests } = cannedStore({
      '/a/1/publish': { data: row('a', 1, { isLive: true }) },
    });
    const record = store.sync({ data: row('a', 1) });
    await record.$.action('publish');
    expect([requests[0].method, record.isLive]).toEqual(['POST', true]);
    await expect(store.add('a').$.action('publish')).rejects.toThrow('Save it first');
  });

  it("add a call's options to those of the query", async () => {
    const path = '/a/archive?filter[x]=1&filter[y]=2';
    const { store, requests } = cannedStore({ [path]: { meta: {} } });
    const query = store.query('a').where({ x: 1 }).headers({ one: '1' });
    await query.action('archive', { filter: { y: 2 }, headers: { two: '2' } });
    expect(Object.fromEntries(requests[0].headers)).toMatchObject({ one: '1', two: '2' });
  });

  it.each([
    ['succeeds', () => new Response(null, { status: 204 }), 2],
    ['loses its answer', () => Promise.reject(new TypeError('reset')), 2],
    ['has an unreadable answer', { data: { type: 'a' } }, 2],
    ['is refused', () => new Response(null, { status: 422 }), 1],
  ])('reload what is watched unless nothing can have changed: one %s', async (_, answer, reads) => {
    const { store, sent } = cannedStore({ '/a': { data: [] }, '/a/run': answer });
    store.query('a').watch();
    await settle();
    await Promise.allSettled([store.query('a').action('run')]);
    await settle();
    expect(sent().filter((path) => path === '/a')).toHaveLength(reads);
  });

  it('do not bring back a record that was deleted meanwhile', async () => {
    const { store } = cannedStore({
      '/a/1/run': () => {
        store.syncRemoval(ref('a', 1));
        return { data: row('a', 1) };
      },
    });
    await store.sync({ data: row('a', 1) }).$.action('run');
    expect(store.find('a', 1)).toBeUndefined();
  });
});

describe('nested routes', () => {
  const resources = [
    resource('teams', {}),
    resource('boards', { team: hasOne('teams') }, { parent: 'team' }),
    resource('cards', { name: attr.string(), board: hasOne('boards') }, { parent: 'board' }),
  ];
  const card = (id, board) => row('cards', id, {}, { board: ref('boards', board) });

  it('go to any depth, from parents that are given or known', async () => {
    const { store, sent } = cannedStore({}, { resources });
    const board = store.sync({ data: row('boards', 2, {}, { team: ref('teams', 1) }) });
    const record = store.sync({ data: card(3, 2) });
    const cards = store.query('cards');
    await Promise.allSettled([
      cards.under(board).fetch(),
      cards.under(ref('teams', 8)).under(ref('boards', 9)).byId(7).fetch(),
      record.$.reload(),
      cards.byId(3).action('move'),
    ]);
    expect(sent()).toEqual([
      '/teams/1/boards/2/cards',
      '/teams/8/boards/9/cards/7',
      '/teams/1/boards/2/cards/3',
      '/teams/1/boards/2/cards/3/move',
    ]);
    expect(() => cards.under(store.add('boards')).url).toThrow('Save it first');
    expect(() => cards.under('2').url).toThrow('records or identifiers');
  });

  it('narrow a local view to the parent', () => {
    const { store } = cannedStore({}, { resources });
    store.sync({ data: [card(1, 1), card(2, 2)] });
    expect(idsOf(store.query('cards').under(ref('boards', 2)).local().records)).toBe('2');
  });
});
