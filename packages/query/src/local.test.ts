import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { createOrder, createPredicate, pageWindow } from './index';

const read = (item, path) =>
  path.reduce((values, name) => values.flatMap((v) => v?.[name]), [item]);

describe('a predicate', () => {
  const item = {
    id: '10',
    title: 'Notes',
    views: 5,
    isOpen: false,
    at: new Date(1000),
    iso: '1970-01-01T01:00:01+01:00',
    none: null,
    price: { amount: 1 },
    tags: [{ name: 'a' }, { name: 'b' }],
    links: [],
    author: '7',
  };

  it.each([
    [undefined, true],
    [{ title: undefined }, true],
    [{ id: 10, views: '5', isOpen: 'false' }, true],
    [{ id: { lt: 9 } }, true],
    [{ views: { lt: '10' } }, true],
    [{ views: 'five' }, false],
    [{ views: { gte: 5, lte: 5, between: [5, 6], notBetween: [6, 7], notIn: [1] } }, true],
    [{ views: { gt: 5 } }, false],
    [{ views: [] }, false],
    [{ at: new Date(1000), iso: new Date(1000) }, true],
    [{ at: { gt: '1970-01-01' } }, true],
    [{ title: { startsWith: 'No', contains: 'ot', endsWith: 'es' } }, true],
    [{ title: { contains: 'no' } }, false],
    [{ none: null, unset: null, links: { isNull: true }, title: { ne: null } }, true],
    [{ none: { ne: 1, in: [1, null] } }, true],
    [{ none: { lt: 1 } }, false],
    [{ none: { notBetween: [1, 2] } }, false],
    [{ none: 'null' }, false],
    [{ price: { eq: { amount: 1 } } }, true],
    [{ $and: [{ 'tags.name': 'a' }, { 'tags.name': 'b' }] }, true],
    [{ $not: { 'tags.name': 'a' } }, false],
    [{ author: { type: 'people', id: '7' } }, true],
    [{ $or: [{ views: 1 }, { $not: { views: 2 } }] }, true],
    [{ $or: [] }, false],
  ])('finds %j to be %s', (filter, expected) => {
    expect(createPredicate(filter, read)(item)).toBe(expected);
  });

  it('knows an unsaved record by its local key, and by its id once it has one', () => {
    const author = { type: 'people', id: undefined, $: { lid: 'local' } };
    const matches = createPredicate({ author }, read);
    expect([matches({ author: 'local' }), matches({ author: null })]).toEqual([true, false]);
    author.id = '1';
    expect(matches({ author: '1' })).toBe(true);
  });

  it('means the same after bounds are folded', () => {
    const number = fc.integer({ min: 0, max: 4 });
    const condition = fc.dictionary(fc.constantFrom('gt', 'gte', 'lt', 'lte', 'eq', 'ne'), number);
    const property = fc.property(fc.array(condition), fc.array(number), (conditions, a) => {
      const filters = conditions.map((each) => ({ a: each }));
      expect(createPredicate({ $and: filters }, read)({ a })).toBe(
        filters.every((filter) => createPredicate(filter, read)({ a })),
      );
    });
    fc.assert(property, { seed: 4, numRuns: 500 });
  });
});

describe('an order', () => {
  const sorted = (sort, items) => {
    const { keyOf, compare } = createOrder(sort, read);
    return items.toSorted((a, b) => compare(keyOf(a), keyOf(b)));
  };

  it('puts nulls last, and breaks ties by the next field', () => {
    const items = [{ id: '1' }, { id: '10', a: new Date(1) }, { id: '9', a: new Date(1) }];
    expect(sorted('a,-id', items).map(({ id }) => id)).toEqual(['9', '10', '1']);
    expect(sorted(['-a', 'id'], items).map(({ id }) => id)).toEqual(['1', '10', '9']);
  });

  it('is total over values of any kind', () => {
    const { keyOf, compare } = createOrder('a', (a) => [a]);
    const key = fc.anything({ withDate: true, withBigInt: true, maxDepth: 0 }).map(keyOf);
    const property = fc.property(key, key, key, (a, b, c) => {
      expect(Math.sign(compare(a, b)) + Math.sign(compare(b, a))).toBe(0);
      if (compare(a, b) <= 0 && compare(b, c) <= 0) expect(compare(a, c)).toBeLessThanOrEqual(0);
    });
    fc.assert(property, { seed: 4, numRuns: 2000 });
  });
});

describe('a page window', () => {
  it.each([
    [undefined, 0, Infinity],
    [{ size: 10, number: '3' }, 20, 10],
    [{ offset: 5, limit: 2 }, 5, 2],
    [{ number: 1 }, 0, Infinity],
  ])('of %j', (page, offset, limit) => expect(pageWindow(page)).toEqual({ offset, limit }));

  it.each([{ size: -1 }, { number: 0 }, { offset: 1.5 }, { cursor: 'x' }])('refuses %j', (page) => {
    expect(() => pageWindow(page)).toThrow(expect.objectContaining({ code: 'query' }));
  });
});
