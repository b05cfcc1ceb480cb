import { isObject, JsonApiError, type Path } from '@jsonapi-live/document';
import type { Issue, Result } from './result';

/** A value cannot be converted. */
export class ConversionError extends JsonApiError {
  protected static override readonly kind: string = 'ConversionError';
  readonly issues: readonly Issue[];

  constructor(issues: readonly Issue[]) {
    const faults = issues.map(({ path, message }) => `${path.join('.') || 'The value'} ${message}`);
    super('conversion', faults.slice(0, 10).join('; '));
    this.issues = issues;
  }
}

/** The result of a conversion that worked. */
export function succeed<T>(value: T): Result<T> {
  return { ok: true, value };
}

/** The result of a conversion that did not. The message reads on from the value's name. */
export function fail(message: string, path: Path = []): Result<never> {
  return { ok: false, issues: [{ path, message }] };
}

/** The value of a result, or a `ConversionError`. */
export function unwrap<T>(result: Result<T>): T {
  if (result.ok) return result.value;
  throw new ConversionError(result.issues);
}

/** Runs code that may throw. A `ConversionError` keeps its issues, and so their paths. */
export function attempt<T>(run: () => Result<T>): Result<T> {
  try {
    return run();
  } catch (error) {
    if (error instanceof ConversionError) return { ok: false, issues: error.issues };
    return fail(String(isObject(error) ? (error.message ?? 'was refused') : error));
  }
}

/** The issues of a nested value, as its container reports them. */
export function nestIssues(step: string | number, issues: readonly Issue[]): Issue[] {
  return issues.map(({ path, message }) => ({ path: [step, ...path], message }));
}

/** Names a refused value in a message, briefly. */
export function quote(value: unknown): string {
  if (typeof value === 'string') {
    return JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}…` : value);
  }
  if (Array.isArray(value)) return 'a list';
  if (value instanceof Date) return Number.isNaN(+value) ? 'an invalid Date' : 'a Date';
  if (typeof value === 'function') return 'a function';
  return typeof value === 'object' && value ? 'an object' : String(value);
}

/** Refuses a value that is not of the expected kind, and names both. */
export function mismatch(expected: string, value: unknown): Result<never> {
  return fail(`must be ${expected}, not ${quote(value)}`);
}
