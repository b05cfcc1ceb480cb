import { describe, expect, it, onTestFinished } from 'vitest';
import { blogStore, idsOf } from '../../../../test/support/blog-store';
import { cli } from '../../../../test/support/cli';
import { startFortune } from '../../../../test/support/fortune';
import { compile } from '../../../../test/support/generated';
import { startJsonapiServer } from '../../../../test/support/jsonapi-server';
import { probe, serveAnswers } from '../../../../test/support/probe';

const running = (start) => async () => {
  const server = await start();
  onTestFinished(() => server.close());
  return server.baseUrl;
};
const inMemory = (behaviour) => async () => {
  const { origin } = await serveAnswers((_, request) => server.fetch(request));
  const { server } = blogStore({}, { baseUrl: `${origin}/api/v2`, ...behaviour });
  return `${origin}/api/v2`;
};

const USE = `
import { Collection } from 'jsonapi-live';
const store = new Collection({ baseUrl, resources, dialect });
const { data } = await store.fetchMany('articles', { include: 'author' });
export const name: string | undefined = data[0]?.author?.firstName;
export const date: Date | undefined = store.add('articles', { title: 'A' }).publishedAt;
// @ts-expect-error
export const views: string | undefined = data[0]?.views;
`;

describe.each([
  ['Fortune', running(startFortune), { gte: 110 }],
  ['jsonapi-server', running(startJsonapiServer), { gt: 100 }],
  ['the memory server', inMemory({}), { between: [110, 120] }],
  [
    'the memory server with pages, snake case and no linkage',
    inMemory({ pageSize: 5, keyCase: 'snake', linkage: 'included' }),
    { gt: 100 },
  ],
])('the module for %s', (_, start, range) => {
  it('reads, pages, filters, includes and writes', async () => {
    const root = await start();
    const { baseUrl, resources, open } = await probe(`${root}/articles`);
    expect(baseUrl).toBe(root);
    expect(resources.map(({ type }) => type)).toEqual(['articles', 'comments', 'people', 'tags']);
    const ids = async (query) => idsOf((await open().fetchMany('articles', query)).data);
    expect(await open().query('articles').page({ size: 5 }).all()).toHaveLength(12);
    expect(await ids({ page: { number: 2, size: 2 } })).toBe('3,4');
    expect(await ids({ filter: { title: 'The imitation game' } })).toBe('5');
    expect(await ids({ filter: { views: range } })).toBe('11,12');

    const store = open();
    const { data: first } = await store.fetch('articles', '1', { include: ['author', 'tags'] });
    expect(first.author.firstName).toBe('Ada');
    expect(first.publishedAt).toEqual(new Date('2024-01-01'));
    const made = store.add('articles', { title: 'New', author: first.author, tags: [] });
    await made.save();
    made.views = 3;
    made.tags.push(...first.tags);
    await made.save();
    const { data: saved } = await open().fetch('articles', made.id, {
      include: ['author', 'tags'],
    });
    expect([saved.views, saved.author.id, idsOf(saved.tags)]).toEqual([3, '1', '1,2']);
    await made.remove();
    expect(await ids({ filter: { title: 'New' } })).toBe('');
  });

  it('gives typed records', async () => {
    const { source } = await probe(`${await start()}/articles`);
    expect(compile(source + USE)).toEqual([]);
  });
});

describe('a server with no named dialect', () => {
  it('has every filter refused that it would ignore or misread', async () => {
    const { open } = await probe(`${await running(startJsonapiServer)()}/articles`);
    for (const filter of [
      { views: { gte: 100 } },
      { title: '>a' },
      { title: 'a,b' },
      { 'author.firstName': 'Ada' },
      { $or: [{ views: 10 }, { views: 20 }] },
    ]) {
      await expect(open().fetchMany('articles', { filter })).rejects.toMatchObject({
        code: 'query',
      });
    }
  });

  it.each([
    '/',
    '/articles/1',
    '/people/1/articles',
    '/articles?page[limit]=1&fields[articles]=title',
  ])('gives the same module from %s', async (path) => {
    const root = await running(startFortune)();
    const linesOf = async (url) => (await probe(url)).source.split('\n').sort();
    expect(await linesOf(root + path)).toEqual(await linesOf(`${root}/articles`));
  });

  it('is described by --json', async () => {
    const root = await running(startFortune)();
    const { stdout } = await cli(['probe', '--json', `${root}/articles`]);
    expect(JSON.parse(stdout)).toEqual({
      baseUrl: root,
      types: ['articles', 'comments', 'people', 'tags'],
      dialect: 'generic',
      keyCase: 'kebab',
      paging: 'offset',
      filters: true,
      requests: expect.any(Number),
      notes: expect.arrayContaining([expect.stringContaining('Filters were tried on "title"')]),
      source: (await probe(`${root}/articles`)).source,
    });
  });
});
