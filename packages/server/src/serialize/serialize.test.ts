import { attr, hasOne, resource } from 'jsonapi-live/schema';
import { createApi, serialize, validate } from 'jsonapi-live/server';
import { describe, expect, it, vi } from 'vitest';
import { resources } from '../../../../test/support/press';

const api = createApi({ resources, keyCase: 'snake' });
const linked = createApi({ resources, keyCase: 'kebab', baseUrl: '/v1/' });
const labels = (list) => list.map(({ type, id }) => `${type} ${id}`);

describe('resources', () => {
  it('writes declared fields only, encoded and in the key case', () => {
    const row = {
      id: 7n,
      title: 'Notes',
      summary: null,
      publishedAt: new Date(0),
      views: '3',
      layout: { columnCount: 2, checkedBy: 'editor', secret: 1 },
      extra: { keepCase: true },
      isSelected: true,
      passwordHash: 'x',
      authorId: 9,
      tags: [1, { id: '2', meta: { rank: 1 } }],
      seeAlso: [{ type: 'people', id: 9 }],
    };
    expect(serialize(api, 'articles', row).data).toStrictEqual({
      type: 'articles',
      id: '7',
      attributes: {
        title: 'Notes',
        description: null,
        published_at: '1970-01-01T00:00:00.000Z',
        views: 3,
        layout: { column_count: 2, checked_by: 'editor' },
        extra: { keepCase: true },
      },
      relationships: {
        author: { data: { type: 'people', id: '9' } },
        tags: {
          data: [
            { type: 'tags', id: '1' },
            { type: 'tags', id: '2', meta: { rank: 1 } },
          ],
        },
        see_also: { data: [{ type: 'people', id: '9' }] },
      },
    });
  });

  it("keeps a row's own meta column out of the identifiers", () => {
    const row = { id: 1, author: { id: 9, firstName: 'Ada', meta: { secret: 1 } } };
    expect(JSON.stringify(serialize(api, 'articles', row))).not.toContain('secret');
  });

  it('writes null, an empty list and a list of mixed types', () => {
    expect([null, []].map((data) => serialize(api, 'tags', data))).toEqual([
      { data: null },
      { data: [] },
    ]);
    const rows = [
      { type: 'people', id: 1 },
      { type: 'tags', id: 1 },
    ];
    expect(labels(serialize(api, ['tags', 'people'], rows).data)).toEqual(['people 1', 'tags 1']);
  });

  it("reads a class's getters, and nothing that every object inherits", () => {
    const odd = resource('odd', {
      ['__proto__']: attr.string(),
      toString: attr.string(),
      name: attr.string(),
      constructor: hasOne('odd'),
    });
    class Entity {
      id = 1;
      get name() {
        return 'got';
      }
    }
    const rows = [new Entity(), JSON.parse('{"id":2,"__proto__":"own"}')];
    expect(JSON.stringify(serialize(createApi({ resources: [odd] }), 'odd', rows).data)).toBe(
      '[{"type":"odd","id":"1","attributes":{"name":"got"}},{"type":"odd","id":"2","attributes":{"__proto__":"own"}}]',
    );
  });

  it.each([
    ['nothing', { id: 1 }, {}, 'no type "nothing"'],
    ['articles', {}, {}, 'has no id'],
    ['articles', [1], {}, 'pass rows or records'],
    ['articles', { id: 2 ** 60 }, {}, 'too large'],
    ['articles', { id: 1, layout: { columnCount: 'x' } }, {}, 'In articles 1, layout.columnCount'],
    ['articles', { id: 1, author: [1] }, {}, 'must not be a list'],
    ['articles', [], { include: 'author.nothing' }, 'Cannot include'],
  ])('says what is wrong with %s %o', (type, data, options, message) => {
    expect(() => serialize(api, type, data, options)).toThrow(message);
  });
});

