import { createDraft, createHistory } from 'jsonapi-live';
import { autorun } from 'mobx';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { ids, newsletter, rest } from '../../../../../test/support/newsletter';
import { coreOf } from '../../kernel/core';

async function setUp(options = {}, serverOptions = {}, storeOptions = {}) {
  const parts = await newsletter(serverOptions, storeOptions);
  return { ...parts, history: createHistory(parts.store, { typingPause: 0, ...options }) };
}

/** What `look` gives after each undo, until there is nothing left to undo. */
function undoAll(history, look) {
  const seen = [];
  while (history.undo()) seen.push(look());
  return seen;
}

afterEach(() => vi.useRealTimers());

describe('steps', () => {
  it('are undone and redone one by one, back to a clean record', async () => {
    const { history, first, dirty } = await setUp();
    first.title = 'One';
    first.keywords.push('x');
    first.title = 'Two';
    const look = () => `${first.title} ${first.keywords}`;
    expect(undoAll(history, look)).toEqual(['One x', 'One ', 'First ']);
    expect(dirty()).toEqual([]);
    while (history.redo());
    expect(look()).toBe('Two x');
  });

  it('are grouped by batch, and undone in one transaction', async () => {
    const { store, history, first, ada, dirty } = await setUp();
    store.batch(() => {
      first.title = 'One';
      ada.name = 'Augusta';
    });
    const heard = vi.fn();
    store.subscribe(heard);
    expect(undoAll(history, dirty)).toEqual([[]]);
    expect(heard).toHaveBeenCalledTimes(1);
  });

  it('join while one field is typed into quickly', async () => {
    const { history, first } = await setUp({ typingPause: undefined });
    vi.useFakeTimers();
    const type = (field, value, pause = 400) => {
      vi.advanceTimersByTime(pause);
      first[field] = value;
    };
    for (const text of ['O', 'On', 'One']) type('title', text);
    type('title', 'One more', 500);
    type('body', 'Text');
    type('isPinned', true);
    type('isPinned', false);
    expect(undoAll(history, () => `${first.title}|${first.body}|${first.isPinned}`)).toEqual([
      'One more|Text|true',
      'One more|Text|false',
      'One more||false',
      'One||false',
      'First||false',
    ]);
  });

  it('do not join across a save or a rollback', async () => {
    const { history, first } = await setUp({ typingPause: Infinity });
    first.title = 'Saved';
    await first.save();
    first.title = 'Typed';
    first.$.rollback();
    expect(undoAll(history, () => first.title)).toEqual(['Typed', 'Saved', 'First']);
  });

  it('are bounded', async () => {
    const { history, first } = await setUp({ limit: 2 });
    for (const title of ['One', 'Two', 'Three']) first.title = title;
    expect(undoAll(history, () => first.title)).toEqual(['Two', 'One']);
  });

  it('cannot be redone after a new edit, and the flags follow', async () => {
    const { history, first } = await setUp();
    const seen = [];
    const stop = autorun(() => seen.push(`${history.canUndo} ${history.canRedo}`));
    first.title = 'One';
    history.undo();
    first.body = 'Text';
    first.body = 'More';
    stop();
    expect(seen).toEqual(['false false', 'true false', 'false true', 'true false']);
    expect(history.redo()).toBe(false);
  });

  it('can be undone several at once in a batch, and by a detached handler', async () => {
    const { store, history, first } = await setUp();
    const { undo } = history;
    first.title = 'One';
    store.add('tags', { name: 'new' });
    store.batch(() => [undo(), undo()]);
    expect([first.title, history.canUndo, history.canRedo]).toEqual(['First', false, true]);
  });

  it('end at a reset, at clear and at dispose', async () => {
    const { store, history, first } = await setUp();
    first.title = 'One';
    history.clear();
    expect([history.canUndo, first.title]).toEqual([false, 'One']);
    store.add('tags');
    history.undo();
    store.reset();
    expect([history.canUndo, history.redo(), store.findAll('tags')]).toEqual([false, false, []]);
    history.dispose();
    store.add('tags');
    expect([history.canUndo, coreOf(store).graph.subscribers.size]).toEqual([false, 0]);
  });

  it('keep their records from gc', async () => {
    const { store, history, c } = await setUp();
    c.name = 'Saved';
    await c.save();
    store.gc();
    history.undo();
    expect(store.find('tags', 'c')?.name).toBe('c');
  });

  it('need a store and sound options', async () => {
    const { store } = await setUp();
    expect(() => createHistory({})).toThrow('createHistory() takes a Collection.');
    expect(() => createHistory(store, { limit: 0 })).toThrow('1 or more');
    expect(() => createHistory(store, { typingPause: Number.NaN })).toThrow('0 or more');
  });
});

