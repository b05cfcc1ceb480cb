import { isObject, type Path, refuse, setOwn } from '@jsonapi-live/document';
import type { AttributeModel } from '@jsonapi-live/schema';
import { readRow } from './rows';

/**
 * An attribute's value as a response carries it. A model's own `encode` writes requests, which
 * leave out nested read-only members and keep undeclared ones: a response does the opposite.
 */
export function encodeValue(
  attribute: AttributeModel,
  value: unknown,
  type: string,
  id: string,
  at: Path = [attribute.name],
): unknown {
  if (isWireValue(attribute, value)) return value;
  const { item, members } = attribute.shape;
  if (item && Array.isArray(value))
    return value.map((each) => encodeValue(item, each, type, id, at));
  if (members && isObject(value)) {
    const wire = {};
    for (const [key, member] of members) {
      const nested = member.local ? undefined : readRow(value, member.name);
      if (nested === undefined) continue;
      setOwn(wire, key, encodeValue(member, nested, type, id, [...at, member.name]));
    }
    return wire;
  }
  let result = attribute.encode(value);
  // Database drivers hand out dates and large numbers as text.
  if (!result.ok) result = attribute.encode(attribute.cast(value));
  if (result.ok) return result.value;
  const faults = result.issues.map(
    ({ path, message }) => `${[...at, ...path].join('.')} ${message}`,
  );
  return refuse(`In ${type} ${id}, ${faults.join('; ')}.`, 'conversion');
}

/** Whether a value is its own wire form: the common case, which needs no conversion. */
export function isWireValue({ shape: { kind } }: AttributeModel, value: unknown): boolean {
  if (typeof value === 'string') return kind === 'string';
  if (typeof value === 'boolean') return kind === 'boolean';
  return kind === 'number'
    ? Number.isFinite(value)
    : kind === 'integer' && Number.isSafeInteger(value);
}
