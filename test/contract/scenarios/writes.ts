import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import { uniqueMark } from '../fixtures';
import { assertSameIds, idsOf, type Scenario, type Trial } from '../trial';

const publishedAt = new Date('2021-02-03T04:05:06Z');
const FULL = { title: 'Notes', body: 'Text', views: 7, featured: true, publishedAt };

/** An article that someone else made with every attribute set, loaded into the store. */
async function existing({ witness, load }: Trial) {
  return load('articles', await witness.create('articles', FULL));
}

const creates = (title: string, values: object): Scenario => ({
  title,
  async run({ add, assertSaved }) {
    await assertSaved(await add('articles', values).save(), values);
  },
});

const updates = (title: string, values: object, optionsOf = (_: Trial) => ({})): Scenario => ({
  title,
  async run(trial) {
    const article = await existing(trial);
    article.$.update(trial.named(values));
    await article.save(optionsOf(trial));
    await trial.assertSaved(article, { ...FULL, ...values });
  },
});

const savesMany = (title: string, options: object): Scenario => ({
  title,
  async run(trial) {
    const { store, add, names, witness, assertSaved } = trial;
    const [edited, doomed] = [await existing(trial), await existing(trial)];
    const author = add('people', { firstName: 'Mary' });
    const created = add('articles', { title: 'New', author });
    edited[names.title] = 'Edited';
    doomed.$.markForRemoval();
    const outcomes = await store.saveAll(undefined, options);
    for (const { ok, error } of outcomes) if (!ok) throw error;
    assert.equal(outcomes.length, 4);
    await assertSaved(created, { title: 'New', author: author.id });
    await assertSaved(edited, { title: 'Edited' });
    assert.equal(await witness.exists('articles', doomed.id), false);
  },
});