describe.each([
  ['unsaved', false],
  ['saved', true],
])('undoing what is %s', (_, isSaved) => {
  /** Edits, perhaps saves, and undoes. Then all is as it was, and only `edited` may be dirty. */
  async function roundTrip(edit, edited, prepare = (_parts) => {}) {
    const parts = await setUp();
    const { store, history, dirty, refresh } = parts;
    prepare(parts);
    await store.saveAll();
    const look = () =>
      ['articles', 'people', 'tags'].flatMap((type) =>
        store.findAll(type).map((record) => JSON.stringify(record, sorted)),
      );
    const sorted = (key, value) => (key === 'articles' ? ids(value).sort() : value);
    const before = look();
    edit(parts);
    const after = look();
    if (isSaved) await store.saveAll();
    history.undo();
    expect([look(), dirty()]).toEqual([before, isSaved ? edited : []]);
    history.redo();
    expect(look()).toEqual(after);
    if (isSaved) expect(dirty()).toEqual([]);
    history.undo();
    await store.saveAll();
    await refresh();
    expect([look(), dirty()]).toEqual([before, []]);
  }

  it('restores an attribute', () =>
    roundTrip(({ first }) => first.$.set('title', 'One'), ['articles 1']));

  it('restores a to-one, and leaves its inverse clean', () =>
    roundTrip(({ first, alan }) => first.$.set('author', alan), ['articles 1']));

  it('takes out a member that was added', () =>
    roundTrip(({ first, c }) => c.articles.push(first), ['tags c']));

  it('puts back a member that was taken out', () =>
    roundTrip(({ first }) => first.tags.pop(), ['articles 1']));

  it('restores an order', () => roundTrip(({ first }) => first.tags.reverse(), ['articles 1']));

  it('gives a member back to the list that it was taken from', () =>
    roundTrip(({ first, alan }) => alan.articles.push(first), ['people 1', 'people 2']));

  it('restores both pairs that a one-to-one broke up', () =>
    roundTrip(
      ({ ada, second }) => ada.$.set('biography', second),
      ['people 1', 'people 2'],
      ({ ada, alan, first, second }) => {
        ada.biography = first;
        alan.biography = second;
      },
    ));
});

describe('relationships', () => {
  it('get an earlier unsaved edit back at the end where it was made', async () => {
    const { store, first, ada, alan, dirty } = await newsletter();
    first.author = alan;
    const history = createHistory(store);
    ada.articles.push(first);
    history.undo();
    expect([first.author, dirty()]).toEqual([alan, ['articles 1']]);
  });

  it('get an added member back in its place, with no edit to the order', async () => {
    const { store, history, first, c, writes } = await setUp();
    first.tags.push(c, store.find('tags', 'd'));
    first.$.relationship('tags').remove(c);
    history.undo();
    expect(ids(first.tags)).toEqual(['a', 'b', 'c', 'd']);
    await first.save();
    expect(writes()).toEqual(['POST /articles/1/relationships/tags']);
  });

  it('are clean again where the list is not known', async () => {
    const { history, first, c, dirty } = await setUp({}, { linkage: 'included' });
    first.$.relationship('tags').add(c);
    history.undo();
    expect([first.$.relationship('tags').linkage, dirty()]).toEqual(['unknown', []]);
  });

  it('are undone without a schema', async () => {
    const { history, first, alan, c, dirty } = await setUp({}, {}, { resources: undefined });
    first.author = alan;
    first.tags.push(c);
    expect(undoAll(history, dirty)).toEqual([['articles 1'], []]);
  });
});

