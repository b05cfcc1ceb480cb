import { createMemoryServer } from 'jsonapi-live/testing';
import { describe, expect, it } from 'vitest';
import { resources } from '../../../../test/support/press';
import { pressServer } from '../../../../test/support/press-server';

describe('reading', () => {
  it.each([
    ['filter[id]=3,1', '1,3'],
    ['filter[views][gt]=10&sort=views', '3,1'],
    ['filter[views][between]=10,20', '2,3'],
    ['filter[title][eq]=Engines, large', '2'],
    ['filter[author]=2', '2'],
    ['filter[author.first-name][startsWith]=A', '1,3'],
    ['filter[comments.author.id]=2', '1'],
    ['filter[keywords]=b', '1'],
    ['filter[layout.column-count]=2', '3'],
    ['filter[published-at][isNull]=false', '2'],
    ['filter[published-at][lt]=1971-01-01T00:00:00Z', '2'],
    ['sort=-author.first-name,title', '2,3,1'],
    ['page[offset]=1&page[limit]=1', '2'],
    ['page[number]=2&page[size]=2', '3'],
  ])('answers ?%s', async (query, expected) => {
    expect(await pressServer().ids(`/blog/articles?${query}`)).toBe(expected);
  });

  it('leads through every page by its links', async () => {
    const { send } = pressServer({ pageSize: 2 });
    const first = await send('GET', '/blog/articles?sort=-views');
    const second = await send('GET', first.links.next);
    expect([...first.data, ...second.data].map(({ id }) => id)).toEqual(['1', '3', '2']);
    expect(second.links).toMatchObject({ next: null, prev: first.links.first });
    expect(first.meta).toEqual({ total: 3 });
    expect((await send('GET', '/tags?page[cursor]=x')).status).toBe(400);
  });

  it('answers every link that it gives out', async () => {
    const { send } = pressServer({ baseUrl: 'https://example.org/v1' });
    const { data } = await send('GET', 'blog/articles/1');
    expect((await send('GET', data.links.self)).data).toEqual(data);
    for (const { links, data: linkage } of Object.values(data.relationships)) {
      expect((await send('GET', links.self)).data).toEqual(linkage);
      expect((await send('GET', links.related)).data).toMatchObject(linkage);
    }
  });

  it('filters, pages and includes at a relationship', async () => {
    const { send, ids } = pressServer();
    expect(await ids('/people/1/articles?sort=title')).toBe('3,1');
    const page = await send(
      'GET',
      '/blog/articles/1/relationships/comments?page[size]=1&include=comments.article',
    );
    expect(page.data).toEqual([{ type: 'comments', id: '1' }]);
    expect(page.included.map(({ type }) => type)).toEqual(['comments', 'articles']);
    expect(page.included[1].relationships.comments.data).toHaveLength(2);
    expect(await ids(page.links.next)).toBe('2');
  });

  it('scopes a nested route to its parent', async () => {
    const { send, ids } = pressServer();
    expect(await ids('/people/1/blog/articles')).toBe('1,3');
    expect((await send('GET', '/people/1/blog/articles/2')).status).toBe(404);
    expect((await send('GET', '/people/9/blog/articles')).status).toBe(404);
  });

  it('can leave out to-many linkage that was not included', async () => {
    const { send } = pressServer({ linkage: 'included' });
    const { relationships } = (await send('GET', '/blog/articles/1?include=tags')).data;
    expect(relationships.tags.data).toHaveLength(2);
    expect(Object.keys(relationships.comments)).toEqual(['links']);
  });
});

describe('its data', () => {
  it('takes nested rows, cycles and rows with no id', () => {
    const author = { firstName: 'Ada', articles: [] };
    author.articles.push({ title: 'Notes', author });
    const data = { people: [author, { id: 1, firstName: 'Charles' }] };
    const server = createMemoryServer({ resources, data });
    expect(server.find('people', 2).articles).toEqual([{ type: 'articles', id: '1' }]);
    expect(server.find('articles', 1)).toMatchObject({ status: 'draft', author: { id: '2' } });
  });

  it('is changed directly, with inverses in step', () => {
    const { server } = pressServer();
    server.update('articles', 1, { author: '2' });
    const { id } = server.add('articles', { title: 'New', author: '2' });
    server.remove('articles', 2);
    server.remove('tags', 2);
    expect(server.find('people', 2).articles.map((article) => article.id)).toEqual(['1', id]);
    expect(server.find('people', 1).articles).toHaveLength(1);
    expect(server.find('articles', 1).tags).toEqual([{ type: 'tags', id: '1' }]);
    expect(server.requests).toEqual([]);
  });

  it('frees both former partners of a one-to-one', () => {
    const { server } = pressServer();
    server.update('people', 1, { partner: '2' });
    server.add('people', { firstName: 'Mary', partner: '2' });
    expect(server.findAll('people').map(({ partner }) => partner?.id)).toEqual([
      undefined,
      '3',
      '2',
    ]);
  });

  it('shares nothing with the test or with another server', () => {
    const { server } = pressServer();
    const keywords = ['x'];
    server.update('articles', 1, { keywords }).keywords.push('y');
    keywords.push('z');
    expect(server.find('articles', 1).keywords).toEqual(['x']);
    expect(pressServer().server.find('articles', 1).keywords).toEqual(['a', 'b']);
  });

  it.each([
    [{ titel: 'x' }, 'has no field "titel"'],
    [{ title: 'x', author: '9' }, 'names people 9'],
    [{ views: 'many' }, 'In articles 4, views'],
    [{ tags: '1' }, 'must be a list'],
    [{ seeAlso: ['1'] }, 'needs a "type"'],
    [{ id: 1 }, 'already'],
  ])('refuses the row %j, and keeps none of it', (row, message) => {
    const { server, dump } = pressServer();
    const before = dump();
    expect(() => server.add('articles', row)).toThrow(message);
    expect(dump()).toEqual(before);
  });
});
