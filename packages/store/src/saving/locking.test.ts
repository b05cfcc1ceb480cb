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
