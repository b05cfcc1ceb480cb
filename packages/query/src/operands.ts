import { isObject, refuse } from '@jsonapi-live/document';
import type { Scalar } from './dialect';

/** Stops a query that cannot be run as described. */
export function refuseQuery(message: string): never {
  return refuse(message, 'query');
}

/** Whether a value is a record or an identifier, either of which stands for its id. */
export function isReference(value: unknown): value is { id?: unknown; $?: { lid?: string } } {
  return isObject(value) && typeof value.type === 'string' && 'id' in value;
}

/** A value as a URL holds it: a date in ISO form, a record as its id. */
export function toScalar(value: unknown, place: string): Scalar {
  const plain = value instanceof Date ? value.toJSON() : isReference(value) ? value.id : value;
  if (typeof plain === 'boolean' || Number.isFinite(plain)) return plain as Scalar;
  // Half of a surrogate pair has no UTF-8 form, so it would arrive as another character.
  if (/^(string|bigint)/.test(typeof plain) && !/\p{Cs}/u.test(`${plain}`)) return `${plain}`;
  return refuseQuery(`"${place}" needs text, a number, a boolean, a date or a saved record.`);
}