describe('records', () => {
  it('that were added go, and come back as the same object with their links', async () => {
    const { store, history, ada, a, dirty } = await setUp();
    const article = store.add('articles', { title: 'New', author: ada, tags: [a] });
    history.undo();
    expect([article.$.isRemoved, ids(ada.articles), dirty()]).toEqual([true, ['1'], []]);
    history.redo();
    expect([ada.articles[1], a.articles[1]]).toEqual([article, article]);
    await article.save();
    expect([article.id, article.title, article.tagsId]).toEqual(['3', 'New', ['a']]);
  });

  it('that were discarded come back, with the links to them', async () => {
    const { store, history, first, alan } = await setUp();
    const article = store.add('articles', { title: 'New', author: alan });
    const person = store.add('people', { name: 'Grace' });
    first.author = person;
    await person.remove();
    await article.remove();
    history.undo();
    history.undo();
    expect([first.author, article.author, person.name]).toEqual([person, alan, 'Grace']);
  });

  it.each([
    ['with a schema', {}],
    ['without a schema', { resources: undefined }],
  ])('that were discarded return to their places, at the edited end, %s', async (_, options) => {
    const { store, history, first, a, b } = await setUp({}, {}, options);
    const tag = store.add('tags', { name: 'new' });
    const person = store.add('people', { name: 'Grace' });
    first.tags.unshift(tag);
    first.subject = person;
    const before = first.$.changes;
    await tag.remove();
    await person.remove();
    for (const _ of ['once', 'after a redo']) {
      history.undo();
      history.undo();
      expect([[...first.tags], first.subject]).toEqual([[tag, a, b], person]);
      expect(first.$.changes).toEqual(before);
      history.redo();
      history.redo();
      expect([first.tagsId, first.subject, first.$.isDirty]).toEqual([['a', 'b'], null, false]);
    }
  });

  it('that were added and saved are marked for removal', async () => {
    const { store, history, ada, dirty, writes } = await setUp();
    const article = store.add('articles', { title: 'New', author: ada });
    await article.save();
    history.undo();
    expect([article.$.isMarkedForRemoval, dirty()]).toEqual([true, ['articles 3']]);
    history.redo();
    expect(dirty()).toEqual([]);
    history.undo();
    await store.saveAll();
    expect([writes().at(-1), history.canRedo]).toEqual(['DELETE /articles/3', false]);
  });

  it('keep their steps when their id came first by another route', async () => {
    const { server, store, history, refresh } = await setUp();
    const article = store.add('articles', { title: 'New' });
    article.title = 'Renamed';
    const saving = article.save();
    const post = (await server.hold('POST')).handle();
    await refresh();
    post.release();
    await saving;
    history.undo();
    expect(store.find('articles', '3')?.title).toBe('New');
  });

  it('lose a mark for removal, but a deletion is no step', async () => {
    const { history, first, second } = await setUp();
    first.$.markForRemoval();
    await second.remove({ optimistic: true });
    expect(undoAll(history, () => [first.$.isDirty, second.$.isRemoved])).toEqual([[false, true]]);
  });

  it('get back what a rollback dropped', async () => {
    const { history, first, alan, c, dirty } = await setUp();
    first.$.update({ title: 'One', author: alan, tags: [c] });
    first.$.rollback();
    history.undo();
    expect([first.title, first.author, ids(first.tags)]).toEqual(['One', alan, ['c']]);
    expect(dirty()).toEqual(['articles 1']);
  });
});

