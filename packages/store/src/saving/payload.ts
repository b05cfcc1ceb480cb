import {
  type IdentifierObject,
  isPlain,
  type ResourceObject,
  setOwn,
  toList,
  ValidationError,
} from '@jsonapi-live/document';
import {
  type Edit,
  type Entry,
  editsAt,
  type Member,
  membersAt,
  type Slot,
  wireValue,
} from '@jsonapi-live/graph';
import { coreOf } from '../kernel/core';
import { describe, identifierOf } from '../kernel/handle';
import { shaped } from '../model/read-field';
import { toErrors } from '../model/validation';

/** Some fields of an entry as a layer has them, in the form in which a server would hold them. */
export function toResource(entry: Entry, slots: readonly Slot[], layer: number): ResourceObject {
  const resource: ResourceObject = identifierOf({ entry, meta: undefined });
  for (const slot of slots) {
    const edit = editsAt(entry, slot, layer).pop();
    if (slot.isRelationship)
      setLinkage(resource, slot, membersAt(entry, slot, layer)?.map(identifierOf) ?? []);
    else if (!slot.attribute?.local) {
      const value = edit ? encode(edit, 'present') : toJson(wireValue(entry, slot));
      setAttribute(resource, slot, value);
    }
  }
  return resource;
}

export function setAttribute(resource: ResourceObject, slot: Slot, value: unknown): void {
  resource.attributes ??= {};
  setOwn(resource.attributes, slot.key, value);
}

export function setLinkage(
  resource: ResourceObject,
  slot: Slot,
  linkage: IdentifierObject[],
): void {
  resource.relationships ??= {};
  setOwn(resource.relationships, slot.key, { data: shaped(slot, linkage) });
}

/** An attribute's edit in wire terms. A server also holds the read-only parts of a nested value. */
export function toWire(edit: Edit): NonNullable<Edit['wire']> {
  return { sent: withDates(edit, encode(edit, 'encode')), held: encode(edit, 'present') };
}

/** Has the dialect write each date of an edit that is in ISO form, and so not in a codec's own. */
function withDates({ owner, slot, value }: Edit, wire: unknown): unknown {
  const { dialect, router } = coreOf(owner);
  if (!dialect.date) return wire;
  const dates = new Set(datesIn(value));
  const use = { type: owner.table.type, key: slot.key };
  return JSON.parse(JSON.stringify(wire), (_, item) =>
    dates.has(item) ? dialect.date?.(new Date(item), use, router.contextOf()) : item,
  );
}

function datesIn(value: unknown): readonly string[] {
  if (value instanceof Date) return toList(value.toJSON());
  return Array.isArray(value) || isPlain(value) ? Object.values(value).flatMap(datesIn) : [];
}

/** The member that an edit links or unlinks. */
export const memberOf = ({ target, value }: Edit) => ({ entry: target, meta: value }) as Member;

function encode({ owner, slot, value }: Edit, form: 'encode' | 'present'): unknown {
  const result = slot.attribute?.[form](value);
  let issues = result?.ok === false ? result.issues : [];
  try {
    if (!issues.length) return toJson(result?.ok ? result.value : value);
  } catch {
    issues = [{ path: [], message: 'cannot be written as JSON' }];
  }
  throw new ValidationError(describe(owner), toErrors([slot.name], issues));
}

/** JSON has no `undefined`, and leaving the field out would leave its old value. */
function toJson(value: unknown): unknown {
  return JSON.parse(JSON.stringify(value ?? null, refuseLossy));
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
