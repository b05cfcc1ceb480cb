import assert from 'node:assert/strict';
import { Lacking } from '../model';
import { assertSameIds, idsOf, type Scenario, type Trial } from '../trial';

/** The two ways to send an edit of a relationship. */
const ROUTES = {
  save: (record, _: string) => record.save(),
  saveRelationship: (record, name: string) => record.saveRelationship(name),
};

const toOne = (route: string, change: string, { from, to, isLoaded = true }): Scenario => ({
  title: `${route} ${change}`,
  async run({ witness, load, names, assertSaved }) {
    const [old, next] = await witness.createMany('people', 2, () => ({ firstName: 'Ada' }));
    const id = await witness.create('articles', { title: 'Notes', ...(from && { author: old }) });
    const article = await load('articles', id, isLoaded ? 'author' : undefined);
    article[names.author] = to ? await load('people', next) : null;
    await ROUTES[route](article, names.author);
    await assertSaved(article, { author: to ? next : null });
    assert.equal(await witness.exists('people', old), true);
  },
});

/** An article with two members in a list, and some spare records that could join it. */
async function scene(
  trial: Trial,
  field: 'tags' | 'comments',
  { spare = 0, isLoaded = true } = {},
) {
  const { witness, load, names, store, types } = trial;
  const name = names[field];
  const members =
    field === 'tags' ? await witness.createMany('tags', 2 + spare, () => ({ name: 'tag' })) : [];
  const id = await witness.create('articles', {
    title: 'Notes',
    ...(field === 'tags' && { tags: members.slice(0, 2) }),
  });
  while (members.length < 2 + spare) {
    const owner = members.length < 2 && { article: id };
    members.push(await witness.create('comments', { text: 'Text', ...owner }));
  }
  const article = await load('articles', id, isLoaded ? field : undefined);
  const records = await Promise.all(
    members.map((member) => store.find(types[field], member) ?? load(field, member)),
  );
  /** Has someone else add one of the spare records. */
  const addElsewhere = (member: string) =>
    field === 'tags'
      ? witness.setTags(id, [...members.slice(0, 2), member])
      : witness.update('comments', member, { article: id });
  return { article, name, members, records, addElsewhere };
}

/** Members are given by their place in the scene: 0 and 1 are in the list, and 2 and 3 are not. */
const TO_MANY_EDITS = {
  'adds to': { add: [2] },
  'adds two to': { add: [2, 3] },
  'takes from': { remove: [0] },
  'adds to and takes from': { add: [2], remove: [0] },
  empties: { remove: [0, 1] },
  'adds to unloaded': { add: [2], isLoaded: false },
  'takes from unloaded': { remove: [0], isLoaded: false },
  "keeps another's addition to": { add: [2], elsewhere: 3 },
  "repeats another's addition to": { add: [2], elsewhere: 2 },
};

const toMany = (route: string, field, [change, edit]): Scenario => ({
  title: `${route} ${change} ${field}`,
  async run(trial) {
    const { add = [], remove = [], isLoaded = true, elsewhere } = edit;
    const spare = Math.max(1, ...add, elsewhere ?? 1) - 1;
    const { article, name, members, records, addElsewhere } = await scene(trial, field, {
      spare,
      isLoaded,
    });
    const list = trial.relationship(article, field);
    if (elsewhere) await addElsewhere(members[elsewhere]);
    for (const place of add) list.add(records[place]);
    for (const place of remove) list.remove(records[place]);
    await ROUTES[route](article, name);

    const mine = members.filter((_, at) => (at < 2 || add.includes(at)) && !remove.includes(at));
    const all = [...new Set([...mine, members[elsewhere] ?? []].flat())];
    assertSameIds(await trial.witness.read(article.id, field), all, `The server's ${field}`);
    assert.deepEqual(article.$.changes, {});
    // The answer to the write may or may not tell of the other user's addition.
    const shown = idsOf(list.identifiers).filter((id) => mine.includes(id) || !all.includes(id));
    if (isLoaded) assertSameIds(shown, mine, `The store's ${field}`);
    else trial.assertNotMisleading(article, field, all);
    for (const place of remove) {
      assert.ok(await trial.witness.exists(field, members[place]), 'It was deleted.');
    }
  },
});

/** Whether the save goes through or is refused, the server must still have every member. */
async function assertKeepsMembers({ witness }: Trial, record, field, members: string[]) {
  const refusal = await record.save().then(
    () => undefined,
    (error) => error,
  );
  assertSameIds(await witness.read(record.id, field), members, `The server's ${field}`);
  if (refusal) throw refusal;
}

