import { describe, expect, it } from 'vitest';
import { open, openBlog, ref, res, watch } from '../../../../test/support/documents';
import { answer, scripted } from '../../../../test/support/saving';

function listen(store) {
  const sets = [];
  const stop = store.subscribe((changes) => {
    sets.push(changes.map(({ record, ...change }) => ({ id: record.id, ...change })));
  });
  return { sets, stop };
}

describe('subscribe', () => {
  it('tells of each transaction once, and of equal data never', () => {
    const { store, put } = open();
    const { sets, stop } = listen(store);
    const [one, two] = store.sync({ data: [res('a:1', { n: 1 }), res('a:2')] });
    put('a:1', { n: 1 });
    put('a:1', { n: 2 });
    one.n = 3;
    store.evict(two);
    store.syncRemoval(ref('a:1'));
    stop();
    put('a:3');
    expect(sets).toEqual([
      ['1', '2'].map((id) => ({ id, kind: 'added', origin: 'server' })),
      [{ id: '1', kind: 'updated', origin: 'server', field: 'n', from: 1, to: 2 }],
      [{ id: '1', kind: 'updated', origin: 'local', field: 'n', from: 2, to: 3 }],
      [{ id: '2', kind: 'evicted', origin: 'server' }],
      [{ id: '1', kind: 'removed', origin: 'server' }],
    ]);
  });

  it('lists both sides of an inverse, as identifiers', () => {
    const { store, put } = openBlog();
    const person = put('people:1', {}, { articles: [] });
    const article = put('articles:2', {}, { author: null });
    const { sets } = listen(store);
    article.author = person;
    expect(sets).toMatchObject([
      [
        { field: 'author', from: null, to: ref('people:1') },
        { field: 'articles', from: [], to: [ref('articles:2')] },
      ],
    ]);
  });

  it('lists the differences of a record that left and came back in one batch', () => {
    const { store, put } = open();
    const record = put('a:1', { n: 1, same: 1 });
    const { sets } = listen(store);
    store.batch(() => {
      store.evict(record);
      put('a:1', { n: 2, same: 1 });
    });
    expect(sets).toMatchObject([[{ kind: 'updated', field: 'n', from: 1, to: 2 }]]);
  });

  it('survives a listener that throws, and tells all of them the same order', () => {
    const { store, put, warnings } = open();
    const record = put('a:1', { n: 1 });
    store.subscribe(() => {
      record.double = record.n * 2;
      throw new Error('boom');
    });
    const { sets } = listen(store);
    record.n = 2;
    expect(sets).toMatchObject([[{ field: 'n' }], [{ field: 'double', to: 4 }]]);
    expect(warnings[0]).toContain('boom');
  });
});

describe('batch', () => {
  it('is one transaction that reads its own writes and returns its result', () => {
    const { store, put } = open();
    const record = put('a:1', { x: 0, y: 0, z: 0 });
    const seen = watch(() => record.x + record.y);
    const { sets } = listen(store);
    const result = store.batch(() => {
      record.x = 1;
      record.z = 1;
      store.batch(() => put('a:1', { y: record.x }));
      record.z = 0;
      return record.y;
    });
    expect([result, seen]).toEqual([1, [0, 2]]);
    expect(sets).toMatchObject([[{ field: 'x' }, { field: 'y' }]]);
  });

  it('wakes a reader once after many writes to a long list', () => {
    const { store, put } = openBlog();
    const comments = store.sync({
      data: Array.from({ length: 2000 }, (_, n) => res(`comments:${n}`)),
    });
    const article = put('articles:1');
    const seen = watch(() => [article.comments.length, article.$.isDirty]);
    store.batch(() => {
      for (const comment of comments) comment.article = article;
    });
    expect(seen.slice(1)).toEqual([[2000, false]]);
  });

  it('keeps and announces what was written before a throw', () => {
    const { store, put } = open();
    const record = put('a:1', { n: 0 });
    const seen = watch(() => record.n);
    const fail = () => {
      record.n = 1;
      throw new Error('boom');
    };
    expect(() => store.batch(fail)).toThrow('boom');
    record.n = 2;
    expect(seen).toEqual([0, 1, 2]);
  });
});

it('reports a new record as added once, although a relationship named its id first', async () => {
  const created = { type: 'tags', id: '7', attributes: { name: 'Tidied' } };
  const { store } = scripted([answer(201, { data: created })]);
  const heard = [];
  store.subscribe((changes) => heard.push(...changes));
  const tag = store.add('tags', { name: 'new' });
  const saving = tag.save();
  store.sync({ data: { type: 'articles', id: '1', relationships: { tags: { data: [created] } } } });
  await saving;
  const own = heard.filter(({ record }) => record === tag);
  expect(own.map(({ kind, to }) => [kind, to])).toEqual([
    ['added', undefined],
    ['updated', 'Tidied'],
  ]);
});
