import { describe, expect, it } from 'vitest';
import { blog, ids, modes } from '../../../../test/support/saving';

const NAME = { firstName: 'Mary', lastName: 'Somerville' };

describe.each(modes)('saveAll, %s', (_, mode) => {
  it('saves everything unsaved in dependency order', async () => {
    const { store, load, writes } = blog(mode);
    const article = await load('articles', '1', 'comments');
    article.comments[0].$.markForRemoval();
    article.author = store.add('people', NAME);
    const outcomes = await store.saveAll();
    expect(writes()).toEqual(['POST /people', 'PATCH /articles/1', 'DELETE /comments/1']);
    expect(outcomes.map(({ ok }) => ok)).toEqual([true, true, true]);
    expect(await store.saveAll()).toEqual([]);
  });

  it('gives outcomes in the order asked, and a failure stops only what needs it', async () => {
    const { store, server, writes } = blog(mode);
    const author = store.add('people', NAME);
    const article = store.add('articles', { title: 'A', author });
    const tag = store.add('tags', { name: 'logic' });
    server.hold('POST /people').then((post) => post.fail(422));
    const outcomes = await store.saveAll([article, tag, article]);
    expect(outcomes.map(({ record, ok }) => [record.type, ok])).toEqual([
      ['articles', false],
      ['tags', true],
      ['people', false],
    ]);
    expect(outcomes[0]?.error).toMatchObject({ status: 422 });
    expect(writes()).toEqual(['POST /people', 'POST /tags']);
    expect(article.$).toMatchObject({ isNew: true, isDirty: true, isSaving: false });
  });

  it.each([
    [undefined, 4],
    [2, 2],
    [Infinity, 9],
  ])('keeps to the concurrency %s', async (concurrency, most) => {
    const { store } = blog(mode);
    const counts = [0];
    store.on('request', () => counts.push((counts.at(-1) ?? 0) + 1));
    store.on('response', () => counts.push((counts.at(-1) ?? 0) - 1));
    for (const name of 'abcdefghi') store.add('tags', { name });
    expect(await store.saveAll(undefined, { concurrency })).toHaveLength(9);
    expect([Math.max(...counts), counts.length]).toEqual([most, 19]);
  });

  it('removes children before their parent', async () => {
    const { store, load, writes } = blog(mode);
    const article = await load('articles', '1', 'comments');
    for (const record of [article, ...article.comments]) record.$.markForRemoval();
    await store.saveAll();
    expect(writes()).toEqual(['DELETE /comments/1', 'DELETE /comments/2', 'DELETE /articles/1']);
  });

  it('keeps a parent whose child could not be moved away', async () => {
    const { store, server, load, writes } = blog(mode);
    const article = await load('articles', '1', 'comments');
    article.comments[0].article = await load('articles', '2');
    article.$.markForRemoval();
    server.hold('PATCH').then((patch) => patch.fail());
    expect(await store.saveAll()).toMatchObject([{ ok: false }, { ok: false }]);
    expect(writes()).toEqual(['PATCH /comments/1']);
  });
});

describe('saveAll', () => {
  it('saves the valid records beside an invalid one', async () => {
    const { store } = blog();
    const tags = [store.add('tags'), store.add('tags', { name: 'logic' })];
    expect(await store.saveAll(tags)).toMatchObject([
      { error: { code: 'validation' } },
      { ok: true },
    ]);
  });

  it("creates a new list's members one by one, so that their order needs no request", async () => {
    const { store, server, writes } = blog();
    const comments = ['a', 'b', 'c'].map((body) => store.add('comments', { body }));
    store.add('articles', { title: 'A', comments });
    const saving = store.saveAll();
    const first = await server.hold('POST /comments');
    await new Promise((resolve) => setImmediate(resolve));
    first.release();
    await saving;
    expect(ids(comments)).toEqual(['7', '8', '9']);
    expect(writes()).toHaveLength(4);
  });

  it('refuses what it cannot work with', async () => {
    const { store } = blog();
    const tag = store.add('tags', { name: 'logic' });
    await expect(store.saveAll(tag as never)).rejects.toThrow('takes a list of records');
    await expect(store.saveAll([{}] as never)).rejects.toThrow('Expected a record');
    await expect(store.saveAll([tag], { concurrency: Number.NaN })).rejects.toThrow('1 or more');
  });
});