export const linking: Scenario[] = [
  ...Object.keys(ROUTES).flatMap((route) => [
    toOne(route, 'changes a to-one', { from: true, to: true }),
    toOne(route, 'sets a to-one from null', { from: false, to: true }),
    toOne(route, 'sets a to-one to null', { from: true, to: false }),
    toOne(route, 'sets an unloaded to-one to null', { from: true, to: false, isLoaded: false }),
    ...['tags', 'comments'].flatMap((field) =>
      Object.entries(TO_MANY_EDITS).map((edit) => toMany(route, field, edit)),
    ),
  ]),
  {
    title: 'saves attributes and a to-one by id, then the to-one alone',
    async run({ witness, load, named, names, assertSaved }) {
      const people = await witness.createMany('people', 3, () => ({ firstName: 'Ada' }));
      const id = await witness.create('articles', { title: 'Notes', author: people[0] });
      const article = await load('articles', id, 'author');
      article.$.update({ ...named({ title: 'Edited' }), [`${names.author}Id`]: people[1] });
      await assertSaved(await article.save(), { title: 'Edited', author: people[1] });
      article[`${names.author}Id`] = people[2];
      await article.saveRelationship(names.author);
      await assertSaved(article, { author: people[2] });
    },
  },
  {
    title: 'saves a list with an include and a fieldset',
    async run(trial) {
      const { names } = trial;
      const { article, name, members, records } = await scene(trial, 'tags', { spare: 1 });
      article[name].push(records[2]);
      article[names.title] = 'Edited';
      await article.save({ include: names.author, fields: [names.title, names.author] });
      await trial.assertSaved(article, { title: 'Edited', tags: members.slice(0, 3) });
    },
  },
  ...Object.keys(ROUTES).map((route) => ({
    title: `${route} sends an assigned list of tags`,
    async run(trial: Trial) {
      const { article, name, members, records } = await scene(trial, 'tags', { spare: 2 });
      article[name] = records.slice(2);
      await ROUTES[route](article, name);
      await trial.assertSaved(article, { tags: members.slice(2) });
    },
  })),
  {
    title: 'replaces a list',
    async run(trial) {
      const { article, name, members, records } = await scene(trial, 'tags', { spare: 1 });
      article[name] = records.slice(1, 3);
      await article.save({ replace: true });
      await trial.assertSaved(article, { tags: members.slice(1, 3) });
      assertSameIds(article[`${name}Id`], members.slice(1, 3), "The store's tags");
    },
  },
  {
    title: 'replaces a list that is not loaded',
    async run(trial) {
      const { article, name, members, records } = await scene(trial, 'tags', {
        spare: 1,
        isLoaded: false,
      });
      article[name] = [records[2]];
      await article.save({ replace: true });
      await trial.assertSaved(article, { tags: [members[2]] });
    },
  },
  {
    title: 'saves the order of a list',
    async run(trial) {
      const { article, name } = await scene(trial, 'tags');
      const reversed = idsOf(article[name]).reverse();
      article[name].reverse();
      await article.save();
      assert.deepEqual(await trial.witness.read(article.id, 'tags'), reversed);
    },
  },
  {
    title: 'loses no member by a reorder',
    mayBeRefused: true,
    async run(trial) {
      const { article, name, members } = await scene(trial, 'tags');
      article[name].reverse();
      await assertKeepsMembers(trial, article, 'tags', members.slice(0, 2));
    },
  },
  ...['self', 'related'].map((link) => ({
    title: `loses no member by a reorder of what a ${link} link gave`,
    mayBeRefused: true,
    async run(trial: Trial) {
      const { witness, names } = trial;
      const { tags } = await trial.longLists();
      const id = await witness.create('articles', { title: 'Notes', tags });
      const article = await trial.load('articles', id);
      await trial.need(id, 'tags', link);
      await article.fetchRelationshipLink(names.tags, link);
      article[`${names.tags}Id`] = article[`${names.tags}Id`].toReversed();
      await assertKeepsMembers(trial, article, 'tags', tags);
    },
  })),
  {
    title: 'loses no member by a reorder of what came with an include',
    mayBeRefused: true,
    async run(trial) {
      const { witness, names, load } = trial;
      const tag = await witness.create('tags', { name: 'tag' });
      const ids = await witness.createMany('articles', 3, () => ({ title: 'Notes', tags: [tag] }));
      await load('articles', ids[0], 'tags');
      const [record] = (await load('articles', ids[1], 'tags'))[names.tags];
      record[names.tagged]?.reverse();
      await assertKeepsMembers(trial, record, 'tagged', ids);
    },
  },
  {
    title: 'adds to the list of an included record',
    async run({ witness, load, names, relationship, assertSaved }) {
      const author = await witness.create('people', { firstName: 'Ada' });
      const ids = await witness.createMany('articles', 2, () => ({ title: 'Notes', author }));
      const added = await load('articles', await witness.create('articles', { title: 'More' }));
      const person = (await load('articles', ids[0], 'author'))[names.author];
      relationship(person, 'articles').add(added);
      await assertSaved(await person.save(), { articles: [...ids, added.id] });
    },
  },
  {
    title: 'adds a new record to a long list',
    async run({ witness, longLists, load, add, relationship, assertSaved }) {
      const { tags } = await longLists();
      const article = await load(
        'articles',
        await witness.create('articles', { title: 'Notes', tags }),
      );
      const tag = add('tags', { name: 'new' });
      await relationship(article, 'tags').load();
      relationship(article, 'tags').add(tag);
      await assertSaved(await article.save(), { tags: [...tags, tag.id] });
    },
  },
  {
    title: 'adds to a list of which a member was deleted',
    async run(trial) {
      const { witness } = trial;
      const { article, name, members, records } = await scene(trial, 'tags', { spare: 1 });
      await records[0].remove();
      article[name].push(records[2]);
      await article.save();
      // A server may go on listing the deleted member.
      const stored = await witness.read(article.id, 'tags');
      const living = stored.filter((id) => members.slice(1).includes(id));
      assertSameIds(living, members.slice(1), "The server's tags");
      assertSameIds(idsOf(article[name]), members.slice(1), "The store's tags");
    },
  },
  {
    title: 'saves one list of tags three times over',
    async run(trial) {
      const { article, name, members, records } = await scene(trial, 'tags', { spare: 1 });
      const list = trial.relationship(article, 'tags');
      list.add(records[2]);
      await article.save();
      list.remove(records[0], records[2]);
      await trial.assertSaved(await article.save(), { tags: [members[1]] });
      list.add(records[0]);
      await trial.assertSaved(await article.save(), { tags: members.slice(0, 2) });
      assertSameIds(idsOf(article[name]), members.slice(0, 2), "The store's tags");
    },
  },
  {
    title: 'saves a to-one three times over',
    async run({ witness, load, names, assertSaved }) {
      const ids = await witness.createMany('people', 2, () => ({ firstName: 'Ada' }));
      const article = await load('articles', await witness.create('articles', { title: 'Notes' }));
      for (const id of [...ids, null]) {
        article[names.author] = id && (await load('people', id));
        await assertSaved(await article.save(), { author: id });
      }
    },
  },
  {
    title: 'clears a to-one that it loaded through its link',
    async run({ witness, load, names, relationship, assertSaved }) {
      const author = await witness.create('people', { firstName: 'Ada' });
      const article = await load(
        'articles',
        await witness.create('articles', { title: 'Notes', author }),
      );
      await relationship(article, 'author').load();
      article[names.author] = null;
      await assertSaved(await article.save(), { author: null });
    },
  },
  {
    title: 'moves a member to another owner',
    async run(trial) {
      const { witness, load, names, assertSaved } = trial;
      const { article, members, records } = await scene(trial, 'comments');
      const other = await load('articles', await witness.create('articles', { title: 'Other' }));
      records[0][names.article] = other;
      await assertSaved(await records[0].save(), { article: other.id });
      await article.$.reload({ include: names.comments });
      await assertSaved(article, { comments: [members[1]] });
    },
  },
  {
    title: 'loses no member that it may not see',
    mayBeRefused: true,
    async run(trial) {
      const { target, witness, names } = trial;
      if (!target.hideTag) throw new Lacking('the target has no "hideTag"');
      const tags = await witness.createMany('tags', 3, () => ({ name: 'tag' }));
      const id = await witness.create('articles', { title: 'Notes', tags });
      const show = await target.hideTag(tags[1]);
      try {
        const article = await trial.load('articles', id);
        await article.fetchRelationshipLink(names.tags, 'related');
        trial.assertNotMisleading(article, 'tags', tags);
        article[names.tags].reverse();
        await assertKeepsMembers(trial, article, 'tags', tags);
      } finally {
        await show();
      }
    },
  },
];
