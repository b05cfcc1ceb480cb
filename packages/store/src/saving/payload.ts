import { type ResourceObject, setOwn, ValidationError } from '@jsonapi-live/document';
import {
  type Edit,
  type Entry,
  editsAt,
  type Member,
  membersAt,
  type Slot,
  wireValue,
} from '@jsonapi-live/graph';
import { describe, identifierOf } from '../records/handle';
import { shaped } from '../records/read-field';
import { toErrors } from '../records/validation';

/**
 * Some fields of an entry as a layer has them, in wire form. `encode` is what a request carries;
 * `present` is what a server would hold, with the read-only parts of nested values.
 */
export function toResource(
  entry: Entry,
  slots: readonly Slot[],
  layer: number,
  form: 'encode' | 'present',
  members = (slot: Slot): Member[] => membersAt(entry, slot, layer) ?? [],
): ResourceObject {
  const resource: ResourceObject = identifierOf({ entry, meta: undefined });
  for (const slot of slots) {
    if (slot.isRelationship) {
      resource.relationships ??= {};
      setOwn(resource.relationships, slot.key, {
        data: shaped(slot, members(slot).map(identifierOf)),
      });
    } else if (!slot.attribute?.local) {
      resource.attributes ??= {};
      setOwn(resource.attributes, slot.key, toWire(entry, slot, layer, form));
    }
  }
  return resource;
}

/** The member that an edit links or unlinks. */
export const memberOf = ({ target, value }: Edit) => ({ entry: target, meta: value }) as Member;

function toWire(entry: Entry, slot: Slot, layer: number, form: 'encode' | 'present'): unknown {
  const edit = editsAt(entry, slot, layer).pop();
  const result = edit && slot.attribute?.[form](edit.value);
  let issues = result?.ok === false ? result.issues : [];
  try {
    const value = result?.ok ? result.value : edit ? edit.value : wireValue(entry, slot);
    // JSON has no `undefined`, and leaving the field out would leave its old value.
    if (!issues.length) return JSON.parse(JSON.stringify(value ?? null, refuseLossy));
  } catch {
    issues = [{ path: [], message: 'cannot be written as JSON' }];
  }
  throw new ValidationError(describe(entry), toErrors([slot.name], issues));
}

/** `JSON.stringify` would write these as `null` or `{}` without a word. */
function refuseLossy(_: string, value: unknown): unknown {
  const isLossy =
    typeof value === 'number'
      ? !Number.isFinite(value)
      : value instanceof Map || value instanceof Set;
  if (isLossy) throw new TypeError();
  return value;
}
