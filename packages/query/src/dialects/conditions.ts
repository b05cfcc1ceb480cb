import type { WireCondition, WireFilter } from '../dialect';
import type { Operator } from '../filter';
import { refuseQuery } from '../operands';

const OPPOSITES = [
  ['eq', 'ne'],
  ['gt', 'lte'],
  ['lt', 'gte'],
  ['in', 'notIn'],
  ['between', 'notBetween'],
] as const;

/** Refuses a condition that a server has no words for. */
export function refuseCondition({ op, path }: WireCondition, reason: string): never {
  return refuseQuery(`This dialect cannot write "${op}" on "${path.join('.')}": ${reason}.`);
}

/** A server's word for a condition's operator. */
export function wordFor(
  condition: WireCondition,
  words: Partial<Record<Operator, string>>,
): string {
  return words[condition.op] ?? refuseCondition(condition, 'the server has no such operator');
}

/** A condition's values as text. One that matches `misread` would mean something else. */
export function textsOf(condition: WireCondition, misread: RegExp, reason: string): string[] {
  const texts = condition.values.map(String);
  return texts.some((text) => misread.test(text)) ? refuseCondition(condition, reason) : texts;
}

/** The values for a server that trims its parameters, and then takes an empty one as absent. */
export function trimmedTextsOf(condition: WireCondition): string[] {
  const padded = /^$|^[\s\p{Cc}\u200b\u200e]|[\s\p{Cc}\u200b\u200e]$/u;
  return textsOf(condition, padded, 'the server trims values and ignores empty ones');
}

/** A condition's keys, for a server that wants `id` after a relationship. */
export function pathToId({ path, kinds }: WireCondition): readonly string[] {
  const kind = kinds.at(-1);
  return kind === 'one' || kind === 'many' ? [...path, 'id'] : path;
}

/** Keys as a dotted path, for a server that parses it out of a larger expression. */
export function toSelector(condition: WireCondition, keys: readonly string[]): string {
  const selector = keys.join('.');
  const isWord = /^[\p{L}\p{N}_.-]+$/u.test(selector);
  return isWord ? selector : refuseCondition(condition, 'the server cannot parse that name');
}

/** A range as its two bounds, for a server that has no ranges. */
export function boundsOf(condition: WireCondition): WireCondition[] {
  const ops = condition.op === 'between' ? (['gte', 'lte'] as const) : (['lt', 'gt'] as const);
  return ops.map((op, at) => ({ ...condition, op, values: condition.values.slice(at, at + 1) }));
}

/** The same filter without `not`, for a server that has only `and` and `or`. */
export function withoutNot(
  filter: WireFilter,
  isList: (condition: WireCondition) => boolean,
  isNegated = false,
): WireFilter {
  if ('members' in filter) {
    if (filter.op === 'not') return withoutNot(filter.members[0] as WireFilter, isList, !isNegated);
    const op = (filter.op === 'and') === isNegated ? 'or' : 'and';
    return { op, members: filter.members.map((member) => withoutNot(member, isList, isNegated)) };
  }
  if (!isNegated) return filter;
  // That no member matches is not the same as that some member does not.
  if (isList(filter)) refuseCondition(filter, 'a to-many or a list cannot be under $not');
  if (filter.op === 'isNull') return { ...filter, values: [!filter.values[0]] };
  const pair = OPPOSITES.find((ops) => ops.some((op) => op === filter.op));
  const op = pair?.find((other) => other !== filter.op);
  if (!op) return refuseCondition(filter, 'it has no opposite to put under $not');
  if (op === 'eq' || op === 'in') return { ...filter, op };
  // A null fails the comparison, so it passes the negation; in SQL it would fail both.
  return {
    op: 'or',
    members: [
      { ...filter, op },
      { ...filter, op: 'isNull', values: [true] },
    ],
  };
}
