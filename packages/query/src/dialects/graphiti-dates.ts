import type { DateUse, RequestContext } from '../context';
import type { WireCondition } from '../dialect';
import { toWhole } from './dates';
import { fieldsAlong } from './known-fields';

// Graphiti shows a time in whole seconds, so its `eq` and `lte` reach one second past their value.
// From a value with a fraction, that takes in the start of the next second.

/** Rounds an upper bound down, so that the end of a day does not select the next midnight. */
export function writeDate(date: Date, use: DateUse): string {
  const isUpperBound = use.op === 'lte' || (use.op === 'between' && use.index === 1);
  return (isUpperBound ? toWhole(1000, date, use) : date).toJSON();
}

/** Writes equality to a time with a fraction as two bounds, where the attribute is known to hold times. */
export function withExactTime(
  condition: WireCondition,
  type: string | undefined,
  context: RequestContext | undefined,
): WireCondition[] {
  const text = `${condition.values[0]}`;
  if (condition.op !== 'eq' || !/^[\d-]+T[\d:]+\.(?!000)\d{3}Z$/.test(text)) return [condition];
  const field = fieldsAlong(condition.path, type, context).at(-1);
  const isTime = field?.shape
    ? field.shape === 'date'
    : /^[\d-]+T[\d:]+[+-]\d\d:\d\d$/.test(`${field?.sample}`);
  if (!isTime) return [condition];
  return [
    { ...condition, op: 'gte' },
    { ...condition, op: 'lt', values: [new Date(Date.parse(text) + 1).toJSON()] },
  ];
}
