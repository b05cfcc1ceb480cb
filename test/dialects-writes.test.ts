import {
  django,
  dotnet,
  drupal,
  elide,
  generic,
  graphiti,
  jsonapiResources,
} from 'jsonapi-live/dialects';
import { describe, expect, it } from 'vitest';
import { baseUrl, ref, row } from './support/blog-store';
import { answeringStore } from './support/dialects';

const failure = (status, ...errors) => Response.json({ errors }, { status });
const done = () => {};

describe('routes', () => {
  it('are spelt in the case that the server uses', () => {
    const urlOf = (dialect, type) => {
      const { store } = answeringStore(dialect, done);
      return store
        .sync({ data: row(type, 'A_b', {}, { mainTags: [] }) })
        .$.relationship('mainTags')
        .query().url;
    };
    expect(urlOf(jsonapiResources({ routeCase: 'snake' }), 'blog-posts')).toBe(
      `${baseUrl}/blog_posts/A_b/main_tags`,
    );
    expect(urlOf(jsonapiResources({ routeCase: 'camel' }), 'blog_posts')).toBe(
      `${baseUrl}/blogPosts/A_b/mainTags`,
    );
    expect(urlOf(django({ pluralize: true, routeCase: 'kebab' }), 'BlogEntry')).toBe(
      `${baseUrl}/blog-entries/A_b/main-tags/`,
    );
  });

  it('may depend on the operation', async () => {
    const { route } = generic();
    const dialect = { route: (...given) => `/${given[3]}${route(...given)}` };
    const { store, lines } = answeringStore(dialect, () => ({ data: row('a', 1) }));
    const record = await store.add('a', { n: 1 }).save();
    await Object.assign(record, { n: 2 }).save();
    await record.$.reload();
    await record.$.action('go');
    await record.remove();
    expect(lines().map((line) => line.split('/')[1])).toEqual(
      'create update read action delete'.split(' '),
    );
  });
});

describe('Drupal', () => {
  const TERM = 'taxonomy_term--tags';
  function open(key, members) {
    const opened = answeringStore(drupal(), done);
    const self = `/taxonomy_term/tags/1/relationships/${key}`;
    const [a, b] = opened.store.sync({ data: [row(TERM, 'a'), row(TERM, 'b')] });
    const relationships = { [key]: { data: members, links: { self } } };
    const term = opened.store.sync({ data: { ...ref(TERM, 1), relationships } });
    const sent = () =>
      opened.seen.map(({ line, body: { data } }) => [
        line.split(' ')[0],
        data.relationships?.[key] ?? data,
      ]);
    return { term, a, b, sent, store: opened.store };
  }
  const occurrence = (id, arity) => ({ ...ref(TERM, id), meta: { arity } });

  it.each([
    ['parent', [ref(TERM, 'virtual')]],
    ['parent', []],
    ['related', [ref(TERM, 'missing')]],
  ])('is sent %s whole, without the placeholder in %j', async (key, members) => {
    for (const save of [(term) => term.save(), (term) => term.saveRelationship(key)]) {
      const { term, a, sent } = open(key, members);
      term[key].push(a);
      await save(term);
      expect(sent()).toEqual([['PATCH', { data: [ref(TERM, 'a')] }]]);
      expect([term[`${key}Id`], term.$.isDirty]).toEqual([['a'], false]);
    }
  });

  it('is sent a list whole after one of its members was deleted', async () => {
    const { term, a, b, sent, store } = open('related', [ref(TERM, 'a')]);
    store.syncRemoval(a);
    term.related.push(b);
    await term.save();
    expect(sent()).toEqual([['PATCH', { data: [ref(TERM, 'b')] }]]);
  });

  it('removes every occurrence of a member', async () => {
    const { term, b, sent } = open('related', [
      occurrence('a', 0),
      ref(TERM, 'b'),
      occurrence('a', 1),
    ]);
    term.related = [b];
    await term.save();
    expect(sent()).toEqual([['DELETE', [ref(TERM, 'a')]]]);
  });

  it('has repeats numbered at an endpoint, and not in a resource', async () => {
    const { term, a, b, sent } = open('related', [occurrence('a', 0), occurrence('a', 1)]);
    term.related = [a, b, a];
    await term.save();
    term.related = [b, a, b];
    await term.saveRelationship('related');
    expect(sent()).toEqual([
      ['PATCH', { data: ['a', 'b', 'a'].map((id) => ref(TERM, id)) }],
      ['PATCH', [occurrence('b', 0), ref(TERM, 'a'), occurrence('b', 1)]],
    ]);
  });

  describe.each([true, false])('with a locale (self link: %s)', (hasLink) => {
    it.each([
      [{ langcode: 'fr', default_langcode: false }, ''],
      [{ langcode: 'en', default_langcode: true }, ''],
      [{ langcode: 'fr', default_langcode: true }, '/fr'],
    ])('deletes %j in its first language', async (attributes, prefix) => {
      const options = { baseUrl: `${baseUrl}/jsonapi`, locale: 'fr' };
      const { store, lines } = answeringStore(drupal(), done, options);
      const links = hasLink ? { self: `${baseUrl}/fr/jsonapi/node/page/1` } : {};
      const page = store.sync({ data: { ...row('node--page', 1, attributes), links } });
      await Object.assign(page, { title: 'Neuf' }).save();
      await page.remove();
      expect(lines()).toEqual([
        'PATCH /fr/jsonapi/node/page/1',
        `DELETE ${prefix}/jsonapi/node/page/1`,
      ]);
    });
  });

  it.each([
    ['en', ''],
    ['pt-BR', '/br'],
    ['fr', '/fr'],
  ])('has the prefix that the site gives %s', (locale, prefix) => {
    const dialect = drupal({ prefixes: { en: '', 'pt-BR': 'br' } });
    const { store } = answeringStore(dialect, done, { baseUrl: '/jsonapi', locale });
    expect(store.query('node--page').url).toBe(`${prefix}/jsonapi/node/page`);
  });
});

