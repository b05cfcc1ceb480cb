import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { attr, Collection, hasOne, JsonApiError, resource } from 'jsonapi-live';
import { afterEach, describe, expect, it, vi } from 'vitest';
import {
  baseUrl,
  blogStore,
  cannedStore,
  idsOf,
  ref,
  resources,
  row,
  settle,
  watchValues,
} from '../../../../../test/support/blog-store';

afterEach(() => vi.useRealTimers());

function carry(from, to) {
  to.hydrate(JSON.parse(JSON.stringify(from.dehydrate())));
  return to;
}

/** All that a store shows of the blog. */
function contentsOf(store) {
  const relationships = { people: ['articles'], tags: ['articles'], articles: ['author', 'tags'] };
  return Object.entries(relationships).map(([type, names]) =>
    store.findAll(type).map((record) => [
      { ...record },
      record.getLinks(),
      names.map((name) => {
        const { identifiers, linkage, links, meta } = record.$.relationship(name);
        return { identifiers, linkage, links, meta };
      }),
    ]),
  );
}

describe('a round trip', () => {
  it('keeps values, order, links, and linkage whole, partial or inferred', async () => {
    const { store, open } = blogStore(
      { keyCase: 'kebab' },
      { linkage: 'included', keyCase: 'kebab' },
    );
    await store.fetchMany('articles', { include: ['author', 'tags'], sort: '-views' });
    await store
      .find('people', 2)
      .$.relationship('articles')
      .load({ page: { size: 2 } });
    await store.find('people', 3).$.relationship('articles').load();
    const copy = carry(store, open());
    expect(contentsOf(copy)).toEqual(contentsOf(store));
    expect(copy.find('articles', 1).publishedAt).toEqual(new Date('2024-01-01'));
    expect(idsOf(copy.find('people', 2).articles)).toBe('2,5,11,8');
  });

  it('keeps any field name, and no unsaved edit', () => {
    const store = new Collection();
    const record = store.sync('{"data":{"type":"a","id":"1","attributes":{"__proto__":1,"id":2}}}');
    record.$.set('id', 3);
    store.add('a');
    const [copy, ...others] = carry(store, new Collection()).findAll('a');
    expect([copy.$.get('__proto__'), copy.$.get('id'), others]).toEqual([1, 2, []]);
  });

  it('keeps what relative links resolve against, on any origin', async () => {
    const options = { resources: [resource('b', {}, { baseUrl: 'https://files.example.com' })] };
    const { store } = cannedStore(
      {
        '/a/1': { data: { ...ref('a', 1), links: { twin: '2' } } },
        'https://files.example.com/b/1': { data: { ...ref('b', 1), links: { twin: '/b/2' } } },
      },
      options,
    );
    await Promise.all([store.fetch('a', 1), store.fetch('b', 1)]);
    const { store: copy, sent } = cannedStore({}, options);
    carry(store, copy);
    await Promise.allSettled(['a', 'b'].map((type) => copy.find(type, 1).fetchLink('twin')));
    expect(sent()).toEqual(['/a/2', 'https://files.example.com/b/2']);
  });

  it('shows the same after any server data', () => {
    const id = fc.integer({ min: 0, max: 3 });
    const list = (type) => fc.uniqueArray(id).map((ids) => ids.map((each) => ref(type, each)));
    const relationship = (data) =>
      fc.record({ data, links: fc.constant({ next: '/more' }) }, { requiredKeys: ['data'] });
    const resourceOf = (type, attributes, relationships) =>
      fc.record({
        type: fc.constant(type),
        id: id.map(String),
        attributes: fc.record(attributes, { requiredKeys: [] }),
        relationships: fc.record(relationships, { requiredKeys: [] }),
      });
    const articles = { articles: relationship(list('articles')) };
    const author = fc.record({ data: fc.option(id.map((each) => ref('people', each))) });
    const data = fc.oneof(
      resourceOf('people', { lastName: fc.string() }, articles),
      resourceOf('tags', { name: fc.string() }, articles),
      resourceOf(
        'articles',
        { title: fc.string(), views: id },
        { author, tags: relationship(list('tags')) },
      ),
    );
    const step = fc.tuple(data, fc.nat(7));
    const property = fc.property(fc.array(step, { maxLength: 14, size: 'max' }), (steps) => {
      const store = new Collection({ resources });
      for (const [data, keep] of steps) keep ? store.sync({ data }) : store.syncRemoval(data);
      const copy = carry(store, new Collection({ resources }));
      const contents = contentsOf(store);
      expect(contentsOf(copy)).toEqual(contents);
      expect(contentsOf(carry(copy, store))).toEqual(contents);
    });
    fc.assert(property, { seed: 1, numRuns: 200 });
  });
});

