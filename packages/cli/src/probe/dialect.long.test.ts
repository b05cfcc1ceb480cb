import { describe, expect, it } from 'vitest';
import { idsOf } from '../../../../test/support/blog-store';
import * as readers from '../../../../test/support/filter-readers';
import { compile } from '../../../../test/support/generated';
import { probe, serveArticles } from '../../../../test/support/probe';

const byOffset = { offset: 'page[offset]', size: 'page[limit]' };
const ALL = '1,2,3,4,5,6,7,8,9,10,11,12';

/** Reads `filter[…]` parameters whose names fit a pattern of a field and an operator. */
const byPattern = (pattern, words) => (search) => ({
  op: 'and',
  of: [...search].map(([name, value]) => {
    const [, field, word = ''] = pattern.exec(name) ?? [];
    return { field, op: words[word], values: value.split(',') };
  }),
});
const readBare = byPattern(/^filter\[(\w+)]$/, { '': 'in' });
const readRansack = byPattern(/^filter\[([a-z]+)_(\w+)]$/, {
  eq: 'eq',
  in: 'in',
  gt: 'gt',
  cont: 'contains',
});
const readKlaviyo = (search) => {
  const [, field, value = '0'] = /^equals\((\w+),("[^"]*"|\d+)\)$/.exec(search.get('filter')) ?? [];
  return { field, op: 'eq', values: [`${JSON.parse(value)}`] };
};

async function probeArticles(habits) {
  const { origin } = await serveArticles(habits);
  const found = await probe(origin + (habits.path ?? '/api/articles'));
  const type = habits.type ?? 'articles';
  const ids = async (query) => idsOf((await found.open().fetchMany(type, query)).data);
  const all = async (page?) => idsOf(await found.open().query(type, { page }).all());
  return { ...found, origin, ids, all };
}

describe('a dialect is recognized by the filters that are obeyed', () => {
  it.each([
    [
      "jsonapiResources({ paging: 'offset' })",
      { read: readers.readJsonapiResources, pageKeys: byOffset },
    ],
    ['graphiti({ pageSize: 5 })', { read: readers.readGraphiti, hasLinks: false }],
    [
      "django({ paging: 'number' })",
      { read: readers.readDjango, type: 'Article', path: '/api/articles/' },
    ],
    ["django({ paging: 'number', trailingSlash: false })", { read: readers.readDjango }],
    [
      'drupal()',
      {
        read: readers.readDrupal,
        pageKeys: byOffset,
        type: 'node--article',
        path: '/api/node/article',
      },
    ],
    [
      'laravel()',
      {
        read: readers.readLaravel,
        extra: () => ({ meta: { page: { currentPage: 1, perPage: 5, lastPage: 3 } } }),
      },
    ],
    [
      "laravel({ paging: 'cursor' })",
      {
        read: readers.readLaravel,
        pageKeys: { cursor: 'page[after]', size: 'page[limit]' },
        refuse: (filter) =>
          /noSuch/.test(`${filter}`) && { detail: 'Filter parameter noSuchField is not allowed.' },
      },
    ],
    ['dotnet({ pageSize: 5 })', { read: readers.readDotnet }],
    ['elide({ pageSize: 5 })', { read: readers.readElide, hasLinks: false }],
    ["generic({ paging: 'number' })", { read: readBare }],
    ["generic({ paging: 'number' })", { read: readRansack }],
    ["generic({ paging: 'number' })", { read: readKlaviyo }],
  ])('%s (%#)', async (call, habits) => {
    const { source, baseUrl, origin, ids, all } = await probeArticles(habits);
    expect(source).toContain(`export const dialect = ${call};`);
    expect(baseUrl).toBe(`${origin}/api`);
    expect(await ids({ filter: { title: 'How patterns form' } })).toBe('8');
    expect(await all()).toBe(ALL);
    expect(await all({ size: 4 })).toBe(ALL);
  });

  it('also in a collection of one', async () => {
    const { source, notes } = await probeArticles({ read: readers.readElide, length: 1 });
    expect(source).toContain('dialect = elide()');
    expect(notes).toContain('Paging could not be tried');
  });

  it('also where only some field has a filter', async () => {
    const refuse = (filter) => !/views/.test(`${filter}`) && filter.size > 0 && { title: 'No' };
    const { source, notes } = await probeArticles({ read: readers.readDotnet, refuse });
    expect(source).toContain('dialect = dotnet(');
    expect(notes).toContain('tried on "views"');
  });
});

describe('filters', () => {
  it.each([
    ['ignores them', undefined, 12],
    ['ignores them, and holds one resource', undefined, 1],
    ['answers each with nothing', () => ({ field: 'id', op: 'in', values: [] }), 12],
  ])('are all refused for a server that %s', async (_, read, length) => {
    const { ids, notes } = await probeArticles({ read, length });
    await expect(ids({ filter: { views: 10 } })).rejects.toMatchObject({ code: 'query' });
    expect(notes).toContain('No filter was obeyed');
  });

  it('have just the operators that were obeyed', async () => {
    const { ids, notes } = await probeArticles({ read: readRansack });
    expect(await ids({ filter: { views: { gt: 100 }, title: { contains: 'plain' } } })).toBe('12');
    await expect(ids({ filter: { views: { lt: 30 } } })).rejects.toMatchObject({ code: 'query' });
    expect(notes).toContain('The server ignores a filter that it does not know');
  });

  it('are refused on a field where they were seen to be ignored', async () => {
    const read = byPattern(/^filter\[(id|views)]$/, { '': 'in' });
    const { ids, notes, source } = await probeArticles({ read });
    expect(await ids({ filter: { views: 20 } })).toBe('2');
    await expect(ids({ filter: { title: 'A' } })).rejects.toMatchObject({ code: 'query' });
    expect(notes).toContain('Filters on title of "articles" were not obeyed');
    expect(compile(source)).toEqual([]);
  });

  it('take no list where the server reads only its first value', async () => {
    const read = byPattern(/^filter\[(\w+)]$/, { '': 'eq' });
    const { ids, source } = await probeArticles({ read });
    await expect(ids({ filter: { views: [10, 20] } })).rejects.toMatchObject({ code: 'query' });
    expect(source).toContain('dialect.several = false');
  });

  it('do not pass "at least" off as "more than"', async () => {
    const read = byPattern(/^filter\[(\w+)](?:\[(\w+)])?$/, { '': 'in', gt: 'gte' });
    const { ids } = await probeArticles({ read });
    await expect(ids({ filter: { views: { gt: 10 } } })).rejects.toMatchObject({ code: 'query' });
  });

  it('are said to be untried when the collection is empty', async () => {
    const { notes, resources } = await probeArticles({ length: 0 });
    expect(resources.map(({ type }) => type)).toEqual(['articles']);
    expect(notes).toMatch(/is empty.*Paging could not be tried.*Filters could not be tried/s);
  });
});

describe('paging', () => {
  const flat = { number: 'page', size: 'per_page' };
  const byCursor = { cursor: 'page[cursor]', size: 'page[size]' };
  const STYLES = [
    ['by offset, with no links', { pageKeys: byOffset, hasLinks: false }],
    ['by number, with no links', { hasLinks: false }],
    ['with a total alone', { hasLinks: false, extra: ({ total }) => ({ meta: { total } }) }],
    ['by its own names', { pageKeys: flat }],
    ['by its own names, with no links', { pageKeys: flat, hasLinks: false }],
    [
      'by names that only its links show',
      { pageKeys: { offset: 'page[skip]', size: 'page[count]' } },
    ],
    ['by cursor', { pageKeys: byCursor }],
    [
      'by a cursor in meta',
      {
        pageKeys: byCursor,
        hasLinks: false,
        extra: ({ cursor }) => ({ meta: { cursors: { next: cursor } } }),
      },
    ],
  ];

  it.each(STYLES)('reaches every resource of a server that pages %s', async (name, habits) => {
    const { ids, all } = await probeArticles({ read: readBare, ...habits });
    expect(await all()).toBe(ALL);
    expect(await all({ size: 4 })).toBe(ALL);
    expect(await ids({ page: { size: 2 } })).toBe('1,2');
    const second = ids({ page: { number: 2, size: 2 } });
    if (name.includes('cursor')) await expect(second).rejects.toMatchObject({ code: 'query' });
    else expect(await second).toBe('3,4');
  });

  it('is reported when no way of it is obeyed', async () => {
    const pageKeys = { number: 'secretNumber', size: 'secretSize' };
    const { notes } = await probeArticles({ pageKeys, pageSize: 50, hasLinks: false });
    expect(notes).toContain('No way of paging was obeyed');
  });

  it('and filters are written as code that is both TypeScript and JavaScript', async () => {
    const sources = [];
    const reads = [readBare, readRansack, readKlaviyo, undefined];
    for (const [index, [, habits]] of STYLES.entries()) {
      sources.push((await probeArticles({ ...habits, read: reads[index % 4] })).source);
    }
    expect(compile(...sources)).toEqual([]);
    for (const source of sources) {
      expect(() => new Function(source.replace(/^import .*|^export /gm, ''))).not.toThrow();
    }
  });
});
