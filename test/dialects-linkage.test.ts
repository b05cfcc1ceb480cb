import { Collection } from 'jsonapi-live';
import {
  dotnet,
  drupal,
  elide,
  graphiti,
  includePathsOf,
  jsonapiResources,
} from 'jsonapi-live/dialects';
import { describe, expect, it, onTestFinished } from 'vitest';
import { baseUrl, idsOf, pathOf, ref, resources, row } from './support/blog-store';
import { createBrowser, STORAGES } from './support/offline';

const refs = (type, ...ids) => ids.map((id) => ref(type, id));
const tagged = (...ids) => row('articles', 1, {}, { tags: refs('tags', ...ids) });
const linked = (name, data, query = '') => ({
  data,
  links: {
    self: `/articles/1/relationships/${name}${query}`,
    related: `/articles/1/${name}${query}`,
  },
});
const article = (relationships) => ({ ...ref('articles', 1), relationships });

/** A store whose requests get these documents or statuses in turn. */
function open(dialect, answers = [], options = { resources }) {
  const sent = [];
  const fetch = async ({ method, url }) => {
    sent.push(`${method} ${pathOf(url)}`);
    const answer = answers.shift();
    return typeof answer === 'number'
      ? new Response(null, { status: answer })
      : Response.json(answer);
  };
  return { store: new Collection({ baseUrl, fetch, dialect, retry: false, ...options }), sent };
}

function shown(record, name) {
  const { linkage, identifiers } = record.$.relationship(name);
  return `${linkage} ${idsOf(identifiers)}`.trim();
}

describe('extent', () => {
  it('is told where each piece of linkage came from', async () => {
    const seen = [];
    const extent = (_, origin) => {
      const { via, params, resource, key, types } = origin;
      seen.push([via, `${params}`, resource.id, key, `${types}`, `${includePathsOf(origin)}`]);
    };
    const { store } = open({ extent }, [
      { data: [], links: { next: '/articles?include=tags' } },
      { data: [tagged(1)] },
      { data: tagged(1) },
      { data: refs('tags', 1) },
      { data: [row('tags', 1)] },
    ]);
    const record = store.sync({ data: article({ tags: linked('tags', []), author: {} }) });
    await (await store.request('/articles')).next;
    record.title = 'New';
    await record.save();
    await record.fetchRelationshipLink('tags', 'self');
    await record.fetchRelationshipLink('tags', 'related');
    expect(seen).toEqual([
      ['push', '', '1', 'tags', 'tags', ''],
      ['read', 'include=tags', '1', 'tags', 'tags', 'tags'],
      ['write', '', '1', 'tags', 'tags', ''],
      ['endpoint', '', '1', 'tags', 'tags', ''],
      ['related', '', '1', 'tags', 'tags', ''],
    ]);
  });

  it.each([
    [undefined, 'complete 3'],
    ['whole', 'complete 3'],
    ['start', 'partial 3,1,2'],
    ['part', 'complete 1,2,3'],
  ])('%s, over a list of two, leaves it %s', (said, expected) => {
    const { store } = open({ extent: ({ data }) => (data.length < 2 ? said : undefined) });
    store.sync({ data: tagged(1, 2) });
    expect(shown(store.sync({ data: tagged(3) }), 'tags')).toBe(expected);
  });

  it('sets a to-one from a part, and never empties one', () => {
    const { store } = open({ extent: () => 'part' });
    const by = (author) => store.sync({ data: row('articles', 1, {}, { author }) });
    expect(shown(by(null), 'author')).toBe('unknown');
    by(ref('people', 1));
    expect(by(null).authorId).toBe('1');
  });

  it('overrules isPartial, but not a next link', () => {
    const { store } = open({ extent: () => 'whole', isPartial: () => true });
    const paged = { data: refs('comments', 1), links: { next: '/more' } };
    const record = store.sync({ data: article({ tags: { data: [] }, comments: paged }) });
    expect([shown(record, 'tags'), shown(record, 'comments')]).toEqual(['complete', 'partial 1']);
  });
});

describe.each(['extent', 'isPartial'])('a dialect whose %s throws', (member) => {
  const dialect = { [member]: ({ data }) => data.length > 1 && data.fail() };
  const document = () => ({ data: row('tags', 7, { name: 'New' }), included: [tagged(1, 2)] });

  it.each([
    ['push', async (store) => store.sync(document())],
    ['read', (store) => store.fetch('tags', 7)],
    ['create', (store) => store.add('tags', { name: 'New' }).save()],
  ])('lets nothing of a %s in', async (_, run) => {
    const { store } = open(dialect, [document()]);
    await expect(run(store)).rejects.toThrow('fail');
    expect([store.find('tags', 7), store.find('articles', 1)]).toEqual([undefined, undefined]);
  });
});