describe('hydration', () => {
  it('keeps whatever is newer, field by field, in one transaction', () => {
    const [from, to] = [new Collection(), new Collection()];
    from.sync({ data: row('a', 1, { x: 'old', y: 'old' }, { items: [ref('b', 1)] }) });
    const record = to.sync({ data: row('a', 1, { x: 'mid', z: 'mid' }, { items: [ref('b', 2)] }) });
    from.sync({ data: row('a', 1, { z: 'new' }) });
    record.y = 'edit';
    const seen = watchValues(() => `${[record.x, record.y, record.z, record.itemsId]}`);
    carry(from, carry(from, to));
    expect(seen).toEqual(['mid,edit,mid,2', 'mid,edit,new,2']);
  });

  it('does not take a list for new because an inverse added to it', () => {
    const [from, to] = [new Collection({ resources }), new Collection({ resources })];
    const ada = (...ids) => ({
      data: row('people', 1, {}, { articles: ids.map((id) => ref('articles', id)) }),
    });
    from.sync(ada(1));
    const person = to.sync(ada(1, 2));
    from.sync({ data: row('articles', 3, {}, { author: ref('people', 1) }) });
    carry(from, to);
    expect(person.articlesId).toEqual(['1', '2', '3']);
  });

  it('lets a version attribute decide', () => {
    const fields = { revision: attr.integer(), next: hasOne('a') };
    const options = { resources: [resource('a', fields, { version: 'revision' })] };
    const [from, to] = [new Collection(options), new Collection(options)];
    const record = to.sync({ data: row('a', 1, { revision: 2 }, { next: ref('a', 2) }) });
    from.sync({ data: row('a', 1, { revision: 1 }, { next: null }) });
    carry(from, to);
    expect([record.revision, record.nextId]).toEqual([2, '2']);
  });

  it('lets the later of a deletion and a read win', () => {
    const [from, to] = [new Collection(), new Collection()];
    to.sync({ data: row('a', 1) });
    from.sync({ data: row('a', 3) });
    for (const id of [1, 2]) from.syncRemoval(ref('a', id));
    to.sync({ data: row('a', 2) });
    to.syncRemoval(ref('a', 3));
    expect(idsOf(carry(from, to).findAll('a'))).toBe('2');
  });

  it('from a clock that runs ahead does not outrank later reads', () => {
    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 3_600_000 });
    const from = new Collection();
    from.sync({ data: row('a', 1, { x: 'old' }) });
    vi.useRealTimers();
    expect(carry(from, new Collection()).sync({ data: row('a', 1, { x: 'new' }) }).x).toBe('new');
  });

  it('spares a watch its first fetch, for a while', async () => {
    vi.useFakeTimers({ toFake: ['Date'] });
    const { store, open, sent } = blogStore({}, { pageSize: 5 });
    const query = (each) => each.query('articles').include('author').headers({ tenant: 'a' });
    await query(store).fetch();
    const copy = carry(store, open());
    const watch = query(copy).watch();
    expect([watch.data.length, watch.total, watch.hasNext]).toEqual([5, 12, true]);
    await watch.data[0].$.relationship('author').load();
    await settle();
    expect(sent()).toHaveLength(1);
    vi.advanceTimersByTime(11_000);
    expect(query(copy).watch().isFetching).toBe(true);
  });

  it('pages on in a store that knows the API under another root', async () => {
    const inner = 'http://inner.example/v1';
    const first = { data: [row('a', 1)], links: { next: `${inner}/a?p=2` } };
    const { store } = cannedStore({ [`${inner}/a`]: first }, { baseUrl: inner });
    await store.fetchMany('a');
    const { store: copy, sent } = cannedStore({ '/a?p=2': { data: [row('a', 2)] } });
    const watch = carry(store, copy).query('a').watch();
    await watch.loadMore();
    expect([idsOf(watch.data), sent()]).toEqual(['1,2', ['/a?p=2']]);
  });

  it.each([
    ['a later version', (state) => Object.assign(state, { version: 2 })],
    ['another locale', (state) => Object.assign(state, { locale: 'de' })],
    ['no rows', (state) => delete state.rows],
    ['a row that is null', ({ rows }) => rows.push(null)],
    ['a row with no id', ({ rows }) => delete rows.at(-1).id],
    ['a row with no stamp', ({ rows }) => delete rows.at(-1).stamp],
    ['null attributes', ({ rows }) => Object.assign(rows.at(-1), { attributes: null })],
    ['a null relationship', ({ rows }) => Object.assign(rows.at(-1).relationships, { x: null })],
    [
      'a bad pin',
      ({ rows }) => Object.assign(rows.at(-1).relationships.articles, { pins: [{ stamp: 1 }] }),
    ],
    ['a result that is null', ({ results }) => results.push(null)],
    ['a result with no envelope', ({ results }) => delete results[0].envelope],
    ['a result with a bad identifier', ({ results }) => results[0].primary.push({})],
  ])('refuses a state with %s, and changes nothing', async (_, damage) => {
    const { store, open } = blogStore({ locale: 'fr' });
    await store.fetchMany('tags');
    const [state, copy] = [store.dehydrate(), open()];
    damage(state);
    expect(() => copy.hydrate(state)).toThrow(JsonApiError);
    expect(copy.dehydrate()).toMatchObject({ rows: [], results: [] });
  });
});

