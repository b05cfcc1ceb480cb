import { mismatch, succeed } from './failure';
import type { Result } from './result';

// ISO 8601, and the variants that SQL databases and Ruby print. `Date.parse` alone would guess at
// "03/02/2001", roll February 30 over, and read a time with no offset in the machine's zone.
const MOMENT =
  /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)(?::(\d\d)(?:[.,](\d+))?)? ?(?:Z|UTC|([+-]\d\d)(?::?(\d\d))?)?)?$/i;

function parseMoment(input: unknown): { day: string; instant: Date } | undefined {
  const match = typeof input === 'string' && MOMENT.exec(input.trim());
  if (!match) return;
  const [, day = '', time = '00:00', seconds = '00', fraction = '', hours = '+00', minutes = '00'] =
    match;
  const milliseconds = fraction.padEnd(3, '0').slice(0, 3);
  const instant = new Date(`${day}T${time}:${seconds}.${milliseconds}${hours}:${minutes}`);
  const isRealDay = new Date(day).getUTCDate() === Number(day.slice(8));
  return isRealDay && !Number.isNaN(+instant) ? { day, instant } : undefined;
}

/** An instant. Text with no offset is in UTC. A number is refused: its unit would be a guess. */
export function readDate(input: unknown): Result<Date> {
  if (input instanceof Date && !Number.isNaN(+input)) return succeed(input);
  const moment = parseMoment(input);
  return moment ? succeed(moment.instant) : mismatch('a date such as 2001-02-03T04:05:06Z', input);
}

/** An instant as ISO 8601 text in UTC. */
export function writeDate(value: unknown): Result<string> {
  const result = readDate(value);
  return result.ok ? succeed(result.value.toISOString()) : result;
}

/** A calendar day, as written. A `Date` is refused: its day depends on the time zone. */
export function readDateOnly(input: unknown): Result<string> {
  const moment = parseMoment(input);
  return moment ? succeed(moment.day) : mismatch('a day written as YYYY-MM-DD', input);
}