it.each(['extent', 'next'])('takes no resource from a link whose %s throws', async (member) => {
  const { store } = open({ [member]: (it) => it.fail() }, [{ data: [row('tags', 1)] }]);
  const tags = store.sync({ data: row('articles', 1) }).$.relationship('tags');
  await expect(tags.load()).rejects.toThrow('fail');
  expect([tags.linkage, store.findAll('tags')]).toEqual(['unknown', []]);
});

describe('a part', () => {
  const dialect = { extent: ({ meta }) => meta?.extent };
  const data = article({
    tags: { data: refs('tags', 1), meta: { extent: 'part' } },
    comments: { data: [], meta: { extent: 'part' } },
    author: { data: null },
  });
  const both = (store) =>
    ['tags', 'comments'].map((name) => shown(store.find('articles', 1), name));

  it('is left out of toResource, and is saved as differences', async () => {
    const { store, sent } = open(dialect, [204]);
    const record = store.sync({ data });
    record.$.relationship('tags').add('2');
    expect(record.$.toResource().relationships).toEqual({ author: { data: null } });
    await record.save();
    expect(sent).toEqual(['POST /articles/1/relationships/tags']);
  });

  it('is still a part in a store that is hydrated', () => {
    const [{ store }, { store: other }] = [open(dialect), open({})];
    store.sync({ data });
    other.hydrate(store.dehydrate());
    expect(both(other)).toEqual(['partial 1', 'partial']);
  });

  it.each(STORAGES)('is still a part after a restart, on %s', async (kind) => {
    const browser = createBrowser(kind);
    const first = await browser.open();
    const { store } = open(dialect);
    store.sync({ data });
    first.store.hydrate(store.dehydrate());
    await first.offline.flush();
    first.kill();
    const second = await browser.open();
    onTestFinished(() => second.kill());
    expect(both(second.store)).toEqual(['partial 1', 'partial']);
  });
});

describe('JSONAPI::Resources', () => {
  const byAuthor = () => ({
    data: row('articles', 1, {}, { author: ref('people', 1) }),
    included: [row('people', 1, {}, { articles: refs('articles', 1) })],
  });

  it.each([
    ['author', 'partial 1'],
    ['author.articles', 'complete 1'],
  ])('with include=%s has the author’s articles as %s', async (include, expected) => {
    const { store } = open(jsonapiResources(), [byAuthor()]);
    const { data } = await store.fetch('articles', 1, { include });
    expect(shown(data.author, 'articles')).toBe(expected);
  });

  it('sees back-linkage on a primary resource that was included too', async () => {
    const data = [
      row('folders', 1, {}, { parent: ref('folders', 2) }),
      row('folders', 2, {}, { parent: null, children: refs('folders', 1) }),
    ];
    const { store } = open(jsonapiResources(), [{ data }], {});
    await store.fetchMany('folders', { include: 'parent' });
    store.sync({ data });
    expect(shown(store.find('folders', 2), 'children')).toBe('partial 1');
  });

  it('trusts the primary resource of a push, and not the included ones', () => {
    const { store } = open(jsonapiResources());
    const included = [row('tags', 1, {}, { articles: refs('articles', 1) })];
    const record = store.sync({ data: tagged(1), included });
    expect([shown(record, 'tags'), shown(record.tags[0], 'articles')]).toEqual([
      'complete 1',
      'partial 1',
    ]);
  });

  it.each([
    [undefined, 'partial 1,2'],
    [{ size: 2 }, 'partial 1,2'],
    [{ size: 3 }, 'complete 1,2'],
  ])('takes the endpoint’s page %j for %s', async (page, expected) => {
    const { store } = open(jsonapiResources(), [linked('tags', refs('tags', 1, 2))]);
    const record = store.sync({ data: article({ tags: linked('tags') }) });
    await record.fetchRelationshipLink('tags', 'self', { page });
    expect(shown(record, 'tags')).toBe(expected);
  });
});