export const writes: Scenario[] = [
  creates('creates with every kind of attribute', FULL),
  {
    title: 'creates with nulls',
    async run(trial) {
      // Without a schema, only a record that was read shows that `author` is a relationship.
      await trial.load('articles', (await trial.catalog()).ids.a, 'author');
      const values = { title: 'Notes', body: null, publishedAt: null, author: null };
      await trial.assertSaved(await trial.add('articles', values).save(), values);
    },
  },
  creates('creates with awkward text', { title: `<b>"It's"</b> 100% a+b&c \\ Über 日本 🙂` }),
  {
    title: 'creates under a client id',
    async run({ store, types, names, assertSaved }) {
      const id = randomUUID();
      const article = await store.add(types.articles, { id, [names.title]: 'Notes' }).save();
      assert.equal(article.id, id);
      await assertSaved(article, { title: 'Notes' });
    },
  },
  {
    title: 'creates with links to records that exist',
    async run({ witness, load, add, assertSaved }) {
      const author = await load('people', await witness.create('people', { firstName: 'Ada' }));
      const tag = await load('tags', await witness.create('tags', { name: 'history' }));
      const article = await add('articles', { title: 'Notes', author, tags: [tag] }).save();
      await assertSaved(article, { author: author.id, tags: [tag.id] });
    },
  },
  {
    title: 'creates records that point at each other, then edits them',
    async run({ store, add, names, assertSaved }) {
      const author = add('people', { firstName: 'Mary' });
      const tag = add('tags', { name: 'astronomy' });
      const article = add('articles', { title: 'New', author, tags: [tag] });
      const comment = await add('comments', { text: 'First', article }).save();
      article[names.title] = 'Newer';
      assert.deepEqual(
        (await store.saveAll()).map(({ ok }) => ok),
        [true],
      );
      await assertSaved(article, { title: 'Newer', author: author.id, tags: [tag.id] });
      await assertSaved(author, { firstName: 'Mary' });
      await assertSaved(tag, { name: 'astronomy' });
      await assertSaved(comment, { text: 'First', article: article.id });
    },
  },
  {
    title: 'creates a parent with new children',
    async run({ add, assertSaved }) {
      const comments = ['First', 'Second'].map((text) => add('comments', { text }));
      const article = await add('articles', { title: 'Notes', comments }).save();
      await assertSaved(article, { comments: idsOf(comments) });
    },
  },
  {
    title: 'creates once for two quick saves',
    async run({ add, marked, names, assertSaved }) {
      const body = uniqueMark();
      const article = add('articles', { title: 'First', body });
      const first = article.save();
      article[names.title] = 'Second';
      await Promise.all([first, article.save()]);
      await assertSaved(article, { title: 'Second' });
      assert.deepEqual(idsOf(await marked(body).all()), [article.id]);
    },
  },
  updates('updates text and a date', { title: 'Edited', publishedAt: new Date(0) }),
  updates('updates to zero and false', { views: 0, featured: false }),
  updates('updates to null', { body: null, publishedAt: null }),
  updates('updates with a fieldset', { title: 'Edited', views: 8 }, ({ names }) => ({
    fields: [names.title],
  })),
  updates('updates with an include', { title: 'Edited' }, ({ names }) => ({ include: names.tags })),
  {
    title: 'saves a date with a fraction of a second',
    async run(trial) {
      const article = await existing(trial);
      article[trial.names.publishedAt] = new Date('2022-03-04T05:06:07.250Z');
      await article.save();
      // A server may keep the fraction or drop it.
      const stored = new Date(await trial.witness.read(article.id, 'publishedAt'));
      assert.match(stored.toISOString(), /^2022-03-04T05:06:07\.(250|000)Z$/);
      assert.deepEqual(article.$.changes, {});
    },
  },
  {
    title: 'updates twice, around a change by someone else',
    async run(trial) {
      const { names, witness } = trial;
      const article = await existing(trial);
      article[names.title] = 'First';
      await article.save();
      await witness.update('articles', article.id, { views: 99 });
      article[names.title] = 'Second';
      await article.save();
      await trial.assertSaved(article, { title: 'Second' });
      assert.equal(await witness.read(article.id, 'views'), 99);
    },
  },
  {
    title: 'updates a record of which one field was read',
    async run({ witness, store, types, names, assertSaved }) {
      const id = await witness.create('articles', FULL);
      const { data: article } = await store.fetch(types.articles, id, { fields: [names.views] });
      article[names.title] = 'Edited';
      await assertSaved(await article.save(), { title: 'Edited', views: FULL.views });
      assert.equal(await witness.read(id, 'body'), FULL.body);
    },
  },
  {
    title: 'updates, reloads and removes a record that was included',
    async run({ witness, load, names, assertSaved }) {
      const author = await witness.create('people', { firstName: 'Ada' });
      const id = await witness.create('articles', { title: 'Notes', author });
      const person = (await load('articles', id, 'author'))[names.author];
      await witness.update('people', author, { firstName: 'Augusta' });
      assert.equal((await person.$.reload())[names.firstName], 'Augusta');
      person[names.firstName] = 'Countess';
      await assertSaved(await person.save(), { firstName: 'Countess' });
      await person.remove();
      assert.equal(await witness.exists('people', author), false);
    },
  },
  {
    title: 'keeps the relationships of an updated record',
    async run({ witness, load, names, assertSaved }) {
      const author = await witness.create('people', { firstName: 'Ada' });
      const tags = await witness.createMany('tags', 2, () => ({ name: 'tag' }));
      const id = await witness.create('articles', { title: 'Notes', author, tags });
      const article = await load('articles', id, 'author,tags');
      article[names.title] = 'Edited';
      await article.save();
      await assertSaved(article, { title: 'Edited', author, tags });
      assertSameIds(idsOf(article[names.tags]), tags, 'The tags');
    },
  },
  {
    title: 'overwrites no unseen change when locking',
    async run({ open, types, names, witness, assertSaved }) {
      const id = await witness.create('articles', FULL);
      const { data: article } = await open({ locking: true }).fetch(types.articles, id);
      await witness.update('articles', id, { title: 'Theirs' });
      article[names.title] = 'Mine';
      await assert.rejects(article.save(), { status: 412 });
      assert.equal(await witness.read(id, 'title'), 'Theirs');
      article.$.resolve(names.title, 'mine');
      await assertSaved(await article.save(), { title: 'Mine' });
    },
  },
  savesMany('saves many records', {}),
  savesMany('saves many records atomically', { atomic: true }),
  {
    title: 'removes a record, and takes it out of a list',
    async run({ witness, load, names }) {
      const [doomed, kept] = await witness.createMany('tags', 2, () => ({ name: 'tag' }));
      const id = await witness.create('articles', { title: 'Notes', tags: [doomed, kept] });
      const article = await load('articles', id, 'tags');
      await article[names.tags].find((tag) => tag.id === doomed).remove();
      assert.deepEqual(article[`${names.tags}Id`], [kept]);
      await article.remove();
      assert.equal(await witness.exists('tags', doomed), false);
      assert.equal(await witness.exists('articles', id), false);
      assert.equal(await witness.exists('tags', kept), true);
    },
  },
  {
    title: 'removes a record that is not loaded',
    async run({ witness, store, types }) {
      const id = await witness.create('articles', FULL);
      await store.destroy(types.articles, id);
      assert.equal(await witness.exists('articles', id), false);
    },
  },
  {
    title: 'removes records that are gone already',
    async run(trial) {
      const { witness, store, types } = trial;
      const article = await existing(trial);
      const unseen = await witness.create('articles', FULL);
      for (const id of [article.id, unseen]) await witness.remove('articles', id);
      await article.remove();
      await store.destroy(types.articles, unseen);
      assert.deepEqual([article.$.isRemoved, store.findAll(types.articles).length], [true, 0]);
    },
  },
];
