import { createRouter } from '@jsonapi-live/query';
import { createRegistry } from '@jsonapi-live/schema';
import { attr, hasMany, hasOne, resource } from 'jsonapi-live';
import {
  django,
  dotnet,
  drupal,
  elide,
  generic,
  graphiti,
  jsonapiResources,
  laravel,
} from 'jsonapi-live/dialects';
import { describe, expect, it } from 'vitest';
import { baseUrl, cannedStore, pathOf, ref } from './support/blog-store';

const resources = [
  resource('people', { lastName: attr.string() }),
  resource('tags', { name: attr.string() }),
  resource('articles', { author: hasOne('people'), tags: hasMany('tags') }),
];

function api(dialect, options = {}) {
  const registry = createRegistry(resources, dialect.keyCase);
  const router = createRouter({ baseUrl: '', registry, dialect, ...options });
  const search = (query) =>
    decodeURIComponent(router.url({ type: 'articles' }, query).split('?')[1] ?? '');
  return {
    ...router,
    where: (filter) => search({ filter }),
    page: (page) => search({ page }),
    nextOf(url, count, document = {}) {
      const next = router.next({ data: Array(count).fill({}), ...document }, url);
      return next && decodeURIComponent(next);
    },
  };
}
const refusal = expect.objectContaining({ code: 'query' });
const either = { $or: [{ a: 1 }, { b: 2 }] };

describe('options', () => {
  it('pluralizes the last word, and leaves plurals alone', () => {
    const { url } = api(generic({ pluralize: true }));
    const types = 'post,category,day,box,status,sales-person,child,human,analysis,posts,people';
    expect(types.split(',').map((type) => url({ type }).slice(1))).toEqual(
      'posts,categories,days,boxes,statuses,sales-people,children,humans,analyses,posts,people'.split(
        ',',
      ),
    );
    expect(api(generic({ pluralize: (type) => `${type}en` })).url({ type: 'ox' })).toBe('/oxen');
  });

  it('fills path templates, with each value encoded once', () => {
    const paths = {
      notes: 'posts/{articles}/replies',
      pages: { item: '/{locale}/page/{id}.json' },
      '*': 'v2/{type}',
    };
    const { url } = api(generic({ paths }), { locale: 'fr' });
    const under = [{ type: 'articles', id: '{id}/$&' }];
    expect(url({ type: 'notes', id: '1', under })).toBe('/posts/%7Bid%7D%2F%24%26/replies/1');
    expect(url({ type: 'pages', id: 'a b' })).toBe('/fr/page/a%20b.json');
    expect(url({ type: 'pages' })).toBe('/pages');
    expect(url({ type: 'constructor', id: '1', related: 'b' })).toBe('/v2/constructor/1/b');
    expect(() => url({ type: 'notes' })).toThrow(/needs \{articles}/);
  });

  it('ends paths with a slash', () => {
    const { url } = api(generic({ trailingSlash: true }));
    expect(url({ type: 'a', id: '1', relationship: 'b' }, { sort: 'c' })).toBe(
      '/a/1/relationships/b/?sort=c',
    );
  });

  it.each([
    ['comma', 'filter[a]=y,x'],
    ['brackets', 'filter[a][]=y&filter[a][]=x'],
    ['indices', 'filter[a][0]=y&filter[a][1]=x'],
    ['repeat', 'filter[a]=y&filter[a]=x'],
  ])('writes lists as %s', (arrays, expected) => {
    expect(api(generic({ arrays })).where({ a: ['y', 'x'] })).toBe(expected);
  });

  it('puts the locale in the path or a parameter, if there is one', () => {
    const url = (localeIn, locale) => api(generic({ localeIn }), { locale }).url({ type: 'a' });
    expect(url('path', 'pt-BR')).toBe('/pt-BR/a');
    expect(url({ param: 'lang' }, 'fr')).toBe('/a?lang=fr');
    expect([url('path'), url({ param: 'lang' })]).toEqual(['/a', '/a']);
    expect(() => url('path', '..')).toThrow(refusal);
  });

  it('converts between page numbers and offsets, where they line up', () => {
    const byNumber = api(generic({ paging: 'number' })).page;
    const byOffset = api(generic({ paging: 'offset' })).page;
    expect(byNumber({ offset: 20, limit: 10 })).toBe('page[number]=3&page[size]=10');
    expect(byOffset({ number: 3, size: 10 })).toBe('page[limit]=10&page[offset]=20');
    expect(byOffset({ number: 1, own: 'x' })).toBe('page[offset]=0&page[own]=x');
    expect(() => byNumber({ offset: 5, size: 10 })).toThrow(refusal);
    expect(() => byNumber({ offset: 5 })).toThrow(refusal);
    expect(() => byOffset({ number: 2 })).toThrow(refusal);
    expect(() => byOffset({ cursor: 'x' })).toThrow(refusal);
  });
});

