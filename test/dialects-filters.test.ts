import { attr, hasMany, hasOne, resource } from 'jsonapi-live';
import { django, dotnet, drupal, elide, graphiti, laravel } from 'jsonapi-live/dialects';
import { describe, expect, it } from 'vitest';
import { baseUrl, idsOf, ref, row, settle } from './support/blog-store';
import { answeringStore } from './support/dialects';

const resources = [
  resource('articles', {
    words: attr.array(attr.string()).optional(),
    views: attr.integer().optional(),
    author: hasOne('people'),
    tags: hasMany('tags'),
    sequels: hasMany('articles'),
  }),
  resource('people', {}),
  resource('tags', { name: attr.string() }),
];
const refusal = expect.objectContaining({ code: 'query' });
const linkage = { author: ref('people', 1), tags: [ref('tags', 1)] };
const article = row('articles', 1, { words: ['a'] }, linkage);
const searchOf = (query) => decodeURIComponent(query.url.split('?')[1]);

/** The query of articles in a store that has a schema, or that has only seen one article. */
function articlesOf(dialect, knows) {
  const { store } = answeringStore(dialect, () => {}, knows === 'a schema' ? { resources } : {});
  store.sync({ data: article });
  return store.query('articles');
}

describe.each(['a schema', 'one resource'])('a store that knows %s', (knows) => {
  it.each([
    [graphiti, { author: '1' }, 'filter[author_id][eq]=1'],
    [dotnet, { 'tags.name': 'x' }, "filter=has(tags,equals(name,'x'))"],
    [elide, { author: '1', tags: null }, "filter=author.id=='1';tags=isempty=true"],
    [drupal, { tags: '1' }, '[path]=tags.id'],
    [drupal, { author: null, views: 1 }, '[path]=author&'],
    [laravel, { 'author.a': 1, 'author.b': 2 }, 'filter[author][a]=1&filter[author][b]=2'],
    [elide, { $or: [{ tags: '1' }, { tags: '2' }] }, "filter=tags.id=='1',tags.id=='2'"],
  ])('writes a filter on a relationship (%#)', (dialect, filter, expected) => {
    expect(searchOf(articlesOf(dialect(), knows).where(filter))).toContain(expected);
  });

  it.each([
    [graphiti, { filter: { tags: '1' } }],
    [graphiti, { sort: 'author' }],
    [graphiti, { sort: '-author.name', include: 'author' }],
    [graphiti, { sort: 'tags.name' }],
    [drupal, { filter: { $not: { tags: '1' } } }],
    [drupal, { filter: { $not: { words: 'a' } } }],
    [laravel, { filter: { tags: '1', 'tags.name': 'x' } }],
    [elide, { filter: { tags: '1', $or: [{ 'tags.name': 'x' }, { views: 1 }] } }],
  ])('refuses what the server would misread (%#)', async (dialect, options) => {
    await expect(articlesOf(dialect(), knows).fetch(options)).rejects.toEqual(refusal);
  });

  it('lets Graphiti sort the members of an included list', () => {
    const query = articlesOf(graphiti(), knows).include('tags').sort('tags.name');
    expect(searchOf(query)).toBe('include=tags&sort=tags.name');
  });

  it.each(['tags', 'words'])('gives each condition on %s its own group in Drupal', (name) => {
    const { url } = articlesOf(drupal(), knows)
      .where({ [name]: 'a' })
      .where({ [name]: 'b' });
    const groups = [...new URL(url).searchParams].filter(([key]) => key.endsWith('[memberOf]'));
    expect(groups.map(([, group]) => group)).toEqual(['g1', 'g3']);
  });
});

describe('a store that knows nothing yet', () => {
  const unloaded = { author: { meta: { included: false } }, tags: { meta: { included: false } } };
  const open = () =>
    answeringStore(graphiti(), ({ search }) => ({
      data: (search.has('filter[author_id][eq]') ? [1] : [1, 2]).map((id) => ({
        ...ref('articles', id),
        relationships: unloaded,
      })),
    }));

  it('asks again if the answer shows that the filter was ignored', async () => {
    const { store, lines } = open();
    expect(idsOf(await store.query('articles').where({ author: '1' }).all())).toBe('1');
    await store.fetchMany('articles', { filter: { author: '1', other: 2 } });
    expect(lines()).toHaveLength(3);
  });

  it('never shows the ignored answer in a watch', async () => {
    const { store, lines } = open();
    const watch = store.query('articles').where({ author: '1' }).watch();
    const refused = store.query('articles').where({ tags: '1' }).watch();
    await settle();
    expect([idsOf(watch.data), refused.data, refused.error]).toEqual(['1', undefined, refusal]);
    await watch.refetch();
    expect(lines()).toHaveLength(4);
    for (const each of [watch, refused]) each.dispose();
  });

  it("goes by a relationship's name for two conditions in Laravel", () => {
    const articles = answeringStore(laravel(), () => {}).store.query('articles');
    expect(() => articles.where({ 'tags.a': 1, 'tags.b': 2 }).url).toThrow(refusal);
    expect(() => articles.where({ 'author.a': 1, 'author.b': 2 }).url).not.toThrow();
  });
});