describe('includes', () => {
  it('writes each resource once, through a cycle', () => {
    const author = { id: 9, firstName: 'Ada', articles: [] };
    author.articles.push({ id: 1, title: 'A', author }, { id: 2, title: 'B', author });
    const document = serialize(api, 'articles', author.articles[0], {
      include: 'author.articles.author.articles',
    });
    expect(labels(document.included)).toEqual(['people 9', 'articles 2']);
    expect(validate(document)).toEqual([]);
  });

  it('links what only a second copy of a row knew about', () => {
    const fuller = { id: 9, partner: { id: 8, firstName: 'Charles' } };
    const row = {
      id: 1,
      author: { id: 9, firstName: 'Ada' },
      comments: [{ id: 1, author: fuller }],
    };
    const document = serialize(api, 'articles', row, {
      include: ['author', 'comments.author.partner'],
    });
    expect(labels(document.included)).toEqual(['people 9', 'comments 1', 'people 8']);
    expect(validate(document)).toEqual([]);
  });

  it('asks once for the row behind an id, and leaves out what has none', () => {
    const find = vi.fn((_, id) => (id === '1' ? { id, label: 'found' } : undefined));
    const rows = [1, 2].map((id) => ({ id, tags: [1, 2] }));
    expect(labels(serialize(api, 'articles', rows, { include: 'tags', find }).included)).toEqual([
      'tags 1',
    ]);
    expect(find).toHaveBeenCalledTimes(2);
  });

  it('keeps to sparse fieldsets, even for what it includes', () => {
    const row = { id: 1, title: 'A', views: 1, author: { id: 9, firstName: 'Ada' } };
    expect(
      serialize(api, 'articles', row, {
        include: 'author',
        fields: { articles: ['title'], people: [] },
      }),
    ).toEqual({
      data: { type: 'articles', id: '1', attributes: { title: 'A' } },
      included: [{ type: 'people', id: '9' }],
    });
  });
});

describe('links and meta', () => {
  it('encodes an id once, and gives no link to one that a path cannot hold', () => {
    const { data } = serialize(linked, 'articles', [{ id: 'a/b c' }, { id: '..' }]);
    expect(data[0].relationships['see-also']).toEqual({
      links: {
        self: '/v1/blog/articles/a%2Fb%20c/relationships/see-also',
        related: '/v1/blog/articles/a%2Fb%20c/see-also',
      },
    });
    expect(data[1]).toEqual({ type: 'articles', id: '..' });
  });

  it("prefers the API's own origin to the request's", () => {
    const url = 'http://inner.example/v1/tags/1';
    const fixed = createApi({ resources, baseUrl: 'https://example.org/v1' });
    expect(serialize(fixed, 'tags', { id: 1 }, { url }).links.self).toBe(
      'https://example.org/v1/tags/1',
    );
    expect(serialize(linked, 'tags', { id: 1 }, { url }).data.links.self).toBe(url);
  });

  it.each([
    [{ size: 2, number: 2 }, 5, 'number', ['1', '1', '3', '3']],
    [{ size: 2 }, 0, 'number', ['1', null, null, '1']],
    [{ limit: 2, offset: 1 }, 4, 'offset', ['0', '0', '3', '2']],
    [{ size: 2 }, undefined, 'number', ['1', null, '2', null]],
    [{ size: 3 }, undefined, 'number', ['1', null, null, null]],
  ])('links the pages around %j of %s', (page, total, key, expected) => {
    const url = 'https://example.org/v1/tags?filter[label]=a%26b';
    const { links } = serialize(linked, 'tags', [{ id: 1 }, { id: 2 }], { url, page, total });
    const params = ['first', 'prev', 'next', 'last'].map(
      (name) => links[name] && new URL(links[name]).searchParams,
    );
    expect(params.map((search) => search?.get(`page[${key}]`) ?? null)).toEqual(expected);
    expect(params[0].get('filter[label]')).toBe('a&b');
  });

  it('leaves the links of any other paging to the caller', () => {
    const options = { url: '/v1/tags', page: { size: 1, after: 'x' }, links: { next: '/more' } };
    expect(serialize(linked, 'tags', [{ id: 1 }], options).links).toEqual({
      self: '/v1/tags',
      next: '/more',
    });
  });

  it('adds meta and links of its own to each resource', () => {
    const document = serialize(linked, 'tags', [{ id: 1, uses: 4 }], {
      total: 1,
      meta: { cached: true },
      resourceMeta: ({ uses }) => ({ uses }),
      resourceLinks: ({ id }) => ({ describedby: `/about/${id}` }),
    });
    expect(document).toEqual({
      data: [
        {
          type: 'tags',
          id: '1',
          meta: { uses: 4 },
          links: { self: '/v1/tags/1', describedby: '/about/1' },
        },
      ],
      meta: { total: 1, cached: true },
    });
  });
});