describe('Django', () => {
  it('is sent a to-one in its resource, and no fieldset with a write', async () => {
    const { store, seen, lines } = answeringStore(django(), done);
    const article = store.sync({ data: row('articles', 1, {}, { author: ref('people', 1) }) });
    Object.assign(article, { author: null, title: 'New' });
    await article.saveRelationship('author');
    await article.save({ fields: ['views'], include: 'author' });
    expect(lines()).toEqual(['PATCH /articles/1/', 'PATCH /articles/1/?include=author']);
    expect(seen[0].body.data).toEqual({
      ...ref('articles', 1),
      relationships: { author: { data: null } },
    });
  });
});

describe('Elide', () => {
  it('is sent differences without a link', async () => {
    const { store, lines } = answeringStore(elide(), done);
    const article = store.sync({ data: row('articles', 1, {}, { tags: [ref('tags', 1)] }) });
    article.tagsId = ['2'];
    await article.save();
    const path = '/articles/1/relationships/tags';
    expect(lines()).toEqual([`POST ${path}`, `DELETE ${path}`]);
  });

  it.each([
    ['/articles/1/comments/7', 2],
    ['/comments/7', 4],
  ])('finds a record at %s, though its link goes through a parent', async (path, count) => {
    const { store, lines } = answeringStore(elide(), ({ line }) =>
      line.split(' ')[1] === path ? undefined : failure(404, { detail: 'Unknown identifier' }),
    );
    const links = { self: `${baseUrl}/articles/1/comments/7` };
    const comment = store.sync({ data: { ...ref('comments', 7), links } });
    await Object.assign(comment, { body: 'New' }).save();
    await comment.remove();
    expect([lines().length, lines().at(-1)]).toEqual([count, `DELETE ${path}`]);
  });
});

describe('JsonApiDotNetCore', () => {
  it('is locked by reading, and never sent If-Match', async () => {
    let title = 'Old';
    const { store, seen } = answeringStore(
      dotnet(),
      ({ line, body }) => {
        title = body?.data?.attributes.title ?? title;
        const headers = { etag: `"${title}"` };
        if (line.startsWith('GET'))
          return Response.json({ data: row('a', 1, { title }) }, { headers });
      },
      { locking: true },
    );
    const { data } = await store.fetch('a', '1');
    await Object.assign(data, { title: 'Mine' }).save();
    title = 'Theirs';
    await expect(Object.assign(data, { title: 'Again' }).save()).rejects.toMatchObject({
      status: 412,
    });
    expect([title, seen.some(({ headers }) => headers.has('if-match'))]).toEqual(['Theirs', false]);
  });

  it('is sent no include or fields with an atomic save', async () => {
    const { store, lines } = answeringStore(dotnet(), done);
    const record = Object.assign(store.sync({ data: row('a', 1) }), { n: 1 });
    await store.saveAll([record], { atomic: true, include: 'b', fields: ['n'], params: { x: 1 } });
    expect(lines()).toEqual(['POST /operations?x=1']);
  });
});

describe('an error', () => {
  /** The errors of two records, after a save of both or of the last is refused. */
  async function errorsOf(dialect, answer, atomic = false) {
    const { store } = answeringStore(dialect, () => answer);
    const linkage = { tags: [], categories: [] };
    const records = store.sync({ data: [1, 2].map((id) => row('a', id, { title: '' }, linkage)) });
    for (const record of records) record.title = 'New';
    if (atomic) await store.saveAll(records, { atomic });
    else await expect(records[1].save()).rejects.toMatchObject({ code: 'response' });
    return records.flatMap(({ id, $ }) =>
      $.errors.map(({ path, message }) => `${id} ${path.join('.')}: ${message}`),
    );
  }
  const at = (pointer, more) => ({ detail: 'Bad', source: { pointer }, ...more });

  it('reaches the operation that JsonApiDotNetCore names in brackets', async () => {
    const answer = failure(422, at('/atomic:operations[1]/data/attributes/title'));
    expect(await errorsOf(dotnet(), answer, true)).toEqual(['2 title: Bad']);
  });

  it("reaches the operation of its place in Elide's list, as plain text", async () => {
    const detail = '&lt;a&gt; isn&#39;t &amp;lt;';
    const body = [
      { errors: [{ detail: 'A later one failed.' }] },
      { errors: [{ status: '403', detail }] },
    ];
    expect(await errorsOf(elide(), Response.json(body, { status: 400 }), true)).toEqual([
      "2 : <a> isn't &lt;",
    ]);
    expect(await errorsOf(elide(), failure(400, { detail: '&#34;' }))).toEqual(['2 : "']);
  });

  it("of a record that Graphiti linked is the relationship's", async () => {
    const error = at('/data/attributes/title', { meta: { relationship: { name: 'tags' } } });
    const answer = failure(422, error, at('/data/attributes/category_ids'));
    expect(await errorsOf(graphiti(), answer)).toEqual(['2 tags: Bad', '2 categories: Bad']);
  });

  it('goes where fieldOf says, and by its pointer where that is silent or throws', async () => {
    const fields = ['tags', ['title', '0'], null, undefined];
    const pointer = '/data/attributes/title';
    const errors = [...fields.map((field) => at(pointer, { meta: { field } })), at(pointer)];
    const found = await errorsOf({ fieldOf: ({ meta }) => meta.field }, failure(422, ...errors));
    expect(found.sort()).toEqual(
      ['', 'tags', 'title.0', 'title', 'title'].map((path) => `2 ${path}: Bad`),
    );
  });
});
