import { hasMany, hasOne, resource } from 'jsonapi-live';
import { describe, expect, it, vi } from 'vitest';
import { ids, open, openBlog, ref, watch } from '../../../../test/support/documents';

describe('reading relationships', () => {
  it('tells unknown, not loaded, loaded and empty apart, without a request', () => {
    const fetch = vi.fn();
    const { put } = open({ fetch });
    const record = put('a:1');
    const seen = watch(() => [record.b?.id ?? record.b, record.bId]);
    put('a:1', {}, { b: 'b:1' });
    put('b:1');
    put('a:1', {}, { b: null });
    expect(seen).toEqual([
      [undefined, undefined],
      [undefined, '1'],
      ['1', '1'],
      [null, null],
    ]);
    expect(fetch).not.toHaveBeenCalled();
  });

  it('reads a to-many as its loaded members, once something says that it is one', () => {
    const { put } = open();
    const record = put('a:1', {}, { b: { links: { related: '/b' } } });
    const seen = watch(() => record.b && ids(record.b));
    put('a:2', {}, { b: [] });
    put('a:1', {}, { b: ['b:1', 'b:2'] });
    put('b:2');
    put('b:1');
    expect(seen).toEqual([undefined, [], ['2'], ['1', '2']]);
    expect(openBlog().put('articles:1').comments).toEqual([]);
  });

  it('keeps mixed types, repeats, and the meta of each identifier', () => {
    const { put } = open();
    const [image, video] = [put('images:1'), put('videos:1')];
    const data = [ref('images:1', { at: 0 }), ref('videos:1'), ref('images:1', { at: 2 })];
    const record = put('a:1', {}, { media: data });
    expect(record.media).toEqual([image, video, image]);
    record.media.push(put('images:2'));
    expect(record.$.toResource().relationships.media.data).toEqual([...data, ref('images:2')]);
  });

  it('knows how much of the linkage it has', () => {
    const { put } = openBlog();
    const article = put('articles:1');
    const seen = watch(() => article.$.relationship('comments').linkage);
    put('comments:1', {}, { article: 'articles:1' });
    put('articles:1', {}, { comments: { data: [ref('comments:2')], links: { next: '/2' } } });
    expect(article.commentsId).toEqual(['2', '1']);
    put('articles:1', {}, { comments: ['comments:2'] });
    expect(seen).toEqual(['unknown', 'partial', 'complete']);
  });

  it('reports members that join and leave, but no reordering', () => {
    const { store, put } = open();
    const [one, two] = [put('b:1'), put('b:2')];
    const record = put('a:1', {}, { b: ['b:1', 'b:3'] });
    const seen = [];
    const note = ({ added, removed }) => seen.push(`+${ids(added)} -${ids(removed)}`);
    const stop = record.$.relationship('b').observe(note, { immediate: true });
    record.b.push(two);
    record.b.reverse();
    put('b:3');
    store.syncRemoval(one);
    stop();
    record.b.pop();
    expect(seen).toEqual(['+1 -', '+2 -', '+3 -', '+ -1']);
  });
});

describe('assigning relationships', () => {
  it('takes records, identifiers, ids and nothing', () => {
    const { put } = open();
    const record = put('a:1', {}, { b: 'b:1' });
    const seen = watch(() => record.bId);
    record.b = put('b:2');
    record.b = ref('b:3');
    record.b = 4;
    record.bId = '';
    record.bId = '5';
    record.b = null;
    expect(seen).toEqual(['1', '2', '3', '4', null, '5', null]);
  });

  it('needs a type for an id where it cannot tell', () => {
    const { put } = open();
    const record = put('a:1', {}, { media: ['images:1', 'videos:2'] });
    expect(() => record.$.set('mediaId', ['3'])).toThrow('cannot tell the type');
    record.mediaId = ['2'];
    record.assignRef('owner', 9, 'people');
    record.assignRef('tags', ['1'], 'tags');
    expect(record.toJSON()).toMatchObject({
      media: [ref('videos:2')],
      owner: ref('people:9'),
      tags: [ref('tags:1')],
    });
  });

  it('refuses what cannot be a target, and keeps its edits', () => {
    const article = openBlog().put('articles:1', {}, { author: 'people:1' });
    article.authorId = '2';
    for (const value of [true, {}, [ref('people:3')], { type: 'people' }]) {
      expect(() => article.$.update({ title: 'T', author: value })).toThrow('"author"');
    }
    expect(() => article.$.set('authorMeta', {})).toThrow('cannot be set');
    expect(() => article.$.relationship('title')).toThrow('not a relationship');
    expect(() => article.$.relationship('author').add('3')).toThrow('to-one');
    expect([article.authorId, article.title]).toEqual(['2', undefined]);
  });

  it("never turns the server's attribute into a relationship", () => {
    const { put } = open();
    const [one, two] = [put('a:1', { owner: 'x' }), put('a:2', { owner: 'y' })];
    one.owner = two;
    expect(two.owner).toBe('y');
    expect(() => one.assignRef('owner', '1', 'people')).toThrow('cannot be set');
  });

  it('rereads an edit once its field shows itself as a relationship', () => {
    const { store, put, warnings } = open();
    const record = store.add('a', { b: '7', c: [] });
    put('a:1', {}, { b: 'b:1', c: ['c:1'] });
    expect(record.$.toResource().relationships).toEqual({
      b: { data: ref('b:7') },
      c: { data: [] },
    });
    expect(warnings).toEqual([]);
  });

  it("is clean once the server has the same target, whatever the identifier's meta", () => {
    const { put } = open();
    const record = put('a:1', {}, { b: 'b:1' });
    record.bId = '2';
    put('a:1', {}, { b: { data: ref('b:2', { since: 1 }) } });
    expect([record.$.isDirty, record.$.conflicts]).toEqual([false, {}]);
  });
});

