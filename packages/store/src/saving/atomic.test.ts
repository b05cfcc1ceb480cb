import { describe, expect, it } from 'vitest';
import { answer, blog, ids, modes, scripted } from '../../../../test/support/saving';

const atomic = { atomic: true };
const NAME = { firstName: 'Mary', lastName: 'Somerville' };

describe.each(modes)('atomic saves, %s', (_, mode) => {
  async function edited() {
    const context = blog(mode);
    const { store, load } = context;
    const article = await load('articles', '1', 'comments,tags');
    const author = store.add('people', NAME);
    const tag = store.add('tags', { name: 'logic' });
    const [comment] = article.comments;
    article.$.update({ title: 'Edited', author, tags: [article.tags[1], tag] });
    comment.$.markForRemoval();
    return { ...context, article, author, tag, comment };
  }

  it('send everything in one request, with lids for new records', async () => {
    const { store, server, writes, bodies, article, author, tag, comment } = await edited();
    const events: string[] = [];
    store.on('saved', ({ record, isNew }) => events.push(`${record.type} ${isNew}`));
    store.on('removed', ({ record }) => events.push(record.type));
    const saving = store.saveAll(undefined, { ...atomic, meta: { batch: 1 } });
    expect([article.$.isSaving, comment.$.isRemoving]).toEqual([true, true]);
    expect((await saving).map(({ ok }) => ok)).toEqual([true, true, true, true]);
    expect(writes()).toEqual(['POST /operations']);
    expect(server.requests.at(-1)?.headers.get('content-type')).toContain(
      'ext="https://jsonapi.org/ext/atomic"',
    );
    expect(bodies()[0]).toMatchObject({
      meta: { batch: 1 },
      'atomic:operations': [
        { op: 'add', data: { lid: author.$.lid } },
        { op: 'add', data: { lid: tag.$.lid } },
        { op: 'update', data: { relationships: { author: { data: { lid: author.$.lid } } } } },
        { op: 'add', ref: { relationship: 'tags' }, data: [{ lid: tag.$.lid }] },
        { op: 'remove', ref: { relationship: 'tags' }, data: [{ id: '1' }] },
        { op: 'remove', ref: { type: 'comments', id: '1' } },
      ],
    });
    expect([article.authorId, article.tagsId, article.commentsId]).toEqual([
      '4',
      ['2', '4'],
      ['2'],
    ]);
    expect(events).toEqual(['comments', 'people true', 'tags true', 'articles false']);
    expect(author.$.lastResponse?.data).toBe(author);
    expect(await store.saveAll()).toEqual([]);
  });

  it('change nothing on failure, and map each error to its record and field', async () => {
    const { store, server, article, author, tag, comment } = await edited();
    const before = article.$.changes;
    const pointers = ['0/data/attributes/lastName', '2/data/attributes/title', '3/data/0'];
    const errors = pointers.map((rest) => ({ source: { pointer: `/atomic:operations/${rest}` } }));
    server
      .hold('POST')
      .then((post) => post.fail(422, { errors: [...errors, { title: 'General' }] }));
    for (const { error } of await store.saveAll(undefined, atomic))
      expect(error).toMatchObject({ status: 422 });
    const fields = [author, article, tag].map(({ $ }) => $.errors.map(({ field }) => field));
    expect(fields).toEqual([['lastName', undefined], ['title', undefined, 'tags'], [undefined]]);
    expect([article.$.changes, author.$.isNew, comment.$.isMarkedForRemoval]).toEqual([
      before,
      true,
      true,
    ]);
    expect((await store.saveAll(undefined, atomic)).every(({ ok }) => ok)).toBe(true);
    expect(server.find('articles', '1')?.title).toBe('Edited');
  });

  it('are not repeated unasked after a lost answer', async () => {
    const { store, server, writes } = await edited();
    server.hold('POST').then((post) => post.handle().drop());
    await store.saveAll(undefined, atomic);
    expect((await store.saveAll(undefined, atomic))[0]?.error?.code).toBe('unconfirmed');
    expect(writes()).toHaveLength(1);
  });

  it('leave out a new record that is marked for removal', async () => {
    const { store, server, author } = await edited();
    author.$.markForRemoval();
    await store.saveAll(undefined, atomic);
    expect([author.$.isRemoved, server.find('articles', '1')?.author]).toEqual([true, null]);
  });
});

describe('atomic saves', () => {
  it('create a parent with its children', async () => {
    const { store, server } = blog();
    const comments = ['a', 'b'].map((body) => store.add('comments', { body }));
    const article = store.add('articles', { title: 'A', comments });
    await store.saveAll([article], atomic);
    expect(ids(server.find('articles', '13')?.comments)).toEqual(ids(comments));
    expect([article.commentsId, article.$.isDirty]).toEqual([['7', '8'], false]);
  });

  it('link a new child to a saved parent once', async () => {
    const { store, load, bodies } = blog();
    const article = await load('articles', '1', 'comments');
    article.comments.push(store.add('comments', { body: 'a' }));
    await store.saveAll(undefined, atomic);
    expect(bodies()[0]?.['atomic:operations']).toHaveLength(1);
    expect([article.commentsId, article.$.isDirty]).toEqual([['1', '2', '7'], false]);
  });

  it('send nothing if any record is invalid, or none is edited', async () => {
    const { store, load, writes } = blog();
    expect(await store.saveAll([await load('tags', '1')], atomic)).toMatchObject([{ ok: true }]);
    const tags = [store.add('tags'), store.add('tags', { name: 'logic' }), store.add('tags')];
    expect((await store.saveAll(tags, atomic)).map(({ ok }) => ok)).toEqual([false, false, false]);
    expect([tags.map(({ $ }) => $.errors.length), writes()]).toEqual([[1, 0, 1], []]);
  });

  it('close a cycle, and line up results that were left out', async () => {
    const results = ['8', '9'].map((id) => ({ data: { type: 'nodes', id } }));
    const { store, article, seen } = scripted([answer(200, { 'atomic:results': results })], {
      dialect: { atomicPath: '/bulk' },
    });
    const first = store.add('nodes');
    first.next = store.add('nodes', { next: first });
    article.$.markForRemoval();
    await store.saveAll(undefined, atomic);
    const operations = [{ op: 'add' }, { op: 'add' }, { op: 'update' }, { op: 'remove' }];
    expect(seen).toMatchObject([{ line: 'POST /bulk', body: { 'atomic:operations': operations } }]);
    expect([first.id, first.nextId, first.next.nextId, article.$.isRemoved]).toEqual([
      '9',
      '8',
      '9',
      true,
    ]);
  });

  it.each([
    [204, true],
    [202, false],
  ])('take a %i as done: %s', async (status, ok) => {
    const { store, article } = scripted([answer(status)]);
    article.title = 'New';
    expect(await store.saveAll(undefined, atomic)).toMatchObject([{ ok }]);
    expect([article.title, article.$.isDirty]).toEqual(['New', !ok]);
  });
});