describe('drupal', () => {
  const { where, page, url, pageInfo } = api(drupal());

  it('writes conditions and groups', () => {
    expect(
      where({ status: true, $or: [{ author: ['1', '2'] }, { title: null }] }).split('&'),
    ).toEqual([
      'filter[c2][condition][memberOf]=g1',
      'filter[c2][condition][operator]=IN',
      'filter[c2][condition][path]=author.id',
      'filter[c2][condition][value][]=1',
      'filter[c2][condition][value][]=2',
      'filter[c3][condition][memberOf]=g1',
      'filter[c3][condition][operator]=IS NULL',
      'filter[c3][condition][path]=title',
      'filter[c4][condition][operator]==',
      'filter[c4][condition][path]=status',
      'filter[c4][condition][value]=1',
      'filter[g1][group][conjunction]=OR',
    ]);
  });

  it('writes a date as seconds, for a timestamp field alone', () => {
    const date = new Date('2024-01-01T00:00:00.900Z');
    const valueIn = (search) => /\[value]=(.*)/.exec(search)[1];
    expect(valueIn(where({ created: { gt: date } }))).toBe('1704067200');
    expect(valueIn(where({ 'author.changed': '2024-01-01T01:00:00+01:00' }))).toBe('1704067200');
    expect(valueIn(where({ changed: '2024' }))).toBe('2024');
    expect(valueIn(where({ due: date }))).toBe('2024-01-01T00:00:00.900Z');
    expect(valueIn(api(drupal({ timestamps: ['due'] })).where({ due: date }))).toBe('1704067200');
  });

  it('writes to a self link without its revision, and reads with it', async () => {
    const path = '/node/article/1';
    const self = (rest) => ({ self: { href: `${baseUrl}${path}${rest}?resourceVersion=id%3A7` } });
    const data = {
      ...ref('node--article', 1),
      attributes: { title: 'Old' },
      relationships: { tags: { data: [], links: self('/relationships/tags') } },
      links: self(''),
    };
    const done = () => new Response(null, { status: 204 });
    const { store, requests } = cannedStore(
      {
        [`${path}?resourceVersion=id:7`]: { data },
        [path]: done,
        [`${path}/relationships/tags`]: done,
      },
      { dialect: drupal() },
    );
    const article = store.sync({ data });
    await article.fetchLink('self');
    article.title = 'New';
    article.tags.push(store.sync({ data: ref('taxonomy_term--tags', 2) }));
    await article.save();
    await article.remove();
    expect(requests.map(({ method, url }) => `${method} ${pathOf(url)}`)).toEqual([
      `GET ${path}?resourceVersion=id:7`,
      `PATCH ${path}`,
      `POST ${path}/relationships/tags`,
      `DELETE ${path}`,
    ]);
  });

  it('refuses a negation that it has no opposite for', () => {
    expect(() => where({ $not: { a: { contains: 'x' } } })).toThrow(refusal);
    expect(() => where({ $not: { 'tags.name': 'x' } })).toThrow(refusal);
  });

  it.each([
    ['https://example.com/site/jsonapi/', 'https://example.com/site/fr/jsonapi'],
    ['/jsonapi', '/fr/jsonapi'],
    ['https://example.com', 'https://example.com/fr'],
  ])('puts the language into %s', (baseUrl, root) => {
    const french = api(drupal(), { baseUrl, locale: 'fr' });
    expect(french.root).toBe(root);
    expect(french.url({ type: 'node--article', id: '1' })).toBe(`${root}/node/article/1`);
  });

  it('knows the cap on pages, and the ids that name nothing', () => {
    expect(page({ size: 20, number: 2 })).toBe('page[limit]=20&page[offset]=20');
    expect(() => page({ size: 100, number: 2 })).toThrow(refusal);
    expect(pageInfo({ meta: { count: '120' } }, '/a?page[limit]=100').pageCount).toBe(3);
    expect(['virtual', 'missing', '1'].map(drupal().isFetchable)).toEqual([false, false, true]);
    expect(() => url({ type: 'node--..' })).toThrow(refusal);
  });
});