it("leaves a custom dialect's conditions, and Laravel's own filter names, as the schema has them", () => {
  const conditions = [];
  const filter = (condition, type, { field }) => {
    conditions.push(condition, field(type, 'tags').kind, field(type, 'nothing'));
    return {};
  };
  articlesOf({ filter }, 'one resource').where({ tags: '1' }).url;
  const condition = { op: 'eq', path: ['tags'], kinds: [undefined], values: ['1'] };
  expect(conditions).toEqual([condition, 'many', undefined]);
  const query = articlesOf(laravel(), 'one resource').where({ author: '1' });
  expect(searchOf(query)).toBe('filter[author]=1');
});

it('warns once of a list that a Laravel app has not named', () => {
  const dialect = laravel({ filters: { views: { in: 'views' } } });
  const { store, warnings } = answeringStore(dialect, () => {});
  const query = store.query('articles').where({ id: [1, 2], views: [1, 2], title: ['a', 'b'] });
  expect(query.url).toBe(query.url);
  expect(warnings).toEqual([expect.stringContaining('"title"')]);
});

describe.each(['a link', 'no link'])('the query of a relationship with %s', (has) => {
  function open(dialect, answer = { data: [] }) {
    const opened = answeringStore(dialect, () => answer, { resources });
    const links = (name) => ({
      links: {
        self: `${baseUrl}/articles/1/relationships/${name}`,
        related: `${baseUrl}/articles/1/${name}`,
      },
    });
    const relationships =
      has === 'a link' ? { tags: links('tags'), sequels: links('sequels') } : {};
    const record = opened.store.sync({ data: { ...ref('articles', 1), relationships } });
    return { ...opened, record, tags: record.$.relationship('tags').query() };
  }

  it.each([drupal, () => django({ relatedViews: false })])(
    'is refused where the server would ignore it (%#)',
    async (dialect) => {
      const { tags, record, lines } = open(dialect());
      const narrowed = [
        { filter: { name: 'x' } },
        { sort: 'name' },
        { page: { size: 2, number: 2 } },
      ];
      for (const options of narrowed) {
        await expect(tags.fetch(options)).rejects.toEqual(refusal);
        await expect(record.$.relationship('tags').load(options)).rejects.toEqual(refusal);
      }
      await tags.where({ name: undefined }).first();
      expect(lines()).toHaveLength(1);
    },
  );

  describe('for Django', () => {
    const data = [row('tags', 1), row('tags', 2)];
    const filter = { name: 'x' };
    const narrowed = [{ filter }, { sort: 'name' }, { page: { size: 2, number: 2 } }];

    it.each([...narrowed, { filter, sync: false }])(
      'is refused by an answer that is not paginated, which changes nothing (%#)',
      async (options) => {
        const { tags, store } = open(django(), { data });
        await expect(tags.fetch(options)).rejects.toEqual(refusal);
        expect(store.findAll('tags')).toEqual([]);
        expect(idsOf(await tags.all())).toBe('1,2');
      },
    );

    it.each([
      [{}, { data, meta: { pagination: { page: 1, pages: 1, count: 2 } } }],
      [{}, { data: [] }],
      [{ relatedViews: true }, { data }],
    ])("takes a list view's answer (%#)", async (options, answer) => {
      const { tags } = open(django(options), answer);
      for (const each of narrowed)
        expect(idsOf((await tags.fetch(each)).data)).toBe(idsOf(answer.data));
    });

    it.each([
      ['/tags/?filter[articles]=1', {}],
      ['/tags/?filter[articles]=1', { filter }],
      ['/articles/1/tags/?sort=name', {}],
    ])('does not hold the parameters of the link %s against it (%#)', async (related, options) => {
      const { tags, store } = open(django(), { data });
      store.sync({
        data: { ...ref('articles', 1), relationships: { tags: { links: { related } } } },
      });
      expect(idsOf((await tags.fetch(options)).data)).toBe('1,2');
    });
  });

  it('names its type for Elide, unless that is the type of its owner too', () => {
    const { tags, record, store } = open(elide());
    expect(searchOf(tags.where({ name: 'x' }))).toBe("filter[tags]=name=='x'");
    const nested = store.query('tags').under(record).where({ name: 'x' });
    expect(searchOf(nested)).toBe("filter[tags]=name=='x'");
    const sequels = record.$.relationship('sequels').query();
    expect(() => sequels.where({ views: 1 }).url).toThrow(refusal);
  });

  if (has === 'no link') return;
  it("includes from the members at Laravel's endpoint", async () => {
    const { record, lines } = open(laravel());
    const including = (include) => record.fetchRelationshipLink('tags', 'self', { include });
    await including(['tags', 'tags.owner']);
    await expect(including('tags')).rejects.toEqual(refusal);
    expect(lines()).toEqual(['GET /articles/1/relationships/tags?include=owner']);
  });
});
