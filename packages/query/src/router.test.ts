import { attr, createRegistry, hasMany, hasOne, resource } from '@jsonapi-live/schema';
import { describe, expect, it } from 'vitest';
import { createRouter, mergeQuery } from './index';

const resources = [
  resource('people', { lastName: attr.string().key('surname'), homeTown: attr.string() }),
  resource('images', { altText: attr.string() }, { baseUrl: 'https://media.example.com/' }),
  resource('videos', { runTime: attr.integer().key('seconds') }),
  resource(
    'articles',
    {
      publishedAt: attr.date(),
      views: attr.integer(),
      settings: attr.json(),
      place: attr.object({ postCode: attr.string().key('zip') }),
      mainAuthor: hasOne('people'),
      media: hasMany(['images', 'videos']),
    },
    { path: '/blog/posts/' },
  ),
];
const routerOf = (options = {}) =>
  createRouter({ baseUrl: '/api/', registry: createRegistry(resources, 'snake'), ...options });
const router = routerOf();
const search = (query, type = 'articles') =>
  decodeURIComponent(router.url({ type }, query).split('?')[1] ?? '');
const refusal = expect.objectContaining({ code: 'query' });

describe('paths', () => {
  it.each([
    [{ type: 'articles' }, '/api/blog/posts'],
    [{ type: 'images', id: '1' }, 'https://media.example.com/images/1'],
    [{ type: 'a/b', id: '%2F/?#' }, '/api/a%2Fb/%252F%2F%3F%23'],
    [{ type: 'articles', id: '1', related: 'mainAuthor' }, '/api/blog/posts/1/main_author'],
    [{ type: 'people', id: '1', relationship: 'xY' }, '/api/people/1/relationships/x_y'],
    [{ type: 'people', action: 'actions/log in' }, '/api/people/actions/log%20in'],
    [
      {
        type: 'notes',
        under: [
          { type: 'people', id: '1' },
          { type: 'articles', id: '2' },
        ],
      },
      '/api/people/1/blog/posts/2/notes',
    ],
  ])('writes %j', (address, url) => expect(router.url(address)).toBe(url));

  it.each(['', '.', '..', '\ud800'])('refuses the id %j, also as a parent', (id) => {
    expect(() => router.url({ type: 'people', id })).toThrow(refusal);
    expect(() => router.url({ type: 'a', under: [{ type: 'people', id }] })).toThrow(refusal);
  });

  it('refuses an action or a relationship that would leave the resource', () => {
    expect(() => router.url({ type: 'a', id: '1', action: '../2' })).toThrow(refusal);
    expect(() => router.url({ type: 'a', id: '1', relationship: '' })).toThrow(refusal);
  });

  it('takes an empty base, or one with parameters', () => {
    expect(routerOf({ baseUrl: '' }).url({ type: 'a' })).toBe('/a');
    expect(routerOf({ baseUrl: '/v1/?key=k' }).url({ type: 'a' }, { sort: 'b' })).toBe(
      '/v1/a?key=k&sort=b',
    );
  });
});

describe('names', () => {
  it('follows relationships to each key', () => {
    expect(
      search({
        include: 'mainAuthor.bestFriend, media',
        sort: ['-mainAuthor.lastName', 'publishedAt'],
        fields: { people: ['lastName', 'homeTown'], videos: [] },
        filter: { 'media.runTime': 1 },
      }),
    ).toBe(
      'fields[people]=surname,home_town&fields[videos]=&filter[media.seconds]=1' +
        '&include=main_author.best_friend,media&sort=-main_author.surname,published_at',
    );
  });

  it('leaves free-form keys, page keys and params alone', () => {
    expect(
      search({
        filter: { 'settings.darkMode': true, 'place.postCode': 'x' },
        page: { afterId: 1 },
        params: { myList: [1, 2], deep: { aB: 'c' }, none: undefined },
      }),
    ).toBe(
      'deep[aB]=c&filter[place.zip]=x&filter[settings.darkMode]=true&myList=1,2&page[afterId]=1',
    );
  });

  it('applies a query on related resources to their type', () => {
    const url = router.url(
      { type: 'articles', id: '1', related: 'mainAuthor' },
      { fields: ['lastName'] },
    );
    expect(decodeURIComponent(url)).toMatch(/\?fields\[people]=surname$/);
    expect(() => router.extend('/a', undefined, { fields: ['a'] })).toThrow(/by type/);
  });

  it('takes names that objects have for themselves', () => {
    const query = JSON.parse('{"filter":{"__proto__":1},"fields":{"__proto__":["constructor"]}}');
    expect(search(mergeQuery(query, query), 'things')).toBe(
      'fields[__proto__]=constructor&filter[__proto__]=1',
    );
  });
});

