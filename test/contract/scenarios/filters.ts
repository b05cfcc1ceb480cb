import assert from 'node:assert/strict';
import type { Scenario } from '../trial';

const at = (time: string) => new Date(`2021-02-03T${time}Z`);

/** A title, the articles of the catalog that match, and the filter or a function from ids to it. */
const FILTERS = [
  ['text', 'f', { title: 'Cards' }],
  ['text in one case only', 'a', { title: 'Notes on the engine' }],
  ['text with a comma', 'b', { title: 'Cards, cycles and loops' }],
  ['text with quotes and signs', 'c', { title: `It's "new" & 100% a+b=c` }],
  ['text beyond ASCII', 'd', { title: 'Über 日本' }],
  ['the text "null"', 'g', { title: 'null' }],
  ['empty text', '', { title: '' }],
  ['text with a space at its end', '', { title: 'Cards ' }],
  ['text that looks like a parameter', '', { title: 'x&filter[views]=10' }],
  ['text that looks like an operator', '', { title: '>A' }],
  ['a list of texts', 'df', { title: ['Cards', 'Über 日本'] }],
  ['a list of texts with a comma', 'bd', { title: ['Cards, cycles and loops', 'Über 日本'] }],
  ['text ne', 'abcdeg', { title: { ne: 'Cards' } }],
  ['startsWith', 'bf', { title: { startsWith: 'Car' } }],
  ['contains', 'ae', { title: { contains: 'on the' } }],
  ['endsWith', 'b', { title: { endsWith: 'loops' } }],
  ['contains a percent sign', 'c', { title: { contains: '%' } }],
  ['contains an underscore', '', { title: { contains: '_' } }],
  ['a number', 'b', { views: 20 }],
  ['zero', 'f', { views: 0 }],
  ['a list of numbers', 'ac', { views: [10, 30] }],
  ['ne', 'acdefg', { views: { ne: 20 } }],
  ['notIn', 'bdefg', { views: { notIn: [10, 30] } }],
  ['gt', 'ceg', { views: { gt: 20 } }],
  ['gte', 'bceg', { views: { gte: 20 } }],
  ['lt', 'adf', { views: { lt: 20 } }],
  ['lte', 'abdf', { views: { lte: 20 } }],
  ['between', 'abc', { views: { between: [10, 30] } }],
  ['notBetween', 'defg', { views: { notBetween: [10, 30] } }],
  ['two bounds', 'bc', { views: { gt: 10, lte: 30 } }],
  ['two open bounds', 'b', { views: { gt: 10, lt: 30 } }],
  ['two lists for one field', 'b', { $and: [{ views: [10, 20] }, { views: [20, 30] }] }],
  ['true', 'acf', { featured: true }],
  ['false', 'bdeg', { featured: false }],
  ['two fields', 'c', { featured: true, views: 30 }],
  ['a date', 'a', { publishedAt: at('04:05:06') }],
  ['after a date', 'bcf', { publishedAt: { gt: at('04:05:06') } }],
  ['from a date', 'abcf', { publishedAt: { gte: at('04:05:06') } }],
  ['before a date', 'adg', { publishedAt: { lt: at('04:05:07') } }],
  ['from a fraction of a second', 'bcf', { publishedAt: { gte: at('04:05:06.500') } }],
  ['before a fraction of a second', 'adg', { publishedAt: { lt: at('04:05:06.500') } }],
  ['after a fraction of a second', 'bcf', { publishedAt: { gt: at('04:05:06.500') } }],
  ['up to the end of a day', 'abdg', { publishedAt: { lte: at('23:59:59.999') } }],
  ['within a day', 'ab', { publishedAt: { between: [at('00:00:00'), at('23:59:59.999')] } }],
  ['between dates', 'ab', { publishedAt: { between: [at('04:05:06'), at('04:05:07')] } }],
  ['a list of dates', 'ab', { publishedAt: [at('04:05:06'), at('04:05:07')] }],
  ['a date that no value has', '', { publishedAt: at('04:05:06.500') }],
  ['null', 'e', { publishedAt: null }],
  ['not null', 'abcdfg', { publishedAt: { isNull: false } }],
  ['ne where a value is null', 'bcdefg', { publishedAt: { ne: at('04:05:06') } }],
  ['an id', 'c', ({ c }) => ({ id: c })],
  ['a list of ids', 'ad', ({ a, d }) => ({ id: [a, d] })],
  ['all but some ids', 'bcefg', ({ a, d }) => ({ id: { notIn: [a, d] } })],
  ['a field that does not exist', '', { nothing: 'x' }],
  ['a to-one', 'cd', ({ alan }) => ({ author: alan })],
  ['a list for a to-one', 'cdg', ({ alan, grace }) => ({ author: [alan, grace] })],
  ['the id of a to-one', 'cd', ({ alan }) => ({ 'author.id': alan })],
  ['a to-one that is not empty', 'abcdfg', { author: { isNull: false } }],
  ['an empty to-one', 'e', { author: null }],
  ['a path through a to-one', 'abf', { 'author.firstName': 'Ada' }],
  ['a member', 'aef', ({ history }) => ({ tags: history })],
  ['either of two members', 'abef', ({ history, maths }) => ({ tags: [history, maths] })],
  ['both of two members', 'a', (ids) => ({ $and: [{ tags: ids.history }, { tags: ids.maths }] })],
  ['an empty to-many', 'd', { tags: null }],
  ['a path that two members meet', 'abef', { 'tags.name': ['history', 'maths'] }],
  ['a path through a to-many', 'ab', { 'tags.name': 'maths' }],
  ['a path through an inverse', 'c', { 'comments.text': 'third' }],
  [
    'two conditions that two members meet',
    'a',
    (ids) => ({ tags: ids.history, 'tags.name': 'maths' }),
  ],
  ['$or', 'bf', { $or: [{ views: 20 }, { title: 'Cards' }] }],
  ['$or with a path', 'efg', { $or: [{ 'author.firstName': 'Grace' }, { views: [0, 100] }] }],
  ['$and within $or', 'cd', { $or: [{ featured: true, views: { gt: 10 } }, { views: 9 }] }],
  ['$not', 'abdf', { $not: { views: { gt: 20 } } }],
  ['$not over $or', 'deg', { $not: { $or: [{ views: 20 }, { featured: true }] } }],
  ['$not over a to-many', 'bcdg', { $not: { 'tags.name': 'history' } }],
];

