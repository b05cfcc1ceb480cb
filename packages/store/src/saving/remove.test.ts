import { describe, expect, it } from 'vitest';
import { answer, blog, ids, modes, scripted } from '../../../../test/support/saving';
import { failureOf } from '../../../../test/support/scripted-api';

describe.each(modes)('remove, %s', (_, mode) => {
  it('takes the record out of every relationship, result and view', async () => {
    const { store, load, writes } = blog(mode);
    const article = await load('articles', '1', 'tags');
    const page = await store.fetchMany('tags');
    const view = store.query('tags').local();
    const removed: unknown[] = [];
    store.on('removed', ({ record }) => removed.push(record.id));
    const [tag] = article.tags;
    await Promise.all([tag.remove(), tag.remove()]);
    expect([article.tagsId, ids(page.data), view.count]).toEqual([['2'], ['2', '3'], 2]);
    expect([writes(), removed, article.$.isDirty]).toEqual([['DELETE /tags/1'], ['1'], false]);
    expect(tag.$).toMatchObject({ isRemoved: true, isRemoving: false });
    await expect(tag.save()).rejects.toThrow('was removed');
  });

  it('destroys what is not loaded, and counts a 404', async () => {
    const { store, server, load } = blog(mode);
    const article = await load('articles', '1');
    server.remove('people', '1');
    await store.destroy('people', 1);
    expect(article.author).toBeNull();
  });

  it('hides at once if optimistic, and restores in place on failure', async () => {
    const { store, server, load } = blog(mode);
    const article = await load('articles', '1', 'tags');
    const [tag] = article.tags;
    tag.name = 'Edited';
    const held = server.hold('DELETE');
    const removing = failureOf(tag.remove({ optimistic: true }));
    expect([ids(article.tags), store.find('tags', '1'), tag.$.isRemoving]).toEqual([
      ['2'],
      undefined,
      true,
    ]);
    expect(await store.saveAll()).toEqual([]);
    (await held).fail(403);
    await removing;
    expect([ids(article.tags), ids(store.findAll('tags'))]).toEqual([
      ['1', '2'],
      ['1', '2'],
    ]);
    expect(tag.$).toMatchObject({ isRemoving: false, isMarkedForRemoval: false, isDirty: true });
  });

  it('drops a new record without a request, and deletes one that is being created', async () => {
    const { store, writes } = blog(mode);
    await store.add('tags', { name: 'never' }).remove();
    const tag = store.add('tags', { name: 'brief' });
    await Promise.all([tag.save(), tag.remove()]);
    expect([writes(), store.findAll('tags')]).toEqual([['POST /tags', 'DELETE /tags/4'], []]);
  });

  it('is not undone by an earlier read, though a later one may bring the id back', async () => {
    const { store, server, load } = blog(mode);
    const reading = load('articles', '1', 'tags');
    const get = (await server.hold('GET')).handle();
    await store.destroy('tags', '1');
    get.release();
    expect((await reading).tagsId).toEqual(['2']);
    server.add('tags', { id: '1', name: 'again' });
    expect((await load('tags', '1')).name).toBe('again');
  });

  it('is not undone by the answer to a save', async () => {
    const { store, server, load } = blog(mode);
    const tag = await load('tags', '1');
    tag.name = 'Edited';
    const saving = tag.save();
    const patch = (await server.hold('PATCH')).handle();
    store.syncRemoval({ type: 'tags', id: '1' });
    patch.release();
    await saving;
    expect(store.find('tags', '1')).toBeUndefined();
  });

  it('happens at the next save of a marked record, which stays marked if that fails', async () => {
    const { server, load, writes } = blog(mode);
    const tag = await load('tags', '1');
    tag.name = 'Edited';
    tag.$.markForRemoval();
    server.hold('DELETE').then((each) => each.fail());
    await failureOf(tag.save());
    expect(tag.$.isMarkedForRemoval).toBe(true);
    await tag.save();
    expect([writes(), tag.$.isRemoved]).toEqual([['DELETE /tags/1', 'DELETE /tags/1'], true]);
  });
});

describe('the request of a removal', () => {
  it('has a body only for meta', async () => {
    const { store, seen } = scripted([answer(204), answer(200, { meta: {} })]);
    await store.destroy('tags', 'a/b?c');
    await store.destroy('tags', '2', { meta: { reason: 'spam' } });
    expect(seen).toMatchObject([
      { line: 'DELETE /tags/a%2Fb%3Fc', body: '' },
      { body: { meta: { reason: 'spam' } } },
    ]);
  });

  it.each(['..', '.', '', undefined])('is refused for the id %j', async (id) => {
    const { store, seen } = scripted([]);
    expect((await failureOf(store.destroy('tags', id as string))).name).toMatch(/Error$/);
    expect(seen).toEqual([]);
  });
});
