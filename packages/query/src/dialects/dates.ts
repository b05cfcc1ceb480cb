import type { DateUse } from '../context';

/**
 * A date for a server that keeps time in whole steps of some milliseconds. It is rounded down, as
 * the server would store it, except where only rounding up lets a bound select the same values.
 */
export function toWhole(step: number, date: Date, { op, index }: DateUse): Date {
  const isRoundedUp = op === 'gte' || op === 'lt' || (/between/i.test(`${op}`) && index === 0);
  return new Date(Math[isRoundedUp ? 'ceil' : 'floor'](+date / step) * step);
}
