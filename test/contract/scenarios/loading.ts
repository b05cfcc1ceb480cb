import assert from 'node:assert/strict';
import { assertSameIds, idsOf, type Scenario, type Trial } from '../trial';

/** The person and the article that each have a long list, loaded without it. */
const LONG_LISTS = {
  async tags({ longLists, load }: Trial) {
    const { articles, tags } = await longLists();
    return { owner: await load('articles', articles[0]), members: tags };
  },
  async articles({ longLists, load }: Trial) {
    const { articles, person } = await longLists();
    return { owner: await load('people', person), members: articles };
  },
};

const longList = ([field, open]): Scenario[] => [
  {
    title: `loads a long list of ${field}`,
    async run(trial) {
      const { owner, members } = await open(trial);
      assertSameIds(await trial.loadAll(owner, field), members, `The ${field}`);
      assert.equal(trial.relationship(owner, field).linkage, 'complete');
    },
  },
  ...['self', 'related'].map((link) => ({
    title: `takes no page of the ${link} link of ${field} for the whole`,
    async run(trial) {
      const { owner, members } = await open(trial);
      await trial.need(owner.id, field, link);
      const { data } = await owner.fetchRelationshipLink(trial.names[field], link);
      assert.ok(link === 'self' || data.length > 0, 'The link gave no records.');
      trial.assertNotMisleading(owner, field, members);
      assertSameIds(await trial.loadAll(owner, field), members, `The ${field}`);
    },
  })),
];

/** A relationship's query on the tags of article `a`, which are history and maths. */
const queriesTags = (title: string, narrow, expected: string[]): Scenario => ({
  title,
  mayBeRefused: true,
  async run({ catalog, load, relationship, names }) {
    const { ids } = await catalog();
    const article = await load('articles', ids.a, 'tags');
    const found = await narrow(relationship(article, 'tags').query(), names.name).all();
    assert.deepEqual(
      found.map((tag) => tag[names.name]),
      expected,
    );
    assertSameIds(idsOf(article[names.tags]), [ids.history, ids.maths], 'The tags afterwards');
  },
});

/** Someone else changes an article that the store has, and the store then reads it again. */
const seesChanges = (how: string, refresh): Scenario[] => [
  {
    title: `sees a to-one change and empty, by ${how}`,
    async run(trial) {
      const { witness, names } = trial;
      const [first, second] = await witness.createMany('people', 2, () => ({ firstName: 'Ada' }));
      const id = await witness.create('articles', { title: 'Notes', author: first });
      const article = await trial.load('articles', id, 'author');
      await witness.update('articles', id, { author: second });
      await refresh(trial, article, 'author');
      assert.equal(article[names.author]?.id, second);
      await witness.remove('people', second);
      await witness.update('articles', id, { author: null });
      await refresh(trial, article, 'author');
      assert.equal(article[names.author], null);
    },
  },
  {
    title: `sees members come and go, by ${how}`,
    async run(trial) {
      const { witness, names } = trial;
      const [gone, kept, added] = await witness.createMany('tags', 3, () => ({ name: 'tag' }));
      const id = await witness.create('articles', { title: 'Notes', tags: [gone, kept] });
      const article = await trial.load('articles', id, 'tags');
      await witness.setTags(id, [kept, added]);
      await refresh(trial, article, 'tags');
      assertSameIds(idsOf(article[names.tags]), [kept, added], 'The tags');
    },
  },
];

