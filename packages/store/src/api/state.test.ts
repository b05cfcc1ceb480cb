import { attr, createDraft, hasMany, hasOne, resource } from 'jsonapi-live';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { open, openBlog, ref, watch } from '../../../../test/support/documents';

function blog() {
  const { store, put } = openBlog();
  const attributes = { title: 'T', body: 'B', views: 3, keywords: ['x'], settings: {} };
  const related = { author: 'people:1', comments: ['comments:1'], tags: ['tags:1'] };
  const tag = put('tags:1', { name: 'N' });
  return { store, put, tag, article: put('articles:1', attributes, related) };
}

describe('edits', () => {
  it('never take the type in a spread record for a field of that name', () => {
    const record = open().put('pets:1', { type: 'cat', age: 1 });
    record.$.update({ ...record, age: 2 });
    expect(record.$.changes).toEqual({ age: { from: 1, to: 2 } });
    record.$.update({ type: 'pets' });
    expect(record.$.get('type')).toBe('pets');
  });

  it('roll back to the defaults on a new record', () => {
    const { store } = blog();
    const draft = createDraft(store);
    for (const maker of [store, draft]) {
      const fresh = maker.add('articles').$.snapshot;
      const article = maker.add('articles', { title: 'T', status: 'published', body: 'B' });
      article.$.rollback('status');
      expect([article.status, article.body]).toEqual(['draft', 'B']);
      article.$.rollback();
      expect(article.$.snapshot).toEqual(fresh);
      article.title = 'U';
      expect(article.$.validate()).toBe(true);
    }
    const copy = draft.edit(store.add('articles', { body: 'B' }));
    copy.body = 'C';
    copy.$.rollback();
    expect([copy.body, copy.$.isDirty]).toEqual(['B', false]);
  });

  it('to a relationship can be followed and resolved by the name of its id', () => {
    const { article, put } = blog();
    const field = article.$.field('authorId');
    const seen = watch(() => field.isDirty);
    field.value = '2';
    expect([field.value, seen]).toEqual(['2', [false, true]]);
    put('articles:1', {}, { author: 'people:3' });
    expect(Object.keys(article.$.conflicts)).toEqual(['author']);
    article.$.resolve('authorId', 'mine');
    expect([article.$.conflicts, article.authorId]).toEqual([{}, '2']);
  });

  it('are dirty while they differ from the server', () => {
    const { article, put } = blog();
    const seen = watch(() => article.$.isDirty);
    article.title = 'T';
    article.title = 'U';
    article.authorId = '2';
    expect(article.$.changes).toEqual({
      title: { from: 'T', to: 'U' },
      author: { from: ref('people:1'), to: ref('people:2') },
    });
    article.authorId = '1';
    put('articles:1', { title: 'U' });
    expect(seen).toEqual([false, true, false]);
    expect(put('articles:1', { title: 'V' }).title).toBe('V');
  });

  it('outlast a refresh, which shows as a conflict until it is resolved', () => {
    const { article, put } = blog();
    article.$.update({ title: 'mine', authorId: '2' });
    put('articles:1', { title: 'T', body: 'new' });
    expect([article.body, article.$.conflicts]).toEqual(['new', {}]);
    put('articles:1', { title: 'theirs' }, { author: null });
    article.title = 'mine too';
    expect(article.$.conflicts).toEqual({
      title: { base: 'T', mine: 'mine too', theirs: 'theirs' },
      author: { base: ref('people:1'), mine: ref('people:2'), theirs: null },
    });
    article.$.resolve('title', 'mine');
    article.$.resolve('author', 'theirs');
    expect([article.title, article.author, article.$.conflicts]).toEqual(['mine too', null, {}]);
    expect(() => article.$.resolve('title', 'both')).toThrow('"mine" or "theirs"');
  });

  it('do not conflict with the first value of a field', () => {
    const { article, put } = blog();
    article.summary = 'mine';
    put('articles:1', { summary: 'first' });
    expect([article.summary, article.$.conflicts]).toEqual(['mine', {}]);
  });

  it('roll back by field or all at once, with errors and the mark for removal', () => {
    const { article } = blog();
    const before = article.$.snapshot;
    article.$.update({ title: 'x'.repeat(81), body: 'edited', tags: [] });
    article.$.markForRemoval();
    article.$.validate();
    article.$.rollback('body');
    expect(Object.keys(article.$.changes)).toEqual(['title', 'tags']);
    expect([article.$.errors.length, article.$.isMarkedForRemoval]).toEqual([1, true]);
    article.$.rollback();
    expect(article.$.snapshot).toEqual(before);
    expect(article.$).toMatchObject({ errors: [], isDirty: false, isMarkedForRemoval: false });
  });

  it('to a read-only field are not dirty, and give way to the server', () => {
    const { article, put } = blog();
    article.views = 4;
    expect([article.views, article.$.isDirty]).toEqual([4, false]);
    expect(put('articles:1', { views: 3 }).views).toBe(3);
  });
});

describe('update', () => {
  it('runs a recipe as one transaction, related records included', () => {
    const { article, tag, put } = blog();
    const other = put('tags:2');
    const seen = watch(() => `${article.keywords} ${article.tagsId} ${tag.name}`);
    article.$.update((draft) => {
      draft.keywords.push('y');
      draft.tags[0].name = 'M';
      draft.tags.push(other);
    });
    expect(seen).toEqual(['x 1 N', 'x,y 1,2 M']);
    expect(Object.keys(article.$.changes)).toEqual(['keywords', 'tags']);
  });

  it('changes nothing if the recipe throws, and refuses other arguments', () => {
    const { article } = blog();
    const recipe = (draft) => {
      draft.title = 'U';
      throw new Error('boom');
    };
    expect(() => article.$.update(recipe)).toThrow('boom');
    expect(() => article.$.update(null)).toThrow('update() takes');
    expect(article.$.isDirty).toBe(false);
  });

  it('takes a snapshot back', () => {
    const { article } = blog();
    const { snapshot } = article.$;
    article.$.update({ title: 'U', author: null, commentsId: ['1', '2'] });
    article.$.update(snapshot);
    expect(article.$.changes).toEqual({});
  });
});

