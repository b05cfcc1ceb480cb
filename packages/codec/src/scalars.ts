import { fail, mismatch, quote, succeed } from './failure';
import type { Result } from './result';

const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;

/** Text, or a number or boolean as its text. */
export function readString(input: unknown): Result<string> {
  if (typeof input === 'string') return succeed(input);
  const isScalar = typeof input === 'boolean' || Number.isFinite(input);
  return isScalar ? succeed(`${input}`) : mismatch('text', input);
}

/** A finite number, or its decimal text. */
export function readNumber(input: unknown): Result<number> {
  if (Number.isFinite(input)) return succeed(input as number);
  const text = typeof input === 'string' ? input.trim() : '';
  const value = DECIMAL.test(text) ? Number(text) : input;
  if (typeof value !== 'number' || !Number.isFinite(value)) {
    const hint = text.includes(',') ? ' with a point for decimals and no commas' : '';
    return mismatch(`a number${hint}`, input);
  }
  const isRounded = /^[+-]?\d+$/.test(text) && !Number.isSafeInteger(value);
  return isRounded ? tooLarge(input) : succeed(value);
}

/** A whole number that is exact, or its text. */
export function readInteger(input: unknown): Result<number> {
  const result = readNumber(input);
  if (!result.ok || Number.isSafeInteger(result.value)) return result;
  return Number.isInteger(result.value) ? tooLarge(input) : mismatch('a whole number', input);
}

function tooLarge(input: unknown): Result<never> {
  return fail(`is too large to be exact as a number: ${quote(input)}`);
}

/** A boolean, or one of the ways in which databases and forms spell it. */
export function readBoolean(input: unknown): Result<boolean> {
  if (typeof input === 'boolean') return succeed(input);
  const text = typeof input === 'string' || typeof input === 'number' ? `${input}`.trim() : '';
  if (/^(?:true|1|on|yes)$/i.test(text)) return succeed(true);
  return /^(?:false|0|off|no)$/i.test(text) ? succeed(false) : mismatch('true or false', input);
}
