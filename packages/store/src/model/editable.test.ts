import { describe, expect, it } from 'vitest';
import { deepFreeze, ids, open, openBlog, res, watch } from '../../../../test/support/documents';

describe('editing a value in place', () => {
  const initial = () => ({ theme: 'light', rows: [{ n: 2 }, { n: 1 }, { n: 3 }], words: ['a'] });
  function start() {
    const { store, put } = open();
    return { put, record: store.sync(deepFreeze({ data: res('a:1', { value: initial() }) })) };
  }

  it.each([
    (value) => Object.assign(value, { theme: 'dark', added: { x: 1 } }),
    (value) => delete value.theme,
    (value) => value.words.push('b', 'c'),
    (value) => value.words.unshift(value.words.pop(), 'b'),
    (value) => value.rows.sort((a, b) => a.n - b.n)[0].n++,
    (value) => value.rows.splice(1, 1, { n: 7 }, { n: 8 })[0].n++,
    (value) => Object.assign(value.rows, { length: 1 }),
    (value) => value.rows.map((row) => row.n++),
    ({ rows }) => {
      [rows[0], rows[2]] = [rows[2], rows[0]];
      rows[0].n = 9;
    },
    ({ rows }) => {
      const [row] = rows;
      rows.reverse();
      row.n = 8;
      row.m = 9;
    },
    ({ rows }) => {
      const [row] = rows;
      row.n = 9;
      rows.splice(rows.indexOf(row), 1);
    },
    (value) => {
      value.rows = value.rows.filter((row) => row.n > 1);
      value.rows[1].n++;
    },
  ])('does what it does to plain data, as an edit: %s', (change) => {
    const { record } = start();
    const expected = initial();
    const seen = watch(() => JSON.stringify(record.value));
    change(expected);
    change(record.value);
    expect(record.$.changes).toEqual({ value: { from: initial(), to: expected } });
    expect(JSON.parse(seen.at(-1))).toEqual(expected);
    record.$.rollback();
    expect(record.value).toEqual(initial());
  });

  it('is clean again when it is changed back', () => {
    const { record } = start();
    record.value.words.push('b');
    record.value.words.pop();
    expect(record.$.isDirty).toBe(false);
  });

  it('shows the old value after a rollback that no read came before', () => {
    const { record } = start();
    record.value.theme = 'dark';
    record.$.rollback();
    expect(record.value).toEqual(initial());
  });

  it('wakes the readers of a held value', () => {
    const { value } = start().record;
    const keys = watch(() => Object.keys(value).length);
    const has = watch(() => 'added' in value);
    value.added = 1;
    expect([keys, has]).toEqual([
      [3, 4],
      [false, true],
    ]);
  });

  it('applies only its own change when the field has moved on', () => {
    const { record, put } = start();
    const { value } = record;
    put('a:1', { value: { theme: 'blue', words: ['z'] } });
    value.words.push('b');
    expect(record.value).toEqual({ theme: 'blue', words: ['z', 'b'] });
    value.theme = 'light';
    expect(record.value).toEqual({ theme: 'light', words: ['z', 'b'] });
  });

  it('shares nothing between records', () => {
    const { record, put } = start();
    const other = put('a:2');
    other.value = record.value;
    other.value.rows[0].n = 9;
    expect(record.value).toEqual(initial());
  });

  it('refuses a cycle, and cannot be frozen', () => {
    const { record } = start();
    const cycle = [];
    cycle.push(cycle);
    expect(() => record.value.words.push(cycle)).toThrow('refers to itself');
    expect(() => Object.freeze(record.value)).toThrow(TypeError);
    record.value.theme = 'dark';
    expect(record.value).toEqual({ ...initial(), theme: 'dark' });
  });
});

describe.each([
  ['without a schema', open],
  ['with an inverse', openBlog],
])('editing a to-many in place, %s', (_, begin) => {
  function start() {
    const { put } = begin();
    const all = [1, 2, 3, 4].map((id) => put(`comments:${id}`));
    const refresh = (...now) =>
      put('articles:1', {}, { comments: now.map((n) => `comments:${n}`) });
    return { all, refresh, article: refresh(1, 2, 3) };
  }

  it.each([
    (list, extra) => list.push(extra),
    (list, extra) => list.unshift(extra),
    (list, extra) => list.splice(1, 1, extra),
    (list) => list.sort((a, b) => b.id - a.id),
    (list) => list.push(list.shift()),
    (list) => Object.assign(list, { length: 0 }),
    (list) => {
      [list[0], list[2]] = [list[2], list[0]];
    },
  ])('does what it does to an array: %s', (change) => {
    const { article, all } = start();
    const expected = all.slice(0, 3);
    change(expected, all[3]);
    change(article.comments, all[3]);
    expect(article.commentsId).toEqual(ids(expected));
    article.$.rollback();
    expect(article.commentsId).toEqual(['1', '2', '3']);
  });

  it('leaves alone the members that came or went since the list was read', () => {
    const { article, all, refresh } = start();
    const held = article.comments;
    refresh(1, 2, 4);
    held.shift();
    expect(article.commentsId).toEqual(['2', '4']);
    held.push(all[2]);
    expect(article.commentsId).toEqual(['2', '4', '3']);
  });
});
