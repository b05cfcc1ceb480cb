import { isObject, isPlain } from '@jsonapi-live/document';
import type { QueryDescription } from './description';
import { parseSort } from './names';
import { isReference, refuseQuery } from './operands';

/** The values at a path of field names: several through a to-many or a list, none if unset. */
export type PathReader<Item> = (item: Item, path: readonly string[]) => readonly unknown[];

/** Sorts items by keys that can be kept, so that an item can be found again after it changes. */
export interface Order<Item> {
  keyOf(item: Item): unknown[];
  /** Zero for equal keys: breaking ties is left to the caller. */
  compare(a: unknown[], b: unknown[]): number;
}

/** A value as it is compared: a date as its time, a record as its id, anything missing as `null`. */
export function toComparable(value: unknown): unknown {
  if (!isObject(value)) return Number.isNaN(value) ? null : (value ?? null);
  if (value instanceof Date) return toComparable(+value);
  if (isReference(value)) return value.id ?? value.$?.lid ?? null;
  return isPlain(value) ? value : fromInstance(value);
}

/** What a codec made: its number, else its text, else its public fields. */
function fromInstance(value: object): unknown {
  try {
    if (!Number.isNaN(+value)) return +value;
  } catch {
    // Temporal's classes refuse to be numbers.
  }
  if (value.toString !== Object.prototype.toString) return `${value}`;
  return Object.keys(value).length ? { ...value } : value;
}

/** Numbers and booleans, then text by code unit, then objects (all equal), then `null`. */
function compareValues(a: unknown, b: unknown): number {
  const rank = rankOf(a);
  if (rank > 1 || rank !== rankOf(b)) return rank - rankOf(b);
  return (a as number) < (b as number) ? -1 : +((a as number) > (b as number));
}

function rankOf(value: unknown): number {
  return value === null ? 3 : typeof value === 'object' ? 2 : +(typeof value === 'string');
}

/** The order of a `sort` option. A path with several values sorts by the first. */
export function createOrder<Item>(
  sort: QueryDescription['sort'],
  read: PathReader<Item>,
): Order<Item> {
  const fields = parseSort(sort);
  const paths = fields.map(([, name]) => name.split('.'));
  return {
    keyOf: (item) => paths.map((path) => toComparable(read(item, path)[0])),
    compare(a, b) {
      for (let index = 0; index < fields.length; index++) {
        const order = compareValues(a[index], b[index]);
        if (order) return fields[index]?.[0] ? -order : order;
      }
      return 0;
    },
  };
}

/** The part of a sorted list that a `page` option names. Without a size, `limit` is infinite. */
export function pageWindow(page: QueryDescription['page'] = {}): { offset: number; limit: number } {
  for (const [key, value] of Object.entries(page)) {
    if (
      value !== undefined &&
      !/^((size|limit|offset)=\d+|number=[1-9]\d*)$/.test(`${key}=${value}`)
    )
      refuseQuery(`page.${key} cannot be ${value}. Use a whole size, number, offset or limit.`);
  }
  const limit = +(page.size ?? page.limit ?? Infinity);
  return { offset: +(page.offset ?? ((+(page.number ?? 1) - 1) * limit || 0)), limit };
}