describe('copies', () => {
  it('a snapshot is frozen, lasts until a change, and shares what is unchanged', () => {
    const { article, put } = blog();
    const seen = watch(() => article.$.snapshot);
    put('articles:1', { keywords: ['x'] });
    put('people:1');
    article.title = 'U';
    expect(seen.map(({ title }) => title)).toEqual(['T', 'U']);
    expect(seen[1].keywords).toBe(seen[0].keywords);
    expect(() => seen[1].keywords.push('y')).toThrow(TypeError);
  });

  it('a clone is new and independent, and takes no target away', () => {
    const { article } = blog();
    article.title = 'U';
    const clone = article.$.clone();
    clone.keywords.push('y');
    expect(clone).toMatchObject({ id: undefined, title: 'U', views: 0, authorId: '1' });
    expect([clone.$.isNew, clone.tagsId, clone.commentsId]).toEqual([true, ['1'], []]);
    expect([article.keywords, article.commentsId]).toEqual([['x'], ['1']]);
  });
});

describe('field', () => {
  it('reads, writes and reports one field', () => {
    const { article } = blog();
    const field = article.$.field('keywords');
    const listener = vi.fn();
    const stop = field.observe(listener, { immediate: true });
    article.title = 'U';
    expect([field.state, field.isDirty]).toEqual(['set', false]);
    article.keywords.push('y');
    stop();
    field.value = [];
    expect(listener.mock.calls).toEqual([
      [['x'], undefined],
      [['x', 'y'], ['x']],
    ]);
    expect([article.keywords, field.isDirty]).toEqual([[], true]);
    expect(article.$.field('keywords')).toBe(field);
    expect(article.$.field('summary')).toMatchObject({ state: 'unset', updatedAt: undefined });
  });

  it('tells when it was last written and when it last changed', () => {
    vi.useFakeTimers({ toFake: ['Date'], now: 1000 });
    onTestFinished(() => vi.useRealTimers());
    const { put } = open();
    const field = put('a:1', { n: 1 }).$.field('n');
    const seen = watch(() => `${+field.updatedAt} ${+field.changedAt}`);
    for (const attributes of [{ n: 1 }, { other: 1 }, { n: 2 }]) {
      vi.advanceTimersByTime(1000);
      put('a:1', attributes);
    }
    vi.advanceTimersByTime(1000);
    field.value = 3;
    expect(seen).toEqual(['1000 1000', '2000 1000', '4000 4000', '5000 5000']);
  });
});

describe('validation', () => {
  const events = resource('events', {
    name: attr.string().require((name) => name.length < 5, 'is too long'),
    from: attr.integer(),
    to: attr.integer(),
    place: attr.object({ floor: attr.integer() }).optional(),
    host: hasOne('people'),
    guests: hasMany('people').require((guests) => guests.length !== 1, 'needs company'),
  }).require((event) => event.from <= event.to, 'is too early', { field: 'to' });
  const start = (options) => open({ resources: [events], ...options });
  const faults = (record) => record.$.errors.map(({ path }) => path.join('.'));

  it('casts what it can, keeps the rest, and reports it only when asked', () => {
    const event = start().put('events:1');
    event.$.update({ from: '42', to: 1, place: { floor: 'top' }, host: ref('cats:1') });
    expect([event.from, event.place.floor, faults(event)]).toEqual([42, 'top', []]);
    expect(event.$.validate()).toBe(false);
    expect(faults(event)).toEqual(['place.floor', 'host', 'to']);
    event.place.floor = '3';
    expect([event.place.floor, faults(event)]).toEqual([3, ['host', 'to']]);
  });

  it('misses fields on a new record, but none that were never loaded', () => {
    const { store, put } = start();
    const page = { data: [ref('people:1')], links: { next: '/2' } };
    expect(put('events:1', { to: 1 }, { guests: page }).$.validate()).toBe(true);
    const made = store.add('events', { to: 1 });
    made.$.validate();
    expect(faults(made)).toEqual(['name', 'from']);
  });

  it('knows the validity of a field until it changes', () => {
    const field = start().put('events:1', { name: 'ok', from: 2, to: 1 }).$.field('name');
    const seen = watch(() => field.validity);
    expect(field.validate()).toBe(true);
    field.value = 'too long';
    expect(field.validate()).toBe(false);
    expect(field.errors).toEqual([{ field: 'name', path: ['name'], message: 'is too long' }]);
    expect(seen).toEqual(['unknown', 'valid', 'unknown', 'invalid']);
  });

  it('stops a save before any request, but not for an old value elsewhere', async () => {
    const fetch = vi.fn(async () => new Response(null, { status: 204 }));
    const { put } = start({ baseUrl: 'https://api.example.com', fetch });
    const event = put('events:1', { name: 'too long', from: 1, to: 2 });
    event.to = 0;
    await expect(event.save()).rejects.toMatchObject({ code: 'validation' });
    expect(fetch).not.toHaveBeenCalled();
    event.to = 3;
    await event.save();
    expect(fetch).toHaveBeenCalledOnce();
  });
});
