import { createDraft, createHistory } from 'jsonapi-live';
import { describe, expect, it } from 'vitest';
import { ids, newsletter, rest } from '../support/newsletter';

// The shrunk scenarios of the faults that the simulation has found.

async function paused(storeOptions = {}) {
  const parts = await newsletter({}, storeOptions);
  const { server, store } = parts;
  server.pause();
  /** Starts a call that may fail, and gives the request that it sends. */
  const sent = async (call) => {
    call.catch(() => {});
    await rest();
    return server.pending.at(-1);
  };
  const calm = async () => {
    server.resume();
    await rest();
  };
  return { ...parts, sent, calm, draft: createDraft(store) };
}

describe('writes of different records about one link', () => {
  it('take turns, so that the last edit is the one on the server', async () => {
    const { server, sent, calm, first, ada, alan } = await paused();
    alan.articles.push(first);
    await sent(alan.save());
    ada.articles.push(first);
    await sent(ada.save());
    expect(server.pending).toHaveLength(1);
    await calm();
    expect([first.authorId, server.find('articles', '1')?.author?.id]).toEqual(['1', '1']);
  });

  it('go together where they only share a list', async () => {
    const { server, store, sent, first, second, c } = await paused();
    for (const article of [first, second]) article.tags.push(c);
    await sent(store.saveAll());
    expect(server.pending).toHaveLength(2);
  });
});

describe('an edit that agrees with a write in flight', () => {
  it('outlives the failure of a create that sent it from the other end', async () => {
    const { store, sent, calm, first } = await paused();
    const person = store.add('people', { name: 'Grace' });
    first.subject = person;
    const post = await sent(person.save());
    (await sent(first.$.reload())).release();
    await rest();
    post.fail(500);
    await calm();
    expect(first.subject).toBe(person);
  });

  it('outlives the failure of a draft that sent the same value', async () => {
    const { sent, calm, draft, first } = await paused();
    draft.edit(first).title = 'Same';
    const patch = await sent(draft.save());
    first.title = 'Same';
    patch.fail(500);
    await calm();
    expect(first.$.changes.title?.to).toBe('Same');
  });
});

describe('a draft’s create that fails', () => {
  it('gives the store back the edits that the draft had overruled', async () => {
    const { store, sent, calm, draft } = await paused();
    const tag = store.add('tags', { name: 'store' });
    draft.edit(tag).name = 'draft';
    (await sent(draft.save())).fail(500);
    await calm();
    expect([tag.name, draft.edit(tag).name]).toEqual(['store', 'draft']);
  });

  it('leaves its record in the store if the app has linked to it', async () => {
    const { store, sent, calm, draft, first } = await paused();
    draft.add('people', { name: 'Grace' });
    const post = await sent(draft.save());
    first.author = store.findAll('people')[2];
    post.fail(500);
    await calm();
    expect([first.author?.name, store.findAll('people')[2]]).toEqual(['Grace', first.author]);
  });

  it('keeps the draft’s value and the app’s apart, if the app has edited the record', async () => {
    const { store, sent, calm, draft } = await paused();
    const copy = draft.add('tags', { name: 'draft' });
    const post = await sent(draft.save());
    const tag = store.findAll('tags')[4];
    tag.name = 'store';
    post.fail(500);
    await calm();
    expect([tag.name, copy.name]).toEqual(['store', 'draft']);
  });

  it('is out of reach of another draft that saw the record meanwhile', async () => {
    const { store, sent, calm, draft } = await paused();
    const other = createDraft(store);
    const tag = draft.add('tags', { name: 'new' });
    const post = await sent(draft.save());
    other.edit(tag);
    post.fail(500);
    await calm();
    other.discard();
    expect(tag.$.isRemoved).toBe(false);
  });

  it('does not hide the resource, if it was made after all', async () => {
    const { store, sent, calm, refresh, draft } = await paused({ generateId: () => 'own' });
    draft.add('tags', { name: 'new' });
    (await sent(draft.save())).handle().drop();
    await calm();
    draft.discard();
    await refresh();
    expect(ids(store.findAll('tags'))).toContain('own');
  });
});

it('sends a link to a new record that was made while an atomic save waited its turn', async () => {
  const { server, store, sent, calm, first } = await paused();
  first.title = 'Sent';
  await sent(first.save());
  first.body = 'Waiting';
  const person = store.add('people', { name: 'Grace' });
  await sent(store.saveAll(undefined, { atomic: true }));
  first.author = person;
  await calm();
  expect([first.author, server.find('articles', '1')?.author?.id]).toEqual([person, '3']);
});

it('forgets the emptying of a to-one once its target is deleted', async () => {
  const { server, store, refresh, first } = await newsletter();
  first.author = null;
  store.syncRemoval({ type: 'people', id: '1' });
  server.update('articles', '1', { author: '2' });
  await refresh();
  expect([first.authorId, first.$.isDirty]).toEqual(['2', false]);
});

it('keeps a draft’s edit that was made during its save, and agrees with the store’s', async () => {
  const { sent, calm, draft, first } = await paused();
  draft.edit(first).title = 'Sent';
  await sent(draft.save());
  draft.edit(first).title = 'Same';
  first.title = 'Same';
  await calm();
  first.$.rollback();
  expect(draft.edit(first).title).toBe('Same');
});

describe('undo', () => {
  it('restores an edit that a draft’s save was covering', async () => {
    const { store, sent, calm, draft, first } = await paused();
    const history = createHistory(store, { typingPause: 0 });
    first.title = 'Store';
    draft.edit(first).title = 'Draft';
    const patch = await sent(draft.save());
    first.title = 'Undone';
    history.undo();
    patch.fail(500);
    await calm();
    expect(first.title).toBe('Store');
  });

  it('restores an edit that a step dropped without changing its field', async () => {
    const { store, dirty, first, ada, alan } = await newsletter();
    const history = createHistory(store);
    ada.articles.pop();
    store.batch(() => {
      ada.$.rollback();
      alan.articles.push(first);
    });
    history.undo();
    expect([first.author, dirty()]).toEqual([null, ['people 1']]);
  });

  it('discards a record that was added and marked in one step', async () => {
    const { store } = await newsletter();
    const history = createHistory(store);
    store.batch(() => store.add('tags').$.markForRemoval());
    history.undo();
    expect(store.findAll('tags')).toHaveLength(4);
  });

  it('restores an edit that the other end had overruled, at its own end', async () => {
    const { store, dirty, first, alan } = await newsletter();
    const history = createHistory(store);
    first.author = alan;
    alan.$.relationship('articles').remove(first);
    history.undo();
    expect([first.authorId, dirty()]).toEqual(['2', ['articles 1']]);
  });
});
