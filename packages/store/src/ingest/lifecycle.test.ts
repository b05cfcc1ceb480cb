import { describe, expect, it } from 'vitest';
import { ids, open, openBlog, ref, watch } from '../../../../test/support/documents';

describe('add', () => {
  it('makes a new record with copies of its values and defaults', () => {
    const { store } = openBlog();
    const keywords = ['x'];
    const article = store.add('articles', { title: 'T', keywords, body: undefined });
    keywords.push('y');
    expect(article).toMatchObject({ id: undefined, body: '', keywords: ['x'], comments: [] });
    expect([article.$.isNew, article.settings]).toEqual([true, { theme: 'light' }]);
    expect(store.findAll('articles')).toEqual([article]);
    expect(store.add('articles').$.lid).not.toBe(article.$.lid);
  });

  it('takes records for relationships without a schema', () => {
    const { store, put } = open();
    const made = store.add('b');
    const record = store.add('a', { one: made, many: [put('b:1')], plain: ref('b:1') });
    expect(record.$.toResource()).toMatchObject({
      attributes: { plain: ref('b:1') },
      relationships: { one: { data: { lid: made.$.lid } }, many: { data: [ref('b:1')] } },
    });
  });

  it.each([open, openBlog])('takes nameId keys, as update does (%#)', (start) => {
    const { store, put } = start();
    put('articles:1', {}, { author: 'people:1', tags: ['tags:1'] });
    const article = store.add('articles', { authorId: 2, tagsId: ['3'] });
    expect(article.toJSON()).toMatchObject({ author: ref('people:2'), tags: [ref('tags:3')] });
    article.$.update({ authorId: null, tagsId: [] });
    expect(article.toJSON()).toMatchObject({ author: null, tags: [] });
    expect(Object.keys(article)).not.toContain('authorId');
  });

  it('takes an id, or makes one, and refuses one that is in use', () => {
    const { store, put } = open({ generateId: (type) => `${type}-1` });
    const holder = put('b:1', {}, { a: 'a:5' });
    expect(store.add('a')).toBe(store.find('a', 'a-1'));
    expect(store.add('a', { id: 5, type: 'a' })).toBe(holder.a);
    expect(holder.a.$.toResource()).toEqual(ref('a:5'));
    expect(() => store.add('a', { id: '5' })).toThrow('in the store already');
  });

  it('leaves nothing behind when it is refused', () => {
    const { store } = openBlog();
    expect(() => store.add('articles', { title: 'T', author: true })).toThrow('"author"');
    expect(() => store.add('articles', [])).toThrow('add() takes');
    expect(store.findAll('articles')).toEqual([]);
  });
});

describe.each([
  ['without a schema', open],
  ['with inverses', openBlog],
])('a record that leaves, %s', (_, start) => {
  function blog() {
    const { store, put } = start();
    const [person, comment] = [put('people:1'), put('comments:1', { body: 'B' })];
    const refresh = () => put('articles:1', {}, { author: 'people:1', comments: ['comments:1'] });
    const article = refresh();
    const seen = watch(() => `${article.author?.id} [${ids(article.comments)}]`);
    return { store, put, person, comment, article, refresh, seen };
  }

  it('is gone from every relationship once it is deleted, but stays readable', () => {
    const { store, person, comment, article } = blog();
    store.syncRemoval(person);
    store.syncRemoval(comment);
    expect(article).toMatchObject({ author: null, authorId: null, comments: [], commentsId: [] });
    expect([comment.$.isRemoved, comment.body, article.$.isDirty]).toEqual([true, 'B', false]);
  });

  it('takes the edits about it along', () => {
    const { store, put, person, article } = blog();
    article.comments.push(put('comments:2'));
    article.author = null;
    const dirty = watch(() => article.$.isDirty);
    store.syncRemoval(ref('comments:2'));
    store.syncRemoval(person);
    expect(dirty).toEqual([true, false]);
  });

  it('comes back as the same object, without its old values, edits or links', () => {
    const { store, put, comment, refresh, seen } = blog();
    comment.note = 'edited';
    store.syncRemoval(comment);
    store.syncRemoval(ref('people:1'));
    expect(put('comments:1')).toBe(comment);
    put('people:1');
    expect([comment.toJSON().body, comment.note, comment.$.isRemoved]).toEqual([
      undefined,
      undefined,
      false,
    ]);
    expect(seen.at(-1)).toBe('undefined []');
    refresh();
    expect(seen.at(-1)).toBe('1 [1]');
  });

  it('comes back into a relationship that named it after its deletion', () => {
    const { store, put, person, comment, refresh, seen } = blog();
    store.syncRemoval(person);
    store.syncRemoval(comment);
    refresh();
    put('comments:1');
    put('people:1');
    expect(seen.slice(-3)).toEqual(['undefined []', 'undefined [1]', '1 [1]']);
  });

  it('leaves its id in references when it is evicted', () => {
    const { store, put, comment, article, seen } = blog();
    store.evict(comment);
    expect([article.commentsId, comment.body, comment.$.isRemoved]).toEqual([
      ['1'],
      undefined,
      false,
    ]);
    expect(put('comments:1')).toBe(comment);
    expect(seen).toEqual(['1 [1]', '1 []', '1 [1]']);
  });

  it('is evicted with unsaved edits only by force', () => {
    const { store, put, comment } = blog();
    comment.body = 'edited';
    expect(() => store.evict(comment)).toThrow('unsaved edits');
    expect(() => open().store.evict(comment)).toThrow('another store');
    store.evict(comment, { force: true });
    expect(put('comments:1', { body: 'B' }).body).toBe('B');
  });

  it('keeps nothing after a reset, and its readers find what comes next', () => {
    const { store, put, comment, seen } = blog();
    const bodies = watch(() => store.find('comments', 1)?.body);
    store.add('comments');
    comment.body = 'edited';
    store.reset();
    expect([store.findAll('comments'), comment.body]).toEqual([[], undefined]);
    expect(seen.at(-1)).toBe('undefined []');
    expect(put('comments:1', { body: 'next' })).not.toBe(comment);
    expect(bodies).toEqual(['B', 'edited', undefined, 'next']);
  });
});