describe('an included list of one tag, where the store knew of two,', () => {
  it.each([
    [jsonapiResources, { 'filter[tags.name]': 'x' }, 'complete 1,2'],
    [jsonapiResources, { 'filter[tags]': '1' }, 'complete 1,2'],
    [jsonapiResources, { 'filter[comments.body]': 'x' }, 'complete 1'],
    [graphiti, { 'filter[tags.name][prefix]': 'x' }, 'complete 1,2'],
    [graphiti, { 'filter[tags][name]': 'x' }, 'complete 1,2'],
    [graphiti, { 'page[tags.size]': 1 }, 'complete 1,2'],
    [graphiti, { 'filter[title][eq]': 'x', 'page[size]': 1 }, 'complete 1'],
    [dotnet, { 'filter[tags]': "equals(name,'x')" }, 'complete 1,2'],
    [dotnet, { 'page[number]': '1,tags:2' }, 'complete 1,2'],
    [dotnet, { 'page[size]': '10,tags:1' }, 'complete 1,2'],
    [dotnet, { 'page[size]': '1,tags:2,comments:1' }, 'complete 1'],
    [elide, { 'filter[tags]': 'name==x' }, 'complete 1,2'],
    [elide, { 'filter[articles]': 'title==x' }, 'complete 1'],
  ])('for %o with %j leaves it %s', async (dialect, params, expected) => {
    const { store } = open(dialect(), [{ data: [tagged(1)] }]);
    const record = store.sync({ data: tagged(1, 2) });
    await store.fetchMany('articles', { include: 'tags', params });
    expect(shown(record, 'tags')).toBe(expected);
  });
});

it('JsonApiDotNetCore gives a whole list past its page size, if a larger one is asked for', async () => {
  const { store } = open(dotnet({ pageSize: 2 }), [{ data: tagged(1, 2, 3) }]);
  const params = { 'page[size]': 'tags:50' };
  const { data } = await store.fetch('articles', 1, { include: 'tags', params });
  expect(shown(data, 'tags')).toBe('complete 1,2,3');
});

it.each([
  ['people', '1'],
  ['tags', null],
])('Elide, asked for filter[%s], leaves a null author as %s', async (type, expected) => {
  const { store } = open(elide(), [{ data: row('articles', 1, {}, { author: null }) }]);
  const record = store.sync({ data: row('articles', 1, {}, { author: ref('people', 1) }) });
  await store.request(`/articles/1?filter[${type}]=name==x`);
  expect(record.authorId).toBe(expected);
});

it.each([
  [undefined, 'complete 1,2,3'],
  ['tags', 'complete 3'],
])('Graphiti’s answer to a save with include %s leaves the list %s', async (include, expected) => {
  const { store } = open(graphiti(), [{ data: tagged(3) }]);
  const record = store.sync({ data: tagged(1, 2) });
  record.$.relationship('tags').add('3');
  await record.save({ include });
  expect(shown(record, 'tags')).toBe(expected);
});

describe('Drupal', () => {
  const meta = { omitted: { detail: 'Not for this user.' } };
  const pinned = (...ids) => ({
    data: article({ tags: linked('tags', refs('tags', ...ids), '?resourceVersion=id:1') }),
  });

  it('loads the members that the user may see, and does not ask again for the others', async () => {
    const visible = { data: [row('tags', 1)], meta };
    const answers = [visible, 403, visible, { data: refs('tags', 1, 2) }];
    const { store, sent } = open(drupal(), answers);
    const record = store.sync(pinned(1, 2));
    const tags = record.$.relationship('tags');
    expect([idsOf(await tags.load()), shown(record, 'tags')]).toEqual(['1', 'complete 1,2']);
    await tags.load();
    expect(sent).toHaveLength(4);
  });

  it.each([
    ['hidden', meta],
    ['virtual', undefined],
  ])('learns from the linkage who has left a list with a %s member', async (id, meta) => {
    const answers = [{ data: [row('tags', 1)], meta }, { data: refs('tags', id, 1) }];
    const { store, sent } = open(drupal(), answers);
    const record = store.sync(pinned(id, 1, 2));
    await record.$.relationship('tags').load({ force: true });
    expect(shown(record, 'tags')).toBe(`complete ${id},1`);
    expect(sent).toEqual(['GET /articles/1/tags', 'GET /articles/1/relationships/tags']);
  });

  it('loads from the revision that the record was asked for in', async () => {
    const { store, sent } = open(drupal(), [pinned(1), { data: [] }]);
    const params = { resourceVersion: 'rel:working-copy' };
    const { data } = await store.fetch('articles', 1, { params });
    await data.$.relationship('tags').load({ force: true });
    expect(sent[1]).toBe('GET /articles/1/tags?resourceVersion=rel:working-copy');
  });
});