describe('jsonapiResources', () => {
  const { where, url } = api(jsonapiResources());

  it('writes CSV, and kebab-case keys and routes', () => {
    expect(where({ firstName: ['a,b', 'c"', 'd'] })).toBe('filter[first-name]="a,b","c""",d');
    expect(url({ type: 'blog_posts', id: 'A_b', related: 'mainTags' })).toBe(
      '/blog-posts/A_b/main-tags',
    );
    expect(() => where({ a: { gt: 1 } })).toThrow(refusal);
  });
});

describe('graphiti', () => {
  const { where, nextOf, pageInfo } = api(graphiti());

  it('writes operators, escapes commas, and filters a to-one by its key', () => {
    expect(where({ aB: { notIn: ['x,y', 'z'] }, author: '1', n: { between: [1, 2] } })).toBe(
      'filter[a_b][not_eq]={{x,y}},z&filter[author_id][eq]=1&filter[n][gte]=1&filter[n][lte]=2',
    );
  });

  it.each([{ 'author.lastName': 'x' }, { tags: '1' }, { a: null }, { a: '[1]' }, either])(
    'refuses %j',
    (filter) => expect(() => where(filter)).toThrow(refusal),
  );

  it('compares text exactly if asked to, and other values as ever', () => {
    const filter = { a: 'Über', b: { ne: 'x' }, c: new Date(0), d: '1.5', e: true, id: 'k' };
    expect(
      api(graphiti({ exactText: true }))
        .where(filter)
        .match(/\w*eql?(?=])/g),
    ).toEqual('eql not_eql eq eq eq eq'.split(' '));
  });

  it('pages without links: by the total, else while pages are full', () => {
    const meta = { stats: { total: { count: 40 } } };
    expect(nextOf('/a', 20)).toBe('/a?page[number]=2');
    expect(nextOf('/a', 19)).toBeUndefined();
    expect(nextOf('/a', 3, { meta })).toBe('/a?page[number]=2');
    expect(nextOf('/a?page[number]=2', 20, { meta })).toBeUndefined();
    expect(nextOf('/a', 20, { links: { first: '/a', next: null } })).toBeUndefined();
    expect(pageInfo({ meta }, '/a?page[size]=15')).toEqual({
      total: 40,
      pageCount: 3,
      pageSize: 15,
    });
    expect(api(graphiti({ totals: true })).page({ size: 5, cursor: 'c' })).toBe(
      'page[after]=c&page[size]=5&stats[total]=count',
    );
  });
});

