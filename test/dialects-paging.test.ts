import { elide, generic, graphiti, laravel } from 'jsonapi-live/dialects';
import { describe, expect, it } from 'vitest';
import { idsOf, ref } from './support/blog-store';
import { answeringStore } from './support/dialects';

const rows = (after, size, total = 7) =>
  Array.from({ length: Math.min(size, total - after) }, (_, at) => ref('a', after + at + 1));

/** Seven resources, three to a page, and no links. */
function counted(meta) {
  return ({ search }) => {
    const size = Number(search.get('page[size]') ?? search.get('page[limit]') ?? 3);
    const offset = search.get('page[offset]') ?? ((search.get('page[number]') ?? 1) - 1) * size;
    return { data: rows(Number(offset), size), meta };
  };
}

it.each(['page', 'page[cursor]', 'from'])(
  'ends a walk by "%s" with its links, whatever the total',
  async (name) => {
    const { store, seen } = answeringStore(generic({ paging: 'number' }), ({ search }) => ({
      data: rows(search.has(name) ? 4 : 0, 4),
      meta: { total: 7 },
      links: search.has(name) ? {} : { next: `/a?${name}=2` },
    }));
    expect(await store.query('a').all()).toHaveLength(7);
    expect(seen).toHaveLength(2);
  },
);

describe('a server with a total and no links', () => {
  it.each([
    ['number', { totalItems: 7, pageSize: 3 }],
    ['number', { total_pages: 3 }],
    ['offset', { count: 7 }],
  ])('is read to the end by %s, given %j', async (paging, meta) => {
    const { store, seen, warnings } = answeringStore(generic({ paging }), counted(meta));
    expect(idsOf(await store.query('a').all())).toBe('1,2,3,4,5,6,7');
    expect([seen.length, warnings]).toEqual([3, []]);
  });

  it.each([
    { totalItems: 7 },
    { page: { hasMore: true } },
    { next_cursor: 'x' },
    { pagination: { cursors: { next: 'x' } } },
  ])('gets a warning for %j where the dialect cannot go on', async (meta) => {
    const { store, warnings } = answeringStore({}, counted(meta));
    await store.fetchMany('a');
    await store.query('a').first();
    expect(warnings).toEqual([]);
    expect(await store.query('a').all()).toHaveLength(3);
    expect(warnings).toEqual([expect.stringContaining('more than the 3')]);
  });

  it('gets none at the true end, whatever was skipped or gated', async () => {
    const meta = { total: 7, has_more: false, next_cursor: null };
    const { store, warnings } = answeringStore({}, counted(meta));
    await store.query('a').page({ number: 3, size: 3 }).all();
    await store.query('a').page({ offset: 4 }).all();
    await store.query('a').all({ pageSize: 9, gate: () => false });
    expect(warnings).toEqual([]);
  });
});

describe('a walk from a cursor', () => {
  it.each([true, false])("keeps its place, though Graphiti's links drop it (%s)", async (gives) => {
    const { store } = answeringStore(graphiti(), ({ search }) => {
      const after = Number(search.get('page[after]')) + ((search.get('page[number]') ?? 1) - 1) * 2;
      const data = rows(after, 2).map((each) => ({ ...each, meta: gives && { cursor: each.id } }));
      return {
        data: gives ? data : rows(after, 2),
        links: { first: '/a?page[size]=2', next: '/a?page[number]=2' },
      };
    });
    expect(idsOf(await store.query('a').page({ cursor: '2' }).all())).toBe('3,4,5,6,7');
  });

  it("follows Elide's meta.page, from a first page too", async () => {
    const { store, lines, warnings } = answeringStore(elide(), ({ search }) => {
      const data = rows(Number(search.get('page[after]')), 4);
      const endCursor = data.at(-1).id;
      return { data, meta: { page: { limit: 4, endCursor, hasNextPage: endCursor !== '7' } } };
    });
    expect(await store.query('a').page({ first: 4 }).all()).toHaveLength(7);
    expect(lines()).toEqual(['GET /a?page[first]=4', 'GET /a?page[after]=4&page[size]=4']);
    expect(warnings).toEqual([]);
  });
});

it("takes Laravel's count for the total only without a filter", async () => {
  const totalOf = async (meta, filter) =>
    (await answeringStore(laravel(), counted(meta)).store.fetchMany('a', { filter })).total;
  expect(await totalOf({ count: 7 })).toBe(7);
  expect(await totalOf({ count: 7 }, { b: 1 })).toBeUndefined();
  expect(await totalOf({ count: 7, page: { total: 3 } }, { b: 1 })).toBe(3);
});
