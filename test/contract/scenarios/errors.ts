import assert from 'node:assert/strict';
import { ResponseError } from 'jsonapi-live';
import type { Scenario, Trial } from '../trial';

/** Asserts that the server refused a request, and that the error says which one. */
async function assertRefused(request: Promise<unknown>, method: RegExp, status = /^4/) {
  await assert.rejects(request, (error) => {
    assert.ok(error instanceof ResponseError, `${error} is no ResponseError.`);
    assert.match(String(error.status), status);
    assert.match(error.message, method);
    return true;
  });
}

/** An article whose empty title the server has just refused. */
async function refusedArticle({ witness, load, names }: Trial) {
  const article = await load('articles', await witness.create('articles', { title: 'Notes' }));
  article[names.title] = '';
  await assertRefused(article.save(), /^PATCH http/);
  return article;
}

/** A record that the store has, and that someone else has since deleted. */
async function deleted({ witness, load }: Trial, kind, values: object) {
  const record = await load(kind, await witness.create(kind, values));
  await witness.remove(kind, record.id);
  return record;
}

export const errors: Scenario[] = [
  {
    title: 'fails to read a record that is gone',
    async run(trial) {
      const { id } = await deleted(trial, 'articles', { title: 'Notes' });
      await assertRefused(trial.load('articles', id), /^GET http/, /404/);
    },
  },
  {
    title: 'fails to update a record that is gone',
    async run(trial) {
      const article = await deleted(trial, 'articles', { title: 'Notes' });
      article[trial.names.title] = 'Edited';
      await assertRefused(article.save(), /^PATCH http/, /404/);
      assert.equal(article[trial.names.title], 'Edited');
      assert.equal(await trial.witness.exists('articles', article.id), false);
    },
  },
  {
    title: 'fails to link to a record that is gone',
    async run(trial) {
      const { witness, load, names } = trial;
      const article = await load('articles', await witness.create('articles', { title: 'Notes' }));
      article[names.author] = await deleted(trial, 'people', { firstName: 'Ada' });
      await assertRefused(article.save(), /^PATCH http/);
      assert.equal(article.$.isDirty, true);
      assert.equal(await witness.read(article.id, 'author'), null);
    },
  },
  {
    title: 'shows a refused update on the record, and saves it once it is put right',
    async run(trial) {
      const { names, witness, target } = trial;
      const article = await refusedArticle(trial);
      assert.match(article.$.errors[0]?.message ?? '', target.emptyTitle ?? /\w/);
      assert.deepEqual(
        [article[names.title], await witness.read(article.id, 'title')],
        ['', 'Notes'],
      );
      article[names.title] = 'Put right';
      await trial.assertSaved(await article.save(), { title: 'Put right' });
      assert.equal(article.$.errors.length, 0);
    },
  },
  {
    title: 'keeps the edit of a list when the update is refused',
    async run({ witness, load, names, relationship, assertSaved }) {
      const tags = await witness.createMany('tags', 2, () => ({ name: 'tag' }));
      const id = await witness.create('articles', { title: 'Notes', tags: [tags[0]] });
      const article = await load('articles', id, 'tags');
      relationship(article, 'tags').add(await load('tags', tags[1]));
      article[names.title] = '';
      await assertRefused(article.save(), /^PATCH http/);
      article[names.title] = 'Put right';
      await assertSaved(await article.save(), { title: 'Put right', tags });
    },
  },
  {
    title: 'puts an error on its field',
    async run(trial) {
      const { errors } = (await refusedArticle(trial)).$;
      assert.deepEqual([...new Set(errors.map(({ field }) => field))], [trial.names.title]);
    },
  },
  {
    title: 'creates a refused record once it is put right',
    async run({ add, names, assertSaved }) {
      const article = add('articles', { title: '', views: 3 });
      await assertRefused(article.save(), /^POST http/);
      assert.deepEqual([article.id, article.$.errors.length > 0], [undefined, true]);
      article[names.title] = 'Put right';
      await assertSaved(await article.save(), { title: 'Put right', views: 3 });
    },
  },
  {
    title: 'stops at a new target that is refused',
    async run({ add, names, assertSaved }) {
      const article = add('articles', { title: '' });
      const comment = add('comments', { text: 'First', article });
      await assertRefused(comment.save(), /^POST http/);
      assert.deepEqual([comment.id, article.$.errors.length > 0], [undefined, true]);
      article[names.title] = 'Put right';
      await assertSaved(await comment.save(), { article: article.id });
    },
  },
  {
    title: 'saves the others when one of many is refused',
    async run({ add, store, assertSaved }) {
      const articles = ['', 'Fine'].map((title) => add('articles', { title }));
      assert.deepEqual(
        (await store.saveAll(articles)).map(({ ok }) => ok),
        [false, true],
      );
      await assertSaved(articles[1], { title: 'Fine' });
    },
  },
];