describe('saving to graphiti', () => {
  const gone = (type, id) => ({ ...ref(type, id), method: 'disassociate' });
  function open(relationships) {
    const bodies = [];
    const patch = async (request) => {
      bodies.push((await request.json()).data.relationships);
      return { data: ref('articles', 1) };
    };
    const { store } = cannedStore({ '/articles/1': patch }, { resources, dialect: graphiti() });
    const included = [1, 2, 3].map((id) => ref('tags', id));
    store.sync({ data: { ...ref('articles', 1), relationships }, included });
    return { store, bodies, article: store.find('articles', '1') };
  }

  it('marks what is unlinked, and leaves out what stays', async () => {
    const { article, bodies } = open({
      author: { data: ref('people', 9) },
      tags: { data: [ref('tags', 1), ref('tags', 2)] },
    });
    article.author = null;
    article.tags = ['2', '3'];
    await article.save();
    expect(bodies).toEqual([
      { author: { data: gone('people', 9) }, tags: { data: [ref('tags', 3), gone('tags', 1)] } },
    ]);
    expect([article.authorId, article.tagsId, article.$.isDirty]).toEqual([
      null,
      ['2', '3'],
      false,
    ]);
  });

  it('needs no relationship endpoint, even for a list that is not loaded', async () => {
    const { store, article, bodies } = open({ tags: { meta: { included: false } } });
    article.$.relationship('tags').add(store.find('tags', '1'));
    article.$.relationship('tags').remove(store.find('tags', '2'));
    article.author = '9';
    await article.saveRelationship('tags');
    await article.saveRelationship('author');
    expect(bodies).toEqual([
      { tags: { data: [ref('tags', 1), gone('tags', 2)] } },
      { author: { data: ref('people', 9) } },
    ]);
    expect([article.tagsId, article.$.isDirty]).toEqual([['1'], false]);
    expect(article.$.relationship('tags').linkage).toBe('partial');
  });

  it('refuses to replace a list whose members it does not know', async () => {
    const { article, bodies } = open({ tags: { meta: { included: false } } });
    article.tags = ['1'];
    await expect(article.save({ replace: true })).rejects.toThrow('Load it first');
    expect([bodies, article.$.isDirty]).toEqual([[], true]);
  });

  it('refuses to clear a to-one that it cannot name, and keeps the edit', async () => {
    const { article, bodies } = open({});
    article.author = null;
    await expect(article.save()).rejects.toThrow('Load it first');
    expect([bodies, article.author, article.$.isDirty]).toEqual([[], null, true]);
  });
});

describe('django', () => {
  const { where, url } = api(django());

  it('writes lookups, and ends paths with a slash unless told not to', () => {
    expect(where({ 'author.lastName': { contains: 'a,b' }, id: [1, 2], x: null })).toBe(
      'filter[author.last_name.contains]=a,b&filter[id.in]=1,2&filter[x.isnull]=true',
    );
    expect(url({ type: 'a', id: '1' })).toBe('/a/1/');
    expect(url({ type: 'a', id: '1', related: 'b' })).toBe('/a/1/b/');
    expect(url({ type: 'a', id: '1', relationship: 'b' })).toBe('/a/1/relationships/b');
    expect(api(django({ trailingSlash: false })).url({ type: 'a' })).toBe('/a');
  });

  it.each([{ a: { ne: 1 } }, { a: ' ' }, { a: ['x,y'] }, { 'a b': 1 }, either])(
    'refuses %j',
    (filter) => expect(() => where(filter)).toThrow(refusal),
  );
});