describe('filters', () => {
  it.each([
    [{ a: 'x', b: ['x', 'y'], c: { gt: 1 } }, 'filter[a]=x&filter[b]=x,y&filter[c][gt]=1'],
    [{ a: null, b: { ne: null } }, 'filter[a][isNull]=true&filter[b][isNull]=false'],
    [{ a: { between: [1, 2] } }, 'filter[a][between]=1,2'],
    [{ a: 'x,y' }, 'filter[a][eq]=x,y'],
    [{ a: { eq: 1, gt: 0 } }, 'filter[a][eq]=1&filter[a][gt]=0'],
    [{ a: undefined, b: { gt: undefined }, $not: {}, $or: [{ c: undefined }] }, ''],
    [{ $or: [{ a: 1 }, { b: undefined }] }, 'filter[a]=1'],
    [{ mainAuthor: { type: 'people', id: '9' } }, 'filter[main_author]=9'],
    [{ a: new Date(0) }, 'filter[a]=1970-01-01T00:00:00.000Z'],
    [{ publishedAt: { lt: new Date(0) } }, 'filter[published_at][lt]=1970-01-01T00:00:00.000Z'],
    [{ views: '42' }, 'filter[views]=42'],
  ])('writes %j', (filter, expected) => expect(search({ filter })).toBe(expected));

  it.each([
    { $or: [{ a: 1 }, { b: 1 }] },
    { $or: [] },
    { $not: { a: 1 } },
    { $nor: [] },
    { a: ['x,y'] },
    { a: [] },
    { a: [null] },
    { a: { like: 'x' } },
    { a: { gt: [1] } },
    { a: { gt: null } },
    { a: { between: [1] } },
    { a: { isNull: 'no' } },
    { a: Number.NaN },
    { a: new Date(Number.NaN) },
    { a: { type: 'people', id: undefined } },
    { 'a][gt': 1 },
    { views: 'many' },
    { $and: [{ a: 1 }, { a: 2 }] },
    'a=1',
  ])('refuses %j', (filter) => expect(() => search({ filter })).toThrow(refusal));

  it('gives one URL whatever the order of keys', () => {
    expect(search({ filter: { a: 1, b: 2 }, page: { size: 1, number: 2 } })).toBe(
      search({ page: { number: 2, size: 1 }, filter: { b: 2, a: 1 } }),
    );
  });
});

describe('merging', () => {
  it('keeps every condition on a field, and drops only what is implied', () => {
    const merged = [{ views: { gt: 1 }, a: 1 }, { views: { lt: 9 }, a: 1 }, { views: { gt: 5 } }]
      .map((filter) => ({ filter }))
      .reduce(mergeQuery);
    expect(search(merged)).toBe('filter[a]=1&filter[views][gt]=5&filter[views][lt]=9');
  });

  it('unites includes and fields, merges pages and params, and replaces the sort', () => {
    const a = { include: 'a', fields: ['x'], sort: 'a', page: { size: 1 }, params: { p: 1 } };
    const b = {
      include: ['b', 'a'],
      fields: { articles: 'y' },
      sort: 'b',
      page: { number: 2 },
      params: { q: 2 },
    };
    expect(search(mergeQuery(mergeQuery(a, b), { sort: undefined }))).toBe(
      'fields[articles]=x,y&include=a,b&p=1&page[number]=2&page[size]=1&q=2&sort=b',
    );
  });
});

describe('existing URLs', () => {
  it('replaces parameters, and leaves a URL alone when there are none', () => {
    expect(router.extend('/a?sort=x&k=a+b#top', 'a', { sort: 'y' })).toBe('/a?k=a%20b&sort=y');
    expect(router.extend('/a?z&b=%7e', 'a', {})).toBe('/a?z&b=%7e');
  });

  it('never replaces a filter that is there already', () => {
    expect(() => router.extend('/a?filter[b]=1', 'a', { filter: { b: 2 } })).toThrow(refusal);
    expect(() => search({ filter: { b: 1 }, params: { 'filter[b]': 2 } })).toThrow(refusal);
  });
});

describe('several ids', () => {
  it('uses a filter, a path, or nothing', () => {
    expect(router.several('a', ['1', '2'])).toBe('/api/a?filter%5Bid%5D=1%2C2');
    expect(routerOf({ dialect: { several: 'path' } }).several('a', ['1', '/'])).toBe(
      '/api/a/1,%2F',
    );
    expect(routerOf({ dialect: { several: false } }).several('a', ['1'])).toBeUndefined();
  });

  it('has no URL for ids that a list cannot hold', () => {
    expect(router.several('a', ['1,2', '3'])).toBeUndefined();
    expect(routerOf({ dialect: { several: 'path' } }).several('a', ['1,2', '3'])).toBeUndefined();
  });
});

describe('pages', () => {
  it('goes by the link alone', () => {
    expect(router.next({ data: [], links: { next: { href: '?p=2' } } }, '/a')).toBe('?p=2');
    expect(router.next({ links: { next: null }, meta: { total: 99 } }, '/a')).toBeUndefined();
  });

  it.each([
    { count: 45 },
    { count: 10, total_count: '45' },
    { page: { total: 45, limit: 10 } },
    { 'record-count': 45, 'page-count': 5 },
    { pagination: { page: 1, pages: 5, count: 45 } },
    { page: { lastPage: 5, perPage: 10, total: 45 } },
    { page: { totalPages: 5, totalRecords: 45 } },
  ])('reads the totals in %j', (meta) => {
    expect(router.pageInfo({ meta }, '/a?page[size]=10')).toEqual({
      total: 45,
      pageCount: 5,
      pageSize: 10,
    });
  });

  it('makes up no totals', () => {
    expect(router.pageInfo({ meta: { total: 'many', count: null, page: 2 } }, '/a')).toEqual({});
  });
});
