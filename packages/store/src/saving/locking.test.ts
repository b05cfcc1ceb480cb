import { createDraft, createHistory } from 'jsonapi-live';
import { describe, expect, it } from 'vitest';
import { blog, modes } from '../../../../test/support/saving';
import { failureOf } from '../../../../test/support/scripted-api';

describe.each(modes)('locking, %s', (_, mode) => {
  it('is off unless asked for', async () => {
    const { server, load } = blog(mode);
    const tag = await load('tags', '1');
    server.update('tags', '1', { name: 'theirs' });
    tag.name = 'mine';
    await tag.save();
    expect(server.requests.at(-1)?.headers.has('if-match')).toBe(false);
  });

  it("carries each answer's ETag to the next write", async () => {
    const { store, server } = blog({ ...mode, locking: true });
    const tag = await store.add('tags', { name: 'a' }).save();
    tag.name = 'b';
    await tag.save();
    await tag.remove();
    expect(server.requests.map(({ headers }) => headers.has('if-match'))).toEqual([
      false,
      true,
      true,
    ]);
  });

  it('keeps the edits after a 412, reloads and shows the conflicts', async () => {
    const { server, load } = blog({ ...mode, locking: true });
    const article = await load('articles', '1');
    server.update('articles', '1', { title: 'Theirs', body: 'Theirs' });
    const base = article.title;
    article.title = 'Mine';
    expect((await failureOf(article.save())).status).toBe(412);
    expect(article.$.conflicts).toEqual({ title: { base, mine: 'Mine', theirs: 'Theirs' } });
    article.$.resolve('title', 'mine');
    await article.save();
    expect(server.find('articles', '1')).toMatchObject({ title: 'Mine', body: 'Theirs' });
  });

  it('guards a removal', async () => {
    const { server, load } = blog({ ...mode, locking: true });
    const tag = await load('tags', '1');
    server.update('tags', '1', { name: 'theirs' });
    expect((await failureOf(tag.remove({ optimistic: true }))).status).toBe(412);
    expect([tag.name, tag.$.isRemoved]).toEqual(['theirs', false]);
  });

  it.each([false, true])('holds after a write that gives no ETag (atomic: %s)', async (atomic) => {
    const { store, server, load } = blog({ ...mode, locking: true });
    const article = await load('articles', '1');
    const saveTags = async (id: string) => {
      article.tags = [{ type: 'tags', id }];
      await store.saveAll([article], { atomic });
    };
    await saveTags('3');
    article.title = 'Mine';
    await article.save();
    await saveTags('2');
    server.update('articles', '1', { title: 'Theirs' });
    article.title = 'Mine again';
    expect((await failureOf(article.save())).status).toBe(412);
  });
});

describe.each(modes)("with locking, someone else's change is not overwritten, %s", (_, mode) => {
  const SOURCES = {
    'a fetch': ({ load }) => load('articles', '1'),
    'a list': async ({ store }) => (await store.fetchMany('articles')).data[0],
    'a server render': async ({ store, load }) => {
      await load('articles', '1');
      const state = store.dehydrate();
      store.reset();
      store.hydrate(state);
      return store.find('articles', '1');
    },
  };
  const READS = {
    nothing: () => {},
    'the record': (article) => article.$.reload(),
    'another field': (article) => article.$.reload({ fields: ['body'] }),
    'a list': (_, store) => store.fetchMany('articles'),
  };
  const cases = Object.keys(SOURCES).flatMap((source) =>
    Object.keys(READS).map((read) => [source, read]),
  );

  it.each(cases)('for a record from %s, after reading %s', async (source, read) => {
    for (const way of ['save', 'atomic', 'draft', 'undo']) {
      const context = blog({ ...mode, locking: true });
      const { store, server } = context;
      const article = await SOURCES[source](context);
      const [draft, history] = [createDraft(store), createHistory(store)];
      const subject = way === 'draft' ? draft.edit(article) : article;
      subject.title = 'Mine';
      if (way === 'undo') await article.save().then(history.undo);
      const mine = subject.title;
      const save = async () => {
        if (way === 'draft') return draft.save();
        const [{ error }] = await store.saveAll([article], { atomic: way === 'atomic' });
        if (error) throw error;
      };
      server.update('articles', '1', { title: 'Theirs' });
      await READS[read](article, store);
      for (const _ of [1, 2]) expect((await failureOf(save())).status).toBe(412);
      expect(subject.$.conflicts.title).toMatchObject({ mine, theirs: 'Theirs' });
      subject.$.resolve('title', 'mine');
      // The ETag may be older than the list that showed the change.
      await save().catch(save);
      expect(server.find('articles', '1').title).toBe(mine);
    }
  });

  it('by a to-one that goes to its own endpoint', async () => {
    const { server, load } = blog({ ...mode, locking: true });
    const article = await load('articles', '1');
    article.authorId = '2';
    server.update('articles', '1', { author: '3' });
    expect((await failureOf(article.saveRelationship('author'))).status).toBe(412);
    expect(server.find('articles', '1').author.id).toBe('3');
  });

  it('by a removal that waited for a save, or of a record from a list', async () => {
    const { store, server, load } = blog({ ...mode, locking: true });
    const [listed] = (await store.fetchMany('tags')).data;
    const fetched = await load('tags', '2');
    for (const id of ['1', '2']) server.update('tags', id, { name: 'Theirs' });
    fetched.name = 'Mine';
    const errors = await Promise.all(
      [fetched.save(), fetched.remove(), listed.remove()].map(failureOf),
    );
    expect(errors.map(({ status }) => status)).toEqual([412, 412, 412]);
  });
});

it("with locking, a user's own earlier saves are no conflict", async () => {
  const compute = (row) => (row.type === 'tags' ? { name: row.name.trim() } : {});
  const { store, server, load } = blog({ locking: true }, { compute });
  const tag = await load('tags', '1');
  tag.name = ' a ';
  const first = tag.save();
  tag.name = 'b';
  await Promise.all([first, tag.save()]);
  tag.name = 'unsaved';
  const draft = createDraft(store);
  draft.edit(tag).name = 'c';
  await draft.save();
  server.hold('PATCH').then((patch) => patch.handle().drop());
  tag.name = 'd';
  await failureOf(tag.save());
  await tag.save();
  expect([server.find('tags', '1').name, tag.$.isDirty]).toEqual(['d', false]);
});