describe('the state', () => {
  it('holds no secret from a header or a URL', async () => {
    const data = [{ ...ref('a', 1), links: { self: 'a/1' } }];
    const answer = () => Response.json({ data }, { headers: { 'set-cookie': 'hush' } });
    const { store } = cannedStore(
      { '/a': answer, '/a?api_key=hush': { data, links: { self: '/a?api_key=hush' } } },
      { headers: { authorization: 'Bearer hush' } },
    );
    await store.fetchMany('a', { headers: { 'x-key': 'hush' }, context: { key: 'hush' } });
    await store.fetchMany('a', { params: { api_key: 'hush' } });
    expect(store.dehydrate().results).toHaveLength(1);
    expect(JSON.stringify(store.dehydrate())).not.toContain('hush');
  });

  it.each(['2020', '2040'])('of format 1 can be opened, with the clock at %s', (year) => {
    vi.useFakeTimers({ toFake: ['Date'], now: new Date(year) });
    const fixture = new URL('../../../../../test/fixtures/dehydrated-1.json', import.meta.url);
    const store = new Collection({ baseUrl, resources, keyCase: 'kebab' });
    const state = JSON.parse(readFileSync(fixture, 'utf8'));
    store.hydrate(state);
    const watch = store.query('articles').include('author').page({ size: 1 }).watch();
    const [article] = watch.data;
    expect([watch.isFetching, watch.total, watch.hasNext]).toEqual([year === '2040', 12, true]);
    expect([article.publishedAt, article.author.fullName]).toEqual([
      new Date('2024-01-01'),
      'Ada Lovelace',
    ]);
    const { linkage } = article.author.$.relationship('articles');
    expect([linkage, article.author.articlesId]).toEqual(['partial', ['1', '4']]);
    expect([article.title, article.tagsId]).toEqual(['Revised', ['1']]);
  });
});
