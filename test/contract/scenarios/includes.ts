import assert from 'node:assert/strict';
import { assertSameIds, idsOf, type Scenario } from '../trial';

/** A server may list, in the inverse of an included record, only the records that it was included from. */
const backLinkage = (what: string, include, kind, owner: string, inverse, members: string) => [
  {
    title: `takes no part of ${what} for the whole`,
    async run({ catalog, load, loadAll, store, types, assertNotMisleading }) {
      const { ids } = await catalog();
      const expected = [...members].map((letter) => ids[letter]);
      await load('articles', ids.a, include);
      const record = store.find(types[kind], ids[owner]);
      assertNotMisleading(record, inverse, expected);
      assertSameIds(await loadAll(record, inverse), expected, 'The loaded list');
    },
  },
  {
    title: `keeps ${what} when their owner is included`,
    async run({ catalog, load, names }) {
      const { ids } = await catalog();
      const record = await load(kind, ids[owner], inverse);
      await load('articles', ids.a, include);
      const expected = [...members].map((letter) => ids[letter]);
      assertSameIds(idsOf(record[names[inverse]]), expected, 'The list');
    },
  },
];

export const includes: Scenario[] = [
  {
    title: 'includes a to-one and a to-many',
    async run({ catalog, load, names }) {
      const article = await load('articles', (await catalog()).ids.a, 'author,tags');
      const tags = article[names.tags].map((tag) => tag[names.name]);
      assert.equal(article[names.author][names.firstName], 'Ada');
      assert.deepEqual(tags.sort(), ['history', 'maths']);
    },
  },
  {
    title: 'includes an inverse',
    async run({ catalog, load, names }) {
      const { ids } = await catalog();
      const article = await load('articles', ids.a, 'comments');
      assertSameIds(idsOf(article[names.comments]), [ids.first, ids.second], 'The comments');
    },
  },
  {
    title: 'includes along a path',
    async run({ catalog, load, names }) {
      const comment = await load('comments', (await catalog()).ids.third, 'article.author');
      assert.equal(comment[names.article]?.[names.author]?.[names.firstName], 'Alan');
    },
  },
  {
    title: 'includes along a path that leads back',
    async run({ catalog, load, names }) {
      const { ids } = await catalog();
      const article = await load('articles', ids.a, 'author.articles');
      const siblings = article[names.author][names.articles] ?? [];
      assertSameIds(idsOf(siblings), [ids.a, ids.b, ids.f], "The author's articles");
      assert.ok(siblings.includes(article));
    },
  },
  {
    title: 'includes what is empty',
    async run({ catalog, load, names, relationship }) {
      const { ids } = await catalog();
      const untagged = await load('articles', ids.d, 'tags');
      assert.equal((await load('articles', ids.e, 'author'))[names.author], null);
      assert.deepEqual(idsOf(untagged[names.tags]), []);
      assert.equal(relationship(untagged, 'tags').linkage, 'complete');
    },
  },
  {
    title: 'includes a long list',
    async run({ longLists, load, loadAll, assertNotMisleading }) {
      const { articles, tags } = await longLists();
      const article = await load('articles', articles[0], 'tags');
      assertNotMisleading(article, 'tags', tags);
      assertSameIds(await loadAll(article, 'tags'), tags, 'The loaded tags');
    },
  },
  ...backLinkage("a person's articles", 'author', 'people', 'ada', 'articles', 'abf'),
  ...backLinkage("a tag's articles", 'tags', 'tags', 'history', 'tagged', 'aef'),
  {
    title: 'keeps a list that is both included and filtered on',
    mayBeRefused: true,
    async run({ catalog, load, marked, names }) {
      const { mark, ids } = await catalog();
      const article = await load('articles', ids.a, 'tags');
      await marked(mark)
        .where({ [`${names.tags}.${names.name}`]: 'maths' })
        .include(names.tags)
        .all();
      assertSameIds(idsOf(article[names.tags]), [ids.history, ids.maths], 'The tags');
    },
  },
  {
    title: 'reads only the fields that are named',
    async run({ catalog, marked, names }) {
      const { mark, letters } = await catalog();
      const { data } = await marked(mark)
        .sort(`-${names.views}`)
        .include(names.author)
        .fields([names.publishedAt, names.author, names.views])
        .page({ size: 2 })
        .fetch();
      const [, article] = data;
      assert.equal(letters(data), 'eg');
      assert.equal(article[names.title], undefined);
      assert.equal(new Date(article[names.publishedAt]).getUTCFullYear(), 2019);
      assert.equal(article[names.author][names.firstName], 'Grace');
    },
  },
  {
    title: 'keeps the fields that a later read leaves out',
    async run({ catalog, load, names, store }) {
      const { ids } = await catalog();
      const article = await load('articles', ids.f, 'author,tags');
      await store.fetch(article.type, article.id, { fields: [names.views] });
      assert.deepEqual(
        [article[names.title], article[names.author]?.id, idsOf(article[names.tags])],
        ['Cards', ids.ada, [ids.history]],
      );
    },
  },
];