const sorted = (letters: string) => [...letters].sort().join('');

/** The expected articles are written out as well, so that a fault which both sides share is seen. */
const againstLocal = ([title, expected, filter]): Scenario => ({
  title,
  mayBeRefused: true,
  async run({ catalog, marked, named, path, has, exchanges }) {
    const { mark, ids, letters } = await catalog();
    const query = marked(mark).where(named(typeof filter === 'function' ? filter(ids) : filter));
    await marked(mark)
      .include(...['author', 'tags', 'comments'].filter(has).map(path))
      .all()
      .catch((cause) => {
        // A refusal of this read must not pass for a refusal of the filter.
        throw new Error(`The articles could not be loaded for local(): ${cause}`);
      });
    const view = query.local();
    const local = sorted(letters(view.records));
    view.dispose();
    const sent = exchanges.length;
    const found = await query.all().catch((error) => {
      if (error.code === 'query') assert.equal(exchanges.length, sent, 'It was sent all the same.');
      throw error;
    });
    const server = sorted(letters(found));
    assert.deepEqual({ server, local }, { server: expected, local: expected });
  },
});

/** A server may take such a filter as one on what is included, and so answer with every article. */
const throughIncluded = (
  what: string,
  include: string,
  filter: object,
  expected: string,
): Scenario => ({
  title: `a path through ${what} that is included`,
  mayBeRefused: true,
  async run({ catalog, marked, named, path }) {
    const { mark, letters } = await catalog();
    const query = marked(mark).where(named(filter)).include(path(include));
    assert.equal(sorted(letters(await query.all())), expected);
  },
});

export const filters: Scenario[] = [
  ...FILTERS.map(againstLocal),
  throughIncluded('a to-one', 'author', { 'author.firstName': 'Ada' }, 'abf'),
  throughIncluded('a to-many', 'tags', { 'tags.name': 'maths' }, 'ab'),
  {
    title: 'a to-one, as the first request',
    mayBeRefused: true,
    async run({ catalog, marked, named }) {
      const { mark, ids, letters } = await catalog();
      const query = marked(mark).where(named({ author: ids.alan }));
      assert.equal(sorted(letters(await query.all())), 'cd');
    },
  },
];
