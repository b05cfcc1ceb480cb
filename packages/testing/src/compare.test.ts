import { compare } from 'jsonapi-live/testing';
import { expect, it } from 'vitest';

const tag = (id, meta?) => ({ type: 'tags', id, ...(meta && { meta }) });
const article = (attributes, tags?) => ({
  type: 'articles',
  id: '1',
  attributes,
  relationships: tags && { tags: { data: tags } },
});

it('finds nothing in the order of members and includes, or in empty containers', () => {
  const a = { data: article({ a: 1, b: 2 }), included: [tag('1'), tag('2')] };
  const b = {
    included: [{ ...tag('2'), attributes: {} }, tag('1')],
    data: article({ b: 2, a: 1 }),
  };
  expect(compare(a, b)).toEqual([]);
});

it('names each attribute that differs, down to the value', () => {
  const actual = article({ title: 'A', layout: { sizes: [1, 2] }, old: null });
  expect(compare(actual, article({ title: 'B', layout: { sizes: [1, '2'] }, views: 0 }))).toEqual([
    'articles 1: title is "A", expected "B"',
    'articles 1: layout.sizes[1] is 2, expected "2"',
    'articles 1: views is missing, expected 0',
    'articles 1: old is not expected, but is null',
  ]);
});

it.each([
  [
    [tag('3'), tag('1')],
    [tag('1'), tag('2')],
    ['tags lacks tags 2', 'tags should not hold tags 3'],
  ],
  [[tag('2'), tag('1')], [tag('1'), tag('2')], ['tags is tags 2, tags 1, expected tags 1, tags 2']],
  [null, tag('1'), ['tags is empty, expected tags 1']],
  [null, [], ['tags.data is null, expected []']],
  [[tag('1', { n: 1 })], [tag('1', { n: 2 })], ['tags.data[0].meta.n is 1, expected 2']],
])('words the linkage %j against %j', (actual, expected, sentences) => {
  const holding = (data) => ({ ...article({}), relationships: { tags: { data } } });
  expect(compare(holding(actual), holding(expected))).toEqual(
    sentences.map((text) => `articles 1: ${text}`),
  );
});

it('says which resources a document lacks or adds', () => {
  expect(
    compare(
      { data: [tag('1')], included: [tag('3')], meta: { total: 1 } },
      { data: [tag('1'), tag('2')], meta: { total: 2 } },
    ),
  ).toEqual([
    'data lacks tags 2',
    'meta.total is 1, expected 2',
    'tags 2 is missing',
    'tags 3 is not expected',
  ]);
});

it('compares two lone resources whatever their ids', () => {
  expect(compare(tag('1'), tag('2'))).toEqual(['tags 2: id is "1", expected "2"']);
  expect(() => compare(null, {})).toThrow('takes two documents');
});
