import { Collection, createDraft, createHistory } from 'jsonapi-live';
import { describe, expect, it } from 'vitest';
import { blog, ids, modes } from '../../../../test/support/saving';
import { failureOf } from '../../../../test/support/scripted-api';

/** A store with locking, in front of a server whose ETags `change` rewrites and that ignores them. */
function withEtags(change, serverOptions?) {
  const { server } = blog({}, serverOptions);
  const fetch = async (request) => {
    request.headers.delete('if-match');
    const response = await server.fetch(request);
    const headers = new Headers(response.headers);
    const etag = headers.has('etag') && change(headers.get('etag'));
    if (etag) headers.set('etag', etag);
    else headers.delete('etag');
    return new Response(response.body, { status: response.status, headers });
  };
  return { server, store: new Collection({ baseUrl: server.baseUrl, fetch, locking: true }) };
}

const expectStopped = async (write) => expect((await failureOf(write)).status).toBe(412);

describe.each(modes)('with locking, %s,', (_, mode) => {
  const locked = (serverOptions?) => blog({ ...mode, locking: true }, serverOptions);

  it("a reorder keeps someone else's new member, which no read showed", async () => {
    const { server, load } = locked({ linkage: 'included' });
    const article = await load('articles', '1', 'tags');
    article.tags.reverse();
    server.update('articles', '1', { tags: ['1', '2', '3'] });
    await article.$.reload();
    await article.save();
    expect(ids(server.find('articles', '1').tags)).toEqual(['2', '1', '3']);
  });

  it('a removal is stopped by a change that was read after its mark', async () => {
    const { server, load } = locked();
    const tag = await load('tags', '1');
    tag.$.markForRemoval();
    server.update('tags', '1', { name: 'theirs' });
    await tag.$.reload();
    await expectStopped(tag.save());
    expect(server.find('tags', '1').name).toBe('theirs');
  });

  it('a removal is stopped by a change that a sparse read left out', async () => {
    const { store, server, load } = locked();
    const article = await load('articles', '1');
    server.update('articles', '1', { body: 'Theirs' });
    await store.fetch('articles', '1', { fields: { articles: ['title'] } });
    await expectStopped(article.remove());
    expect(article.body).toBe('Theirs');
  });

  it('an edit to a field that was not loaded conflicts if the record has changed since', async () => {
    const { store, server } = locked();
    const fields = { articles: ['title'] };
    const read = async (id) => (await store.fetch('articles', id, { fields })).data;
    const [changed, same] = [await read('1'), await read('2')];
    changed.body = same.body = 'Mine';
    server.update('articles', '1', { body: 'Theirs' });
    for (const article of [changed, same]) await article.$.reload();
    await expectStopped(changed.save());
    await same.save();
    expect(['1', '2'].map((id) => server.find('articles', id).body)).toEqual(['Theirs', 'Mine']);
  });

  it('an edit that redo brings back conflicts with what came meanwhile', async () => {
    const { store, server, load } = locked();
    const tag = await load('tags', '1');
    const history = createHistory(store);
    tag.name = 'mine';
    history.undo();
    server.update('tags', '1', { name: 'theirs' });
    await tag.$.reload();
    history.redo();
    await expectStopped(tag.save());
    expect(tag.$.conflicts.name).toEqual({ base: 'history', mine: 'mine', theirs: 'theirs' });
  });

  it('a value that an overtaken read brought with its ETag is not overwritten', async () => {
    const { store, server } = locked();
    const [tag] = (await store.fetchMany('tags')).data;
    const draft = createDraft(store);
    draft.edit(tag).name = 'mine';
    const held = server.hold('GET');
    const saving = draft.save();
    const guard = await held;
    await store.fetchMany('tags');
    server.update('tags', '1', { name: 'theirs' });
    guard.release();
    await expectStopped(saving);
    expect(server.find('tags', '1').name).toBe('theirs');
  });
});

describe.each([
  ['weak ETags', (etag) => `W/${etag}`],
  ['no ETags', () => undefined],
])('with locking, on a server that has %s and ignores If-Match,', (_, change) => {
  it("someone else's change stops a save", async () => {
    const { store, server } = withEtags(change);
    const tag = (await store.fetch('tags', '1')).data;
    server.update('tags', '1', { name: 'theirs' });
    tag.name = 'mine';
    await expectStopped(tag.save());
    expect(server.find('tags', '1').name).toBe('theirs');
  });

  it('a value that it has only tidied does not', async () => {
    const { store, server } = withEtags(change);
    const article = (await store.fetch('articles', '1')).data;
    Object.assign(article, { title: 'First ', publishedAt: '2025-01-02' });
    await article.save();
    Object.assign(article, { title: 'Second', publishedAt: '2026-01-02' });
    server.update('articles', '1', { title: 'First', publishedAt: '2025-01-02T00:00:00.000Z' });
    await article.save();
    expect(server.find('articles', '1').title).toBe('Second');
  });

  it('a removal that is asked for again goes, though an attribute never stops changing', async () => {
    const { store, server } = withEtags(change);
    const article = (await store.fetch('articles', '1')).data;
    server.update('articles', '1', { views: 11 });
    await expectStopped(article.remove());
    server.update('articles', '1', { views: 12 });
    await article.remove();
    expect(server.find('articles', '1')).toBeUndefined();
  });
});