describe('edits to a to-many', () => {
  function list(...members) {
    const { store, put } = open();
    const loaded = [1, 2, 3].map((id) => put(`b:${id}`));
    const refresh = (...now) => put('a:1', {}, { b: now.map((id) => `b:${id}`) });
    return { store, loaded, refresh, record: refresh(...members) };
  }

  it('survive a refresh as intents', () => {
    const { record, loaded, refresh } = list(1, 2);
    record.b = [loaded[1], loaded[2]];
    refresh(8, 1, 2, 9);
    expect([record.bId, record.$.conflicts]).toEqual([['8', '2', '9', '3'], {}]);
    refresh(2, 3);
    expect(record.$.isDirty).toBe(false);
  });

  it('keep a move through a refresh', () => {
    const { record, refresh } = list(1, 2);
    record.b.reverse();
    refresh(1, 2, 3);
    expect(record.bId).toEqual(['2', '1', '3']);
  });

  it('never drop members that are not loaded, unless the list is one of ids', () => {
    const { record, loaded } = list(1, 9);
    record.b = [loaded[1]];
    expect(record.bId).toEqual(['9', '2']);
    record.b = [];
    expect(record.bId).toEqual(['9']);
    record.b = [ref('b:8')];
    expect(record.bId).toEqual(['8']);
    record.bId = [];
    expect(record.bId).toEqual([]);
  });

  it('keep members with no id when the list of ids is changed in place', () => {
    const { store, record } = list(1);
    record.b.push(store.add('b'));
    record.bId.push('2');
    expect(ids(record.b)).toEqual(['1', '2', undefined]);
  });

  it('add and remove members of a list that is not known yet', () => {
    const { put } = openBlog();
    const article = put('articles:1');
    const tags = article.$.relationship('tags');
    tags.add('1', ['1', '2']);
    tags.remove('3');
    expect(tags.linkage).toBe('partial');
    put('articles:1', {}, { tags: ['tags:3', 'tags:4'] });
    expect(article.tagsId).toEqual(['4', '1', '2']);
  });
});

describe('inverses', () => {
  it('mirror an edit without making the other side dirty, and roll back with it', () => {
    const { put } = openBlog();
    const [ada, mary] = [put('people:1'), put('people:2')];
    const article = put('articles:1', {}, { author: 'people:1' });
    article.author = mary;
    expect([ada.articles, mary.articles]).toEqual([[], [article]]);
    expect([ada, mary, article].map(({ $ }) => $.isDirty)).toEqual([false, false, true]);
    article.$.rollback('authorId');
    expect([ada.articles, mary.articles]).toEqual([[article], []]);
  });

  it('tell the two ends apart when a record points at itself', () => {
    const fields = { parent: hasOne('a', { inverse: 'children' }), children: hasMany('a') };
    const record = open({ resources: [resource('a', fields)] }).put('a:1');
    record.parent = ref('a:1', { rank: 1 });
    const children = record.$.relationship('children');
    expect([children.isDirty, children.identifiers]).toEqual([false, [ref('a:1')]]);
    record.$.rollback('children');
    expect(record.parent).toBe(record);
  });

  it('let the last edit win when both sides are edited', () => {
    const { put } = openBlog();
    const [ada, mary] = [put('people:1'), put('people:2')];
    const article = put('articles:1', {}, { author: null });
    article.author = ada;
    mary.articles.push(article);
    expect([article.author, ada.articles]).toEqual([mary, []]);
    article.author = ada;
    expect([ada.articles, mary.articles, mary.$.isDirty]).toEqual([[article], [], false]);
  });
});