describe('laravel', () => {
  const { where, page, url } = api(
    laravel({ filters: { views: { gt: 'minViews' } }, pageKeys: { size: 'limit' } }),
  );

  it("writes ids as lists, paths as nested filters, and operators by the app's names", () => {
    expect(where({ id: 1, 'author.lastName': 'x', tags: ['2'], views: { gt: 3 } })).toBe(
      'filter[author][lastName]=x&filter[id][]=1&filter[minViews]=3&filter[tags][id][]=2',
    );
    expect(() => where({ views: { lt: 3 } })).toThrow(/"filters" option/);
  });

  it('numbers the first page, unless the paginator has cursors', () => {
    const byNumber = api(laravel()).page;
    const byCursor = api(laravel({ paging: 'cursor' })).page;
    expect(byNumber({ size: 5 })).toBe('page[number]=1&page[size]=5');
    expect(byNumber({ size: 5, before: 'c' })).toBe('page[before]=c&page[limit]=5');
    expect(byCursor({ size: 5 })).toBe('page[limit]=5');
    expect(byCursor({ size: 5, cursor: 'c' })).toBe('page[after]=c&page[limit]=5');
    expect(() => byCursor({ size: 5, number: 2 })).toThrow(refusal);
  });

  it('renames page keys, and has kebab-case routes', () => {
    expect(page({ size: 5, number: 2 })).toBe('page[limit]=5&page[number]=2');
    expect(page({ size: 5, cursor: 'c' })).toBe('page[after]=c&page[limit]=5');
    expect(url({ type: 'blogPosts', id: '1', relationship: 'mainTags' })).toBe(
      '/blog-posts/1/relationships/main-tags',
    );
  });
});

describe('dotnet', () => {
  it.each([
    [{ a: "it's", b: { gt: 1 } }, "and(equals(a,'it''s'),greaterThan(b,'1'))"],
    [{ $not: either }, "not(or(equals(a,'1'),equals(b,'2')))"],
    [{ a: { notIn: [1, 2] } }, "not(any(a,'1','2'))"],
    [{ author: ['1'] }, "equals(author.id,'1')"],
    [{ author: null }, 'equals(author,null)'],
    [{ tags: null }, 'not(has(tags))'],
    [{ tags: '1' }, "has(tags,equals(id,'1'))"],
    [{ 'tags.name': { startsWith: 'x' } }, "has(tags,startsWith(name,'x'))"],
  ])('writes %j', (filter, expected) => {
    expect(api(dotnet()).where(filter)).toBe(`filter=${expected}`);
  });

  it('refuses a name that holds syntax', () => {
    expect(() => api(dotnet()).where({ 'count(a)': 1 })).toThrow(refusal);
  });

  it('doubts linkage that fills a page', () => {
    const { isPartial } = dotnet({ pageSize: 2 });
    expect([[{}], [{}, {}], {}].map((data) => isPartial({ data }))).toEqual([false, true, false]);
  });
});

describe('elide', () => {
  const { where, page, nextOf } = api(elide());

  it.each([
    [{ ...either, c: { startsWith: "it's" } }, "(a=='1',b=='2');c=='it\\'s*'"],
    [{ author: { notIn: ['1', '2'] }, tags: null }, "author.id=out=('1','2');tags=isempty=true"],
    [{ $not: { a: { gt: 1 } } }, "a=le='1',a=isnull=true"],
  ])('writes %j', (filter, expected) => expect(where(filter)).toBe(`filter=${expected}`));

  it('refuses a stray wildcard, and names the type when asked', () => {
    expect(() => where({ a: ['x*', 'y'] })).toThrow(refusal);
    expect(api(elide({ typedFilters: true })).where({ a: 1 })).toBe("filter[articles]=a=='1'");
  });

  it('pages without links, in the words that the request used', () => {
    const meta = { page: { number: 1, limit: 2, totalRecords: 5 } };
    expect(page({ size: 2, offset: 1 })).toBe('page[limit]=2&page[offset]=1');
    expect(api(elide({ totals: true })).page({ size: 2 })).toBe('page[size]=2&page[totals]=');
    expect(nextOf('/a?page[size]=2', 0, { meta })).toBe('/a?page[number]=2&page[size]=2');
    expect(nextOf('/a?page[limit]=2&page[offset]=1', 2, { meta })).toBe(
      '/a?page[limit]=2&page[offset]=3',
    );
    expect(nextOf('/a?page[limit]=2&page[offset]=3', 2, { meta })).toBeUndefined();
    expect(nextOf('/a', 500)).toBe('/a?page[number]=2');
  });
});
