import { createRouter } from '@jsonapi-live/query';
import { createRegistry } from '@jsonapi-live/schema';
import fc from 'fast-check';
import {
  django,
  dotnet,
  drupal,
  elide,
  generic,
  graphiti,
  jsonapiResources,
  laravel,
} from 'jsonapi-live/dialects';
import { describe, expect, it } from 'vitest';
import * as readers from './support/filter-readers';

const SYNTAX = [
  ...`,;'"\\()[]{}*&=#%+? \n.`,
  '{{',
  '}}',
  'null',
  '%2C',
  "')",
  '&filter[b]=',
  'é😀',
];
const text = fc.oneof(
  fc.string({ unit: fc.constantFrom(...SYNTAX, 'a', 'b'), maxLength: 4 }),
  fc.string({ unit: fc.constantFrom(...SYNTAX), maxLength: 2 }).map((inner) => `a${inner}b`),
  fc.string({ unit: 'binary', maxLength: 3 }),
);
const VALUES = {
  in: fc.array(text, { minLength: 1, maxLength: 3 }),
  notIn: fc.array(text, { minLength: 1, maxLength: 3 }),
  between: fc.tuple(text, text),
  notBetween: fc.tuple(text, text),
  isNull: fc.boolean().map((flag) => [flag]),
};
const TESTS = {
  eq: (value, [x]) => value === x,
  ne: (value, [x]) => value !== x,
  gt: (value, [x]) => value > x,
  gte: (value, [x]) => value >= x,
  lt: (value, [x]) => value < x,
  lte: (value, [x]) => value <= x,
  in: (value, list) => list.includes(value),
  notIn: (value, list) => !list.includes(value),
  between: (value, [x, y]) => value >= x && value <= y,
  notBetween: (value, [x, y]) => value < x || value > y,
  startsWith: (value, [x]) => value.startsWith(x),
  contains: (value, [x]) => value.includes(x),
  endsWith: (value, [x]) => value.endsWith(x),
  isNull: (_, [flag]) => `${flag}` === 'false',
};
const EVERY = Object.keys(TESTS);
const except = (...ops) => EVERY.filter((op) => !ops.includes(op));

function holds(node, row) {
  if (!node.of) return TESTS[node.op](row[node.field], node.values);
  const results = node.of.map((member) => holds(member, row));
  return { and: !results.includes(false), or: results.includes(true), not: !results[0] }[node.op];
}

function toFilter({ op, of, field, values }) {
  if (of) return { [`$${op}`]: op === 'not' ? toFilter(of[0]) : of.map(toFilter) };
  return { [field]: { [op]: op in VALUES && op !== 'isNull' ? values : values[0] } };
}

const valuesOf = (node) => (node.of ? node.of.flatMap(valuesOf) : node.values.map(String));

function filters(ops, groups) {
  const condition = fc.constantFrom(...ops).chain((op) =>
    fc.record({
      op: fc.constant(op),
      field: fc.constantFrom('a', 'b'),
      values: VALUES[op] ?? fc.tuple(text),
    }),
  );
  const group = (member) =>
    fc.constantFrom(...groups).chain((op) => {
      const length = op === 'not' ? 1 : 2;
      const of = fc.array(member, { minLength: length, maxLength: length });
      return fc.record({ op: fc.constant(op), of });
    });
  return fc.oneof(condition, group(condition), group(fc.oneof(condition, group(condition))));
}

describe.each([
  ['generic', generic(), readers.readDefault, EVERY, ['and']],
  ['drupal', drupal(), readers.readDrupal, EVERY, ['and', 'or', 'not']],
  ['jsonapiResources', jsonapiResources(), readers.readJsonapiResources, ['eq', 'in'], ['and']],
  ['graphiti', graphiti(), readers.readGraphiti, except('isNull', 'notBetween'), ['and']],
  ['django', django(), readers.readDjango, except('ne', 'notIn', 'notBetween'), ['and']],
  ['laravel', laravel(), readers.readLaravel, ['eq', 'in'], ['and']],
  ['dotnet', dotnet(), readers.readDotnet, EVERY, ['and', 'or', 'not']],
  ['elide', elide(), readers.readElide, EVERY, ['and', 'or', 'not']],
])('in %s', (_, dialect, read, ops, groups) => {
  const baseUrl = 'https://example.com/api';
  const router = createRouter({ baseUrl, registry: createRegistry(), dialect });
  const runs = 1500;

  /** The URL, or nothing if the dialect refuses to write it. */
  function urlOf(address, query) {
    try {
      return new URL(router.url(address, query));
    } catch (error) {
      expect(error.code).toBe('query');
    }
  }

  it("no value changes a filter's meaning", () => {
    let written = 0;
    const property = fc.property(filters(ops, groups), (meant) => {
      const url = urlOf({ type: 'things' }, { filter: toFilter(meant) });
      if (!url) return;
      written++;
      const understood = read(url.searchParams);
      // Rows made of both sides' values tell any two readings of a value apart.
      const values = [...new Set([...valuesOf(meant), ...valuesOf(understood)])];
      const cells = ['', ...values.flatMap((value) => [value, `${value}~`, `~${value}`])];
      const rows = cells.flatMap((a) => cells.map((b) => ({ a, b })));
      expect(rows.find((row) => holds(meant, row) !== holds(understood, row))).toBeUndefined();
    });
    fc.assert(property, { seed: 4, numRuns: runs });
    expect(written).toBeGreaterThan(runs / 5);
  });

  it('no id changes the path', () => {
    const property = fc.property(fc.oneof(text, fc.constantFrom('../x', '%2e%2e', '..')), (id) => {
      const url = urlOf({ type: 'things', id });
      expect(!url).toBe(['', '.', '..'].includes(id));
      if (!url) return;
      const steps = url.pathname.split('/').filter(Boolean).map(decodeURIComponent);
      expect([...steps, url.search, url.hash]).toEqual(['api', 'things', id, '', '']);
    });
    fc.assert(property, { seed: 4, numRuns: 200 });
  });
});
