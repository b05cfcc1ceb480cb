import { Collection } from 'jsonapi-live';
import { afterEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import {
  blogStore,
  cannedStore,
  idsOf,
  ref,
  resources,
  row,
  settle,
  watchValues,
} from '../../../../../test/support/blog-store';
import { fortuneDialect, jsonapiServerDialect } from '../../../../../test/support/dialects';
import { startFortune } from '../../../../../test/support/fortune';
import { startJsonapiServer } from '../../../../../test/support/jsonapi-server';

afterEach(() => vi.useRealTimers());

async function firstArticle(behaviour = { linkage: 'included' }) {
  const context = blogStore({}, behaviour);
  const { data: article } = await context.store.fetch('articles', 1);
  context.server.requests.length = 0;
  return { ...context, article, comments: article.$.relationship('comments') };
}

describe('load', () => {
  it('follows the link where the linkage is unknown, and shows its state', async () => {
    const { comments, sent } = await firstArticle();
    const states = watchValues(() => comments.state);
    expect(idsOf(await comments.load({ include: 'author' }))).toBe('1,2');
    expect(sent()).toEqual(['/articles/1/comments?include=author']);
    expect(states).toEqual(['unset', 'loading', 'set']);
  });

  it('asks only for the targets that it lacks', async () => {
    const { store, article, sent } = await firstArticle({});
    await store.fetch('tags', 1);
    expect(idsOf(await article.$.relationship('tags').load())).toBe('1,2');
    expect(sent()).toEqual(['/tags/1', '/tags/2']);
  });

  it('is good for a minute', async () => {
    vi.useFakeTimers({ toFake: ['Date'] });
    const { comments, sent } = await firstArticle();
    await comments.load();
    vi.advanceTimersByTime(59_000);
    await comments.load();
    expect(sent()).toHaveLength(1);
    vi.advanceTimersByTime(2000);
    await comments.load();
    expect(sent()).toHaveLength(2);
  });

  it.each([
    ['force', () => ({ force: true })],
    ['maxAge: 0', () => ({ maxAge: 0 })],
    ['invalidate', (store) => store.invalidate('comments')],
    [
      'an eviction',
      (store, article) => {
        store.evict(article);
        store.sync({ data: ref('articles', 1) });
      },
    ],
  ])('sees new members after %s', async (_, prepare) => {
    const { store, server, article, comments } = await firstArticle();
    await comments.load();
    server.add('comments', { id: '7', body: 'New', article: '1' });
    expect(idsOf(await comments.load(prepare(store, article)))).toBe('1,2,7');
  });

  it('sees the first member of an empty list after a write to its type', async () => {
    const { store, server } = blogStore({}, { linkage: 'included' });
    const comments = (await store.fetch('articles', 9)).data.$.relationship('comments');
    await comments.load();
    server.add('comments', { id: '7', body: 'New', article: '9' });
    await store.destroy('comments', 1);
    expect(idsOf(await comments.load())).toBe('7');
  });

  it('shows a failure until a later load succeeds', async () => {
    const { store, server, article } = await firstArticle({});
    const author = article.$.relationship('author');
    server.hold().then((exchange) => exchange.fail(403));
    await expect(author.load()).rejects.toMatchObject({ status: 403 });
    expect([author.state, author.error.status]).toEqual(['error', 403]);
    await store.fetch('people', 1);
    await author.load();
    expect([author.state, author.error]).toEqual(['set', undefined]);
  });

  it('is no failure when aborted, and sends nothing for a new record', async () => {
    const { store, comments, sent } = await firstArticle();
    await expect(comments.load({ signal: AbortSignal.abort() })).rejects.toThrow('aborted');
    expect(comments.state).toBe('unset');
    expect(await store.add('articles').$.relationship('comments').load()).toEqual([]);
    expect(sent()).toEqual([]);
  });
});

describe('loadMore', () => {
  it('reads one page after another, to the whole list', async () => {
    const { comments, sent } = await firstArticle({ linkage: 'included', pageSize: 1 });
    const step = async () => [idsOf(await comments.loadMore()), comments.hasNext, comments.linkage];
    expect(await step()).toEqual(['1', true, 'partial']);
    expect(await step()).toEqual(['1,2', false, 'complete']);
    await step();
    expect(sent()).toHaveLength(2);
  });

  it.each([
    ['resources', row('b', 2, { name: 'two' })],
    ['identifiers', ref('b', 2)],
  ])("carries on from the owner's own page, with %s", async (_, member) => {
    const { store } = cannedStore({
      '/more': { data: [member] },
      '/b/2': { data: row('b', 2, { name: 'two' }) },
    });
    const relationships = { items: { data: [ref('b', 1)], links: { next: '/more' } } };
    const record = store.sync({ data: { ...ref('a', 1), relationships }, included: [row('b', 1)] });
    const items = record.$.relationship('items');
    expect(items.hasNext).toBe(true);
    await items.loadMore();
    expect([idsOf(record.items), record.items[1].name]).toEqual(['1,2', 'two']);
    expect([items.linkage, items.hasNext]).toEqual(['complete', false]);
  });
});

describe('loads in one tick', () => {
  function fiftyRows(options, behaviour) {
    const context = blogStore(options, behaviour);
    const ids = Array.from({ length: 50 }, (_, index) => `person-${index}`);
    for (const id of ids) context.server.add('people', { id, firstName: id, lastName: '' });
    const rows = context.store.sync({
      data: ids.map((id, index) => row('comments', index, {}, { author: ref('people', id) })),
    });
    const authors = rows.map((each) => each.$.relationship('author'));
    const loadAll = async () => await Promise.allSettled(authors.map((each) => each.load()));
    const loaded = () => authors.filter(({ state }) => state === 'set').length;
    return { ...context, authors, loadAll, loaded };
  }

  it('make one request for 50 rows', async () => {
    const { loadAll, loaded, sent } = fiftyRows();
    await loadAll();
    expect([loaded(), sent().length]).toEqual([50, 1]);
  });

  it('split before the URL is too long', async () => {
    const { loadAll, loaded, server } = fiftyRows({ dialect: { maxUrlLength: 300 } });
    await loadAll();
    expect([loaded(), server.requests.length]).toEqual([50, 4]);
    expect(server.requests.every(({ url }) => url.length <= 300)).toBe(true);
  });

  it('ask again for what a page left out', async () => {
    const { loadAll, loaded, sent } = fiftyRows({}, { pageSize: 20 });
    await loadAll();
    expect([loaded(), sent().length]).toEqual([50, 3]);
  });

  it('fail only for a target that is missing', async () => {
    const { loadAll, loaded, server, authors } = fiftyRows();
    server.remove('people', 'person-7');
    await loadAll();
    expect([loaded(), authors[7].error.status]).toEqual([49, 404]);
  });

  it.each([
    [400, 50, 51],
    [403, 50, 51],
    [405, 50, 51],
    [414, 50, 51],
    [401, 0, 1],
    [500, 0, 1],
  ])('go one by one only if the list itself is refused: %i', async (status, count, requests) => {
    const { loadAll, loaded, server } = fiftyRows();
    server.hold().then((exchange) => exchange.fail(status));
    await loadAll();
    expect([loaded(), server.requests.length]).toEqual([count, requests]);
  });

  it('go on for the others when one aborts', async () => {
    const { authors, loaded } = fiftyRows();
    const controller = new AbortController();
    const loads = [authors[0].load({ signal: controller.signal }), authors[1].load()];
    controller.abort();
    await expect(loads[0]).rejects.toMatchObject({ code: 'aborted' });
    await settle();
    expect([authors[1].state, loaded()]).toEqual(['set', 2]);
  });
});

describe.each([
  ['Fortune', startFortune, fortuneDialect],
  ['jsonapi-server', startJsonapiServer, jsonapiServerDialect],
])('on %s', (_, start, dialect) => {
  async function connect(options) {
    const { baseUrl, close } = await start();
    onTestFinished(close);
    const store = new Collection({ baseUrl, dialect, ...options });
    const urls = [];
    store.on('request', ({ url }) => urls.push(url));
    return { store, urls };
  }

  it('50 rows load their 12 targets in one request', async () => {
    const { store, urls } = await connect();
    const rows = store.sync({
      data: Array.from({ length: 50 }, (_, id) =>
        row('comments', `c${id}`, {}, { article: ref('articles', (id % 12) + 1) }),
      ),
    });
    const targets = await Promise.all(rows.map((each) => each.$.relationship('article').load()));
    expect([new Set(targets.map(({ title }) => title)).size, urls.length]).toEqual([12, 1]);
  });

  it('a to-many loads, and its links give its linkage', async () => {
    const { store } = await connect({ resources });
    const { data: article } = await store.fetch('articles', 1);
    const comments = await article.$.relationship('comments').load();
    expect(comments.map(({ body }) => body).sort()).toEqual(['Comment 1', 'Comment 2']);
    await article.fetchRelationshipLink('tags', 'self');
    expect([article.tagsId, article.tags.length]).toEqual([['1', '2'], 0]);
    await article.fetchRelationshipLink('author', 'related');
    expect(article.author.fullName).toBe('Ada Lovelace');
  });
});