describe('server data', () => {
  it('shows when an unsaved edit is undone after a refresh', async () => {
    const { server, history, refresh, first, dirty } = await setUp();
    first.title = 'One';
    first.$.update({ title: 'Two', author: null });
    server.update('articles', '1', { title: 'Theirs', author: '2' });
    await refresh();
    history.undo();
    expect([first.authorId, first.$.conflicts.title?.mine]).toEqual(['2', 'One']);
    history.undo();
    expect([first.title, dirty()]).toEqual(['Theirs', []]);
  });

  it('is what a saved edit goes back to, if it came before the save', async () => {
    const { server, history, refresh, first } = await setUp();
    first.title = 'Mine';
    server.update('articles', '1', { title: 'Theirs' });
    await refresh();
    await first.save();
    expect(undoAll(history, () => first.title)).toEqual(['Theirs']);
  });

  it('stays if it came after the save, and the step before is undone instead', async () => {
    const { server, history, refresh, first, ada } = await setUp();
    ada.name = 'Augusta';
    first.title = 'Mine';
    await first.save();
    server.update('articles', '1', { title: 'Theirs' });
    await refresh();
    expect(undoAll(history, () => [first.title, ada.name])).toEqual([['Theirs', 'Ada']]);
  });

  it('stays where someone else made the same edit', async () => {
    const { server, history, refresh, first, c } = await setUp();
    first.$.update({ title: 'Same', tags: [...first.tags, c] });
    server.update('articles', '1', { title: 'Same', tags: ['a', 'b', 'c'] });
    await refresh();
    expect(history.canUndo).toBe(false);
  });

  it.each([false, true])('keeps the members of others (saved: %s)', async (isSaved) => {
    const { server, history, refresh, first, c } = await setUp();
    first.tags.push(c);
    if (isSaved) await first.save();
    server.update('articles', '1', { tags: ['b', 'd', ...(isSaved ? ['c'] : [])] });
    await refresh();
    history.undo();
    expect(ids(first.tags)).toEqual(['b', 'd']);
  });

  it('is not someone else’s when the server only tidied what was saved', async () => {
    const compute = ({ title }) => ({ title: title.trim() });
    const { history, first } = await setUp({}, { compute });
    first.title = ' Mine ';
    await first.save();
    history.undo();
    expect(first.$.changes.title).toEqual({ from: 'Mine', to: 'First' });
  });

  it.each([
    ['release', undefined, ['articles 1']],
    ['fail', 422, []],
    // The server may have taken the edit before it failed.
    ['fail', 500, ['articles 1']],
  ])('may be on its way while its edit is undone (%s %s)', async (fate, status, edited) => {
    const { server, history, first, dirty } = await setUp();
    first.title = 'Mine';
    const saving = first.save().catch(() => {});
    const patch = await server.hold('PATCH');
    history.undo();
    patch[fate](status);
    await saving;
    expect([first.title, dirty()]).toEqual(['First', edited]);
  });
});

describe('a draft', () => {
  it.each(['commit', 'save'])('is one step when it ends by %s, and none before', async (verb) => {
    const { store, history, first, second, ada } = await setUp();
    const draft = createDraft(store);
    draft.edit(first).$.update({ title: 'One', author: draft.add('people', { name: 'Grace' }) });
    draft.edit(second).title = 'Two';
    expect(history.canUndo).toBe(false);
    await draft[verb]();
    const added = first.author;
    const look = () => [first.title, second.title, first.author];
    expect(undoAll(history, look)).toEqual([['First', 'Second', ada]]);
    expect(verb === 'save' ? added.$.isMarkedForRemoval : added.$.isRemoved).toBe(true);
  });

  it('leaves nothing to undo when its save fails', async () => {
    const { server, store, history, first } = await setUp();
    const draft = createDraft(store);
    draft.edit(first).title = 'One';
    draft.add('tags', { name: 'new' });
    server.pause();
    const saving = draft.save().catch(() => {});
    await rest();
    for (const exchange of server.pending) exchange.fail(500);
    await saving;
    expect(history.canUndo).toBe(false);
  });
});

it('does not redo over what the server gave a record that had lost its link', async () => {
  const { server, refresh, history, dirty, first, second, ada, alan } = await setUp();
  server.update('articles', '1', { subject: '1' });
  await refresh();
  second.subject = ada;
  server.update('articles', '1', { subject: '2' });
  await refresh();
  history.undo();
  history.redo();
  expect([first.subject, second.subject, dirty()]).toEqual([alan, ada, ['articles 2']]);
});
