import { Collection, createDraft, isSame, ValidationError } from 'jsonapi-live';
import { autorun } from 'mobx';
import { describe, expect, it, vi } from 'vitest';
import { ids, newsletter, resources, rest } from '../../../../../test/support/newsletter';
import { coreOf } from '../../kernel/core';

async function setUp(...options) {
  const parts = await newsletter(...options);
  const draft = createDraft(parts.store);
  return { ...parts, draft, copy: draft.edit(parts.first) };
}

const refusal = {
  errors: [{ status: '422', detail: 'is taken', source: { pointer: '/data/attributes/title' } }],
};

describe('a draft', () => {
  it('gives one copy for a record, which leads to other copies', async () => {
    const { draft, copy, first, ada } = await setUp();
    expect(copy).not.toBe(first);
    expect(isSame(copy, first)).toBe(true);
    expect(draft.edit(first)).toBe(copy);
    expect(draft.edit(copy)).toBe(copy);
    expect(copy.author).toBe(draft.edit(ada));
  });

  it('shows its edits, inverses, new records and removals to nothing else', async () => {
    const { store, draft, copy, first, second, ada, alan, c, dirty, writes } = await setUp();
    const heard = vi.fn();
    const look = () =>
      JSON.stringify([store.findAll('articles'), ada, alan, store.findAll('tags')]);
    const before = look();
    const stop = autorun(() => heard(look()));
    store.subscribe(heard);

    copy.title = 'Edited';
    copy.keywords.push('new');
    copy.author = alan;
    const tag = draft.add('tags', { name: 'new' });
    copy.tags.push(c, tag);
    await draft.edit(second).remove();

    expect(ids(draft.edit(alan).articles)).toEqual(['2', '1']);
    expect(draft.edit(ada).articles).toHaveLength(0);
    expect(tag.articles[0]).toBe(copy);
    expect(draft.edit(second).$.isMarkedForRemoval).toBe(true);
    expect([look(), dirty(), second.$.isMarkedForRemoval]).toEqual([before, [], false]);
    expect(heard).toHaveBeenCalledTimes(1);
    expect(await store.saveAll()).toEqual([]);
    expect(writes()).toEqual([]);
    expect(() => first.tags.push(tag)).toThrow('cannot point at a new record of a draft');
    expect(() => createDraft(store).edit(tag)).toThrow('cannot be edited in another');
    stop();
  });

  it('commits in one transaction, as unsaved edits of the store', async () => {
    const { store, draft, copy, first, second, alan, dirty, writes } = await setUp();
    copy.$.update({ title: 'Edited', author: alan });
    const tag = draft.add('tags', { name: 'new' });
    copy.tags.push(tag);
    draft.edit(second).$.markForRemoval();
    const heard = vi.fn();
    store.subscribe(heard);
    draft.commit();

    expect(heard).toHaveBeenCalledTimes(1);
    expect([first.title, first.author, first.tags[2].name]).toEqual(['Edited', alan, 'new']);
    expect(dirty()).toEqual(['articles 1', 'articles 2', 'tags undefined']);
    expect([draft.isDirty, copy.title, writes()]).toEqual([false, 'Edited', []]);
  });

  it('saves its own edits in dependency order, and leaves the store’s unsaved', async () => {
    const { server, draft, copy, first, second, writes } = await setUp();
    first.body = 'Not in the form';
    copy.author = draft.add('people', { name: 'Grace' });
    copy.isOpen = true;
    await draft.edit(second).remove();
    await draft.save();

    expect(writes()).toEqual(['POST /people', 'PATCH /articles/1', 'DELETE /articles/2']);
    expect(server.find('articles', '1')).toMatchObject({ body: '', author: { id: '3' } });
    expect([first.author?.name, first.isOpen, second.$.isRemoved]).toEqual(['Grace', true, true]);
    expect([Object.keys(first.$.changes), draft.isDirty]).toEqual([['body'], false]);
  });

  it('saves in one atomic request when asked', async () => {
    const { draft, copy, first, writes } = await setUp();
    copy.author = draft.add('people', { name: 'Grace' });
    await draft.save({ atomic: true });
    expect([writes(), first.authorId]).toEqual([['POST /operations'], '3']);
  });

  it('creates a new record of the store that it was given, edited or not', async () => {
    const { store, draft, writes } = await setUp();
    const tag = store.add('tags', { name: 'new' });
    store.add('tags', { name: 'none of its business' });
    draft.edit(tag);
    await draft.save();
    expect([writes(), tag.$.isNew]).toEqual([['POST /tags'], false]);
  });

  it('validates every record, and sends nothing while one is invalid', async () => {
    const { draft, copy, first, second, ada, writes } = await setUp();
    draft.edit(ada).name = 'Valid';
    copy.title = 'x'.repeat(21);
    const tag = draft.add('tags');
    expect(draft.validate()).toBe(false);
    await expect(draft.save()).rejects.toBeInstanceOf(ValidationError);
    expect([copy, tag].map(({ $ }) => $.errors[0]?.field)).toEqual(['title', 'name']);
    expect([first.$.errors, writes()]).toEqual([[], []]);

    copy.title = 'Short';
    await tag.remove();
    draft.edit(second).title = 'x'.repeat(21);
    await draft.edit(second).remove();
    expect(draft.validate()).toBe(true);
  });

  it('shows server changes, and unsaved edits of the store, in untouched fields', async () => {
    const { server, refresh, draft, copy, first, c } = await setUp();
    copy.title = 'Mine';
    copy.tags.push(c);
    first.isPinned = true;
    server.update('articles', '1', { body: 'Theirs', tags: ['b', 'd'] });
    await refresh();
    expect([copy.title, copy.body, copy.isPinned]).toEqual(['Mine', 'Theirs', true]);
    expect([ids(copy.tags), draft.hasConflicts]).toEqual([['b', 'd', 'c'], false]);
  });

  it.each([
    ['mine', 'Mine'],
    ['theirs', 'Theirs'],
  ])('reports a conflict, and resolves it as %s', async (side, title) => {
    const { server, refresh, draft, copy, first } = await setUp();
    const seen = [];
    const stop = autorun(() => seen.push(draft.hasConflicts));
    copy.title = 'Mine';
    server.update('articles', '1', { title: 'Theirs' });
    await refresh();
    expect(copy.$.conflicts).toEqual({ title: { base: 'First', mine: 'Mine', theirs: 'Theirs' } });
    expect(first.$.conflicts).toEqual({});
    copy.$.resolve('title', side);
    await draft.save();
    expect([first.title, server.find('articles', '1')?.title]).toEqual([title, title]);
    expect(seen.filter((value, at) => value !== seen[at - 1])).toEqual([false, true, false]);
    stop();
  });

  it('hands an unresolved conflict to the store when it commits', async () => {
    const { server, refresh, draft, copy, first } = await setUp();
    copy.title = 'Mine';
    server.update('articles', '1', { title: 'Theirs' });
    await refresh();
    draft.commit();
    expect(first.$.conflicts.title?.theirs).toBe('Theirs');
  });

  it.each([false, true])('is intact after a failed save (atomic: %s)', async (atomic) => {
    const { server, store, draft, copy, first, alan, dirty } = await setUp();
    copy.$.update({ title: 'Mine', author: alan });
    const added = draft.add('articles', { title: 'New' });
    server.pause();
    const saving = draft.save({ atomic });
    await rest();
    expect(draft.isSaving).toBe(true);
    for (const exchange of server.pending) exchange.fail(422, refusal);
    await expect(saving).rejects.toMatchObject({ status: 422 });

    expect([copy.title, copy.authorId, added.title]).toEqual(['Mine', '2', 'New']);
    expect([draft.isDirty, draft.isSaving]).toEqual([true, false]);
    expect([copy, added].map(({ $ }) => $.errors[0]?.message)).toEqual(['is taken', 'is taken']);
    expect([first.title, first.$.errors, dirty()]).toEqual(['First', [], []]);
    expect(store.findAll('articles')).toHaveLength(2);

    server.resume();
    await draft.save({ atomic });
    expect([first.title, added.id, copy.$.errors]).toEqual(['Mine', '3', []]);
  });

  it('keeps an edit that is made while it saves', async () => {
    const { draft, copy, first } = await setUp();
    copy.title = 'Sent';
    const saving = draft.save();
    copy.title = 'Typed meanwhile';
    await saving;
    expect([first.title, copy.title]).toEqual(['Sent', 'Typed meanwhile']);
    expect([draft.isDirty, draft.hasConflicts]).toEqual([true, false]);
  });

  it.each([
    ['discard', 'First', 4],
    ['commit', 'Mine', 5],
  ])('can %s while a save that will fail is in flight', async (verb, title, tags) => {
    const { server, store, draft, copy, first } = await setUp();
    copy.title = 'Mine';
    draft.add('tags', { name: 'new' });
    server.pause();
    const saving = draft.save();
    await rest();
    draft[verb]();
    for (const exchange of server.pending) exchange.fail(500);
    await expect(saving).rejects.toThrow('500');
    expect([first.title, copy.title, draft.isDirty]).toEqual([title, title, false]);
    expect(store.findAll('tags')).toHaveLength(tags);
    expect(coreOf(store).graph.table('tags').entries()).toHaveLength(tags);
  });

  it('is independent of another draft of the same record', async () => {
    const { store, draft, copy, first } = await setUp();
    const other = createDraft(store);
    copy.title = 'One';
    other.edit(first).title = 'Two';
    expect([copy.title, other.edit(first).title]).toEqual(['One', 'Two']);
    await draft.save();
    expect(other.edit(first).$.conflicts.title).toMatchObject({ mine: 'Two', theirs: 'One' });
    other.discard();
    expect([first.title, other.edit(first).title]).toEqual(['One', 'One']);
  });

  it('has a reactive isDirty, and can be used again after it ends', async () => {
    const { draft, copy } = await setUp();
    const seen = new Set();
    const stop = autorun(() => seen.add(`${copy.title} ${draft.isDirty}`));
    copy.title = 'One';
    draft.discard();
    copy.title = 'Two';
    await draft.save();
    draft.add('tags');
    stop();
    expect([...seen]).toEqual(['First false', 'One true', 'Two true', 'Two false']);
    expect(draft.isDirty).toBe(true);
  });

  it('rejects a save of a record that was deleted meanwhile, and keeps what was typed', async () => {
    const { store, draft, copy } = await setUp();
    copy.title = 'Mine';
    store.syncRemoval({ type: 'articles', id: '1' });
    await expect(draft.save()).rejects.toThrow('was removed');
    expect(copy.title).toBe('Mine');
  });

  it.each([false, true])(
    'is clean once it has deleted a record that it edited (atomic: %s)',
    async (atomic) => {
      const { draft, copy, writes } = await setUp();
      copy.title = 'Mine';
      await copy.remove();
      await draft.save({ atomic });
      expect(draft.isDirty).toBe(false);
      await draft.save();
      expect(writes()).toEqual([atomic ? 'POST /operations' : 'DELETE /articles/1']);
    },
  );

  it('is clean once a copy’s own save has deleted it, and spares another draft', async () => {
    const { store, draft, copy, first } = await setUp();
    const other = createDraft(store).edit(first);
    copy.title = 'Mine';
    other.title = 'Other';
    copy.$.markForRemoval();
    await copy.save();
    expect([first.$.isRemoved, draft.isDirty, other.title]).toEqual([true, false, 'Other']);
  });

  it('clears the errors of the store’s edit that its save replaces', async () => {
    const { draft, copy, first } = await setUp();
    first.title = 'x'.repeat(21);
    expect(first.$.validate()).toBe(false);
    copy.title = 'Short';
    await draft.save();
    expect([first.title, first.$.errors]).toEqual(['Short', []]);
  });

  it('saves the removal of a member that is new in the store, with no request', async () => {
    const { store, draft, copy, first, writes } = await setUp();
    first.tags.push(store.add('tags', { name: 'new' }));
    copy.tags.pop();
    await draft.save();
    expect([draft.isDirty, first.$.isDirty, first.tags.length]).toEqual([false, false, 2]);
    expect(writes()).toEqual([]);
  });

  it('saves the removal of a member that the same save creates', async () => {
    const { store, draft, copy, first, dirty, writes } = await setUp();
    draft.edit(store.add('tags', { name: 'new', articles: [first] }));
    copy.tags.pop();
    await draft.save();
    expect([draft.isDirty, dirty(), first.tagsId]).toEqual([false, [], ['a', 'b']]);
    expect(writes()).toEqual(['POST /tags']);
  });

  it('is clean once a record that it added is removed again', async () => {
    const { draft, copy, writes } = await setUp();
    const seen = [];
    const stop = autorun(() => seen.push(draft.isDirty));
    const tag = draft.add('tags', { name: 'new' });
    copy.tags.push(tag);
    expect(seen.at(-1)).toBe(true);
    await tag.remove();
    expect(seen.at(-1)).toBe(false);
    stop();

    draft.add('tags', { name: 'marked' }).$.markForRemoval();
    await draft.save();
    expect([draft.isDirty, writes()]).toEqual([false, []]);
  });

  it('is emptied by a reset', async () => {
    const { store, draft, copy, writes } = await setUp();
    copy.title = 'Mine';
    draft.add('tags', { name: 'new' });
    store.reset();
    draft.commit();
    await draft.save();
    expect([draft.isDirty, copy.title, store.findAll('tags')]).toEqual([false, undefined, []]);
    expect(writes()).toEqual([]);
  });

  it('works without a schema', async () => {
    const { store, draft, copy, first, alan } = await setUp({}, { resources: undefined });
    copy.$.update({ title: 'Mine', author: alan });
    expect(first.title).toBe('First');
    await draft.save();
    expect(store.find('articles', '1')).toMatchObject({ title: 'Mine', authorId: '2' });
  });

  it('refuses what is not a store, or not a record of its store', async () => {
    const { draft } = await setUp();
    expect(() => createDraft(undefined)).toThrow('createDraft() takes a Collection.');
    expect(() => draft.edit({})).toThrow('Expected a record.');
    expect(() => draft.edit(new Collection().add('tags'))).toThrow('another store');
  });
});

