import { isEqual, isObject, isPlain, toList } from '@jsonapi-live/document';
import type { Filter } from './description';
import { isReference, refuseQuery } from './operands';

const OPERATORS = [
  'eq',
  'ne',
  'gt',
  'gte',
  'lt',
  'lte',
  'in',
  'notIn',
  'between',
  'notBetween',
  'startsWith',
  'contains',
  'endsWith',
  'isNull',
] as const;

/** A comparison that a filter can make. */
export type Operator = (typeof OPERATORS)[number];

/** One comparison. */
export interface Condition<Value = unknown> {
  readonly op: Operator;
  readonly path: readonly string[];
  /** Any number for `in` and `notIn`, two for the ranges, else one: a boolean for `isNull`. */
  readonly values: readonly Value[];
}

/** Joins filters. `not` has one member; no other group has one, or holds a group of its own kind. */
export interface Group<Leaf = Condition> {
  readonly op: 'and' | 'or' | 'not';
  readonly members: readonly FilterNode<Leaf>[];
}

/** A filter as a tree. */
export type FilterNode<Leaf = Condition> = Leaf | Group<Leaf>;

/** The tree of a filter, the same in any order of its keys, or `undefined` if it has no conditions. */
export function parseFilter(filter: Filter | undefined): FilterNode | undefined {
  if (filter === undefined) return;
  if (!isObject(filter)) refuseQuery('A filter is an object. Put other forms in "params".');
  return join(
    'and',
    sortedEntries(filter).flatMap(([key, value]) => {
      if (key === '$not') {
        return toList(parseFilter(value as Filter)).map((node) => ({ op: 'not', members: [node] }));
      }
      if (key === '$and' || key === '$or') {
        const members = toList(value as Filter[]).map(parseFilter);
        if (key === '$and') return members;
        // No alternatives match nothing, whereas alternatives that are all `undefined` are ignored.
        return members.length ? join('or', members) : { op: 'or', members: [] };
      }
      if (key[0] === '$') refuseQuery(`"${key}" is not $and, $or or $not.`);
      if (Array.isArray(value)) return toCondition(key, 'in', value);
      if (!isPlain(value) || isReference(value)) return toCondition(key, 'eq', value);
      return sortedEntries(value).map(([op, operand]) => toCondition(key, op as Operator, operand));
    }),
  );
}

/** Whether an operator takes a list of values rather than one. */
export function takesList(op: Operator): boolean {
  return /^in|In|tween/.test(op);
}

function sortedEntries(object: Filter): [string, unknown][] {
  return Object.entries(object)
    .filter(([, value]) => value !== undefined)
    .sort(([a], [b]) => (a < b ? -1 : 1));
}

function toCondition(key: string, op: Operator, value: unknown): Condition {
  if (!OPERATORS.includes(op)) {
    refuseQuery(
      `"${op}" on "${key}" is not one of ${OPERATORS}. For a path, write "${key}.${op}".`,
    );
  }
  if (value === null && (op === 'eq' || op === 'ne')) {
    return toCondition(key, 'isNull', op === 'eq');
  }
  const isList = op === 'in' || op === 'notIn';
  const values = toList(value);
  const needs = op === 'isNull' ? 'a boolean' : /tween/.test(op) ? 'two values' : 'one value';
  const fits =
    op === 'isNull'
      ? typeof value === 'boolean'
      : /tween/.test(op)
        ? values.length === 2
        : values[0] === value;
  if (!isList && !fits) refuseQuery(`"${op}" on "${key}" needs ${needs}.`);
  return { op, path: key.split('.'), values: isList && value === null ? [value] : values };
}

function join(op: 'and' | 'or', nodes: (FilterNode | undefined)[]): FilterNode | undefined {
  let members = nodes.flatMap((node) =>
    node?.op === op && node.members.length ? node.members : toList(node),
  );
  if (op === 'and') {
    // Most dialects have room for an operator once a field, so say nothing twice.
    members = members.reduce<FilterNode[]>(
      (kept, node) =>
        kept.some((other) => implies(other, node))
          ? kept
          : [...kept.filter((other) => !implies(node, other)), node],
      [],
    );
  }
  return members.length > 1 ? { op, members } : members[0];
}

/** Whether `b` adds nothing to `a`: it is the same, or a looser bound on a number or date. */
function implies(a: FilterNode, b: FilterNode): boolean {
  if ('members' in a || 'members' in b || a.op !== b.op || !isEqual(a.path, b.path)) return false;
  const [x, y] = [a, b].map(({ values: [value] }) =>
    typeof value === 'number' || value instanceof Date ? +value : Number.NaN,
  ) as [number, number];
  return (a.op[0] === 'g' ? x > y : a.op[0] === 'l' && x < y) || isEqual(a.values, b.values);
}
