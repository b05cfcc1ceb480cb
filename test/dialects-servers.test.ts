import { Collection } from 'jsonapi-live';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { fortuneDialect, jsonapiServerDialect } from './support/dialects';
import { startFortune } from './support/fortune';
import { startJsonapiServer } from './support/jsonapi-server';

const idsOf = (records) => records.map(({ id }) => Number(id));

describe.each([
  ['Fortune', startFortune, fortuneDialect, { between: [30, 50] }, [3, 4, 5]],
  ['jsonapi-server', startJsonapiServer, jsonapiServerDialect, { gt: 100 }, [11, 12]],
])('%s, through a custom dialect,', (_, start, dialect, views, viewed) => {
  let server;
  beforeAll(async () => {
    server = await start();
  });
  afterAll(() => server.close());

  function connect() {
    const urls = [];
    const store = new Collection({
      baseUrl: server.baseUrl,
      dialect,
      middleware: [(request, next) => urls.push(request.url) && next(request)],
    });
    return { store, urls, articles: store.query('articles').sort('views') };
  }

  it('filters by value, list and bound', async () => {
    const { articles } = connect();
    const found = async (filter) => idsOf(await articles.where(filter).all());
    expect(await found({ title: 'The imitation game' })).toEqual([5]);
    expect(await found({ views: [10, 30] })).toEqual([1, 3]);
    expect(await found({ views })).toEqual(viewed);
    expect(await found({ title: 'x&filter[views]=10' })).toEqual([]);
  });

  it('refuses a value that the server would split', async () => {
    const { store, urls } = connect();
    const filter = { title: 'Cards, cycles and loops' };
    await expect(store.fetchMany('articles', { filter })).rejects.toMatchObject({ code: 'query' });
    expect(urls).toEqual([]);
  });

  it('sorts, includes and narrows by field names', async () => {
    const { data } = await connect().store.fetchMany('articles', {
      sort: '-publishedAt',
      include: 'author',
      fields: ['publishedAt', 'author'],
      page: { size: 1 },
    });
    expect(idsOf(data)).toEqual([12]);
    expect([data[0].title, data[0].author.lastName]).toEqual([undefined, 'Hopper']);
  });

  it('pages by number, with totals, to the end', async () => {
    const { articles, urls } = connect();
    const page = await articles.page({ number: 2, size: 5 }).fetch();
    expect(idsOf(page.data)).toEqual([6, 7, 8, 9, 10]);
    expect([page.total, page.pageCount, page.pageSize]).toEqual([12, 3, 5]);
    expect(await articles.page({ size: 5 }).all()).toHaveLength(12);
    expect(urls).toHaveLength(4);
  });

  it('loads the authors of many articles in one request', async () => {
    const { articles, urls } = connect();
    const { data } = await articles.fetch();
    await Promise.all(data.map((article) => article.$.relationship('author').load()));
    expect(new Set(data.map(({ author }) => author.firstName))).toEqual(
      new Set(['Ada', 'Alan', 'Grace']),
    );
    expect(urls).toHaveLength(2);
  });

  it('saves to-many edits', async () => {
    const { store } = connect();
    const { data: article } = await store.fetch('articles', '2', { include: 'tags' });
    const { data: tags } = await store.fetchMany('tags', { sort: 'name' });
    article.tags = tags.slice(0, 2);
    await article.saveRelationship('tags');
    const { data: stored } = await connect().store.fetch('articles', '2');
    expect(stored.tagsId.toSorted()).toEqual(['1', '2']);
  });
});