describe('the cost of a draft', () => {
  it.each(['discard', 'commit', 'save'])('is nothing once it ends by %s', async (verb) => {
    const { store, first, alan, c } = await newsletter();
    let layer;
    const use = async () => {
      const draft = createDraft(store);
      const copy = draft.edit(first);
      layer = coreOf(store).graph.layers;
      copy.$.update({ title: 'Mine', author: alan });
      copy.tags.push(c, draft.add('tags', { name: 'new' }));
      autorun(() => [draft.isDirty, copy.$.snapshot, copy.author?.articles, copy.tags])();
      draft.validate();
      await draft[verb]();
      return [draft, copy].map((each) => new WeakRef(each));
    };
    const references = await use();
    await rest();
    globalThis.gc?.();
    expect(references.map((reference) => !!reference.deref())).toEqual([false, false]);

    for (const entry of coreOf(store).graph.entries()) {
      const cells = entry.holders instanceof Set ? [...entry.holders] : [entry.holders];
      for (let cell = entry.cells; cell; cell = cell.next) cells.push(cell);
      const edits = [...(entry.edits?.values() ?? [])].flatMap((filed) => [...filed]);
      expect([entry, ...cells, ...edits].filter((each) => each?.layer === layer)).toHaveLength(0);
      expect(entry.status?.faults?.faults.has(layer)).toBeFalsy();
    }
  });

  it('does not grow with the store', () => {
    const store = new Collection({ resources });
    const data = Array.from({ length: 1000 }, (_, id) => ({ type: 'tags', id, attributes: {} }));
    store.sync({ data });
    const table = coreOf(store).graph.table('tags');
    const scan = vi.spyOn(table, 'entries');
    const draft = createDraft(store);
    draft.edit(store.find('tags', 1)).name = 'Edited';
    expect([draft.isDirty, draft.validate(), draft.hasConflicts]).toEqual([true, true, false]);
    draft.commit();
    draft.add('tags');
    draft.discard();
    expect(scan).not.toHaveBeenCalled();
  });
});
