import { isEqual, isPlain } from '@jsonapi-live/document';
import type { Slot } from '@jsonapi-live/graph';
import type { StoredValue } from './format';

// An unsaved value may be invalid, which no codec writes, so it is stored as the program holds it.
// Its wire form is for class instances, and for a later version of the app with another codec. In
// the tagged form every list starts with a tag.

/** Throws if the value has no stored form, as with a file, a function or a cycle. */
export function storeValue(slot: Slot, value: unknown): StoredValue {
  const wire = wireOf(slot, value);
  try {
    return { plain: tag(value), wire };
  } catch {
    return wire === undefined || !slot.attribute ? { plain: tag(value, true) } : { wire };
  }
}

export function restoreValue(slot: Slot, stored: StoredValue): unknown {
  const plain = untag(stored.plain);
  if (!('wire' in stored) || ('plain' in stored && isEqual(wireOf(slot, plain), stored.wire)))
    return plain;
  const result = slot.attribute?.decode(stored.wire);
  return result?.ok ? result.value : 'plain' in stored && slot.attribute ? plain : stored.wire;
}

function wireOf({ attribute }: Slot, value: unknown): unknown {
  try {
    const result = attribute?.present(value) ?? { ok: true, value };
    if (result.ok) return JSON.parse(JSON.stringify(result.value));
  } catch {
    // It has no wire form.
  }
}

/** A value as JSON that loses nothing. With `asSent`, an instance becomes what a request makes of it. */
export function tag(value: unknown, asSent = false): unknown {
  const each = (items: Iterable<unknown>) => Array.from(items, (item) => tag(item, asSent));
  if (value === undefined) return ['undefined'];
  if (value === null || typeof value === 'string' || typeof value === 'boolean') return value;
  if (typeof value === 'number') return Number.isFinite(value) ? value : ['number', `${value}`];
  if (typeof value === 'bigint') return ['bigint', `${value}`];
  if (Array.isArray(value)) return ['list', ...each(value)];
  if (value instanceof Date) return ['date', tag(+value)];
  if (value instanceof Set) return ['set', ...each(value)];
  if (value instanceof Map) return ['map', ...each(value)];
  if (isPlain(value)) return mapMembers(value, (member) => tag(member, asSent));
  const text = asSent ? JSON.stringify(value) : undefined;
  if (!text || text === '{}') throw new TypeError('The value has no stored form.');
  return tag(JSON.parse(text));
}

export function untag(value: unknown): unknown {
  if (!Array.isArray(value)) return isPlain(value) ? mapMembers(value, untag) : value;
  const [name, ...rest] = value;
  const items = rest.map(untag);
  if (name === 'list') return items;
  if (name === 'number') return Number(items[0]);
  if (name === 'bigint') return /^-?\d+$/.test(`${items[0]}`) ? BigInt(`${items[0]}`) : undefined;
  if (name === 'date') return new Date(items[0] as number);
  if (name === 'set') return new Set(items);
  if (name === 'map') return new Map(items.filter(Array.isArray) as [unknown, unknown][]);
}

function mapMembers(object: object, change: (member: unknown) => unknown): object {
  return Object.fromEntries(Object.entries(object).map(([key, member]) => [key, change(member)]));
}