export const loading: Scenario[] = [
  {
    title: 'loads a to-one, and an empty one',
    async run({ catalog, load, relationship, names }) {
      const { ids } = await catalog();
      const [written, anonymous] = [await load('articles', ids.c), await load('articles', ids.e)];
      await relationship(written, 'author').load();
      await relationship(anonymous, 'author').load();
      assert.equal(written[names.author]?.[names.firstName], 'Alan');
      assert.equal(anonymous[names.author], null);
    },
  },
  {
    title: 'resolves a to-one whose target arrives late',
    async run({ catalog, load, names, need }) {
      const { ids } = await catalog();
      await need(ids.c, 'author', 'data');
      const article = await load('articles', ids.c);
      const id = article[`${names.author}Id`];
      assert.deepEqual([id, article[names.author]], [ids.alan, undefined]);
      await load('people', id);
      assert.equal(article[names.author][names.firstName], 'Alan');
    },
  },
  {
    title: 'loads the to-ones of many records',
    async run({ catalog, marked, relationship, names }) {
      const articles = await marked((await catalog()).mark)
        .sort(names.views)
        .all();
      await Promise.all(articles.map((article) => relationship(article, 'author').load()));
      assert.deepEqual(
        articles.map((article) => article[names.author]?.[names.firstName]),
        ['Ada', 'Alan', 'Ada', 'Ada', 'Alan', 'Grace', undefined],
      );
    },
  },
  {
    title: 'loads the targets of many records in one request',
    async run({ catalog, marked, relationship, need, exchanges, store, types }) {
      const { mark, ids } = await catalog();
      await need(ids.a, 'author', 'data');
      const { data } = await marked(mark).fetch();
      await Promise.all(data.map((article) => relationship(article, 'author').load()));
      assertSameIds(
        idsOf(store.findAll(types.people)),
        [ids.ada, ids.alan, ids.grace],
        'The people',
      );
      assert.equal(exchanges.length, 2);
    },
  },
  {
    title: 'loads a to-many, and an empty one',
    async run({ catalog, load, loadAll }) {
      const { ids } = await catalog();
      const tags = await loadAll(await load('articles', ids.a), 'tags');
      assertSameIds(tags, [ids.history, ids.maths], 'The tags');
      assert.deepEqual(await loadAll(await load('articles', ids.d), 'tags'), []);
    },
  },
  {
    title: 'loads a to-many with an include',
    async run({ catalog, load, loadAll, names }) {
      const { ids } = await catalog();
      const person = await load('people', ids.alan);
      await loadAll(person, 'articles', { include: names.tags });
      const tags = person[names.articles].flatMap((article) => article[names.tags]);
      assert.deepEqual(idsOf(tags), [ids.code]);
    },
  },
  {
    title: 'loads a to-many page by page',
    mayBeRefused: true,
    async run(trial) {
      const { owner, members } = await LONG_LISTS.tags(trial);
      assertSameIds(
        await trial.loadAll(owner, 'tags', { page: { size: 10 } }),
        members,
        'The tags',
      );
    },
  },
  ...Object.entries(LONG_LISTS).flatMap(longList),
  queriesTags('filters a relationship', (query, name) => query.where({ [name]: 'maths' }), [
    'maths',
  ]),
  queriesTags('sorts a relationship', (query, name) => query.sort(`-${name}`), [
    'maths',
    'history',
  ]),
  {
    title: 'sees a changed attribute, and keeps an edit',
    async run({ witness, load, names }) {
      const id = await witness.create('articles', { title: 'Notes', views: 1 });
      const article = await load('articles', id);
      article[names.title] = 'Mine';
      await witness.update('articles', id, { views: 2 });
      await article.$.reload();
      assert.deepEqual([article[names.title], article[names.views]], ['Mine', 2]);
    },
  },
  ...seesChanges('an include', ({ names }, article, field) =>
    article.$.reload({ include: names[field] }),
  ),
  ...seesChanges('a reload and a load', async ({ relationship }, article, field) => {
    await article.$.reload();
    await relationship(article, field).load({ force: true });
  }),
  {
    title: 'follows the related link of an inverse',
    async run({ catalog, load, names, need }) {
      const { ids } = await catalog();
      await need(ids.a, 'comments', 'related');
      const article = await load('articles', ids.a);
      const { data } = await article.fetchRelationshipLink(names.comments, 'related');
      assertSameIds(idsOf(data), [ids.first, ids.second], 'The comments');
    },
  },
  {
    title: 'follows a related link to what is there now',
    async run({ witness, load, names, need }) {
      const [old, added] = await witness.createMany('tags', 2, () => ({ name: 'tag' }));
      const id = await witness.create('articles', { title: 'Notes', tags: [old] });
      await need(id, 'tags', 'related');
      const article = await load('articles', id);
      await witness.setTags(id, [old, added]);
      const { data } = await article.fetchRelationshipLink(names.tags, 'related');
      assertSameIds(idsOf(data), [old, added], 'The tags');
    },
  },
];
