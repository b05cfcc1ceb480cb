import type { Issue } from '@jsonapi-live/codec';
import {
  type ErrorObject,
  type IdentifierObject,
  isObject,
  type Path,
  type RelationshipObject,
  type ResourceObject,
  setOwn,
  toList,
} from '@jsonapi-live/document';
import type { AttributeModel, RelationshipModel } from '@jsonapi-live/schema';
import { type Api, isAttribute, isRelationship, type Keyed, type ServedType } from '../api';
import { MAX_FAULTS } from './body';
import { fault, reject } from './faults';

/** Decoded attributes and the identifiers of relationships, by field name. */
export type Values = Record<string, unknown>;

/** Rejects the request if there is any fault. */
export function rejectAny(faults: readonly ErrorObject[]): void {
  if (faults.length) reject(faults.slice(0, MAX_FAULTS));
}

/** Decodes and checks the fields of a resource. `at` is its place in the body. */
export function readValues(api: Api, served: ServedType, resource: ResourceObject, at: Path) {
  const values: Values = {};
  const faults: ErrorObject[][] = [];
  for (const member of ['attributes', 'relationships'] as const) {
    for (const [key, wire] of Object.entries<unknown>(resource[member] ?? {})) {
      // The specification has readers ignore these.
      if (key.startsWith('@')) continue;
      const keyed = served.byKey.get(key);
      const place = [...at, member, key];
      if (!keyed || isAttribute(keyed) !== (member === 'attributes')) {
        faults.push([fault(400, `"${key}" is not among the ${member} of ${served.type}.`, place)]);
      } else if (keyed.field.readOnly) {
        faults.push([fault(403, 'is read-only', place)]);
      } else if (isRelationship(keyed)) {
        const { data } = wire as RelationshipObject;
        const wrong = checkLinkage(api, keyed.field, data, [...place, 'data']);
        if (!wrong.length)
          setOwn(
            values,
            keyed.name,
            Array.isArray(data) ? data.map(toIdentifier) : data && toIdentifier(data),
          );
        faults.push(wrong.length ? wrong : toFaults(keyed, keyed.field.check(data), at));
      } else if (isAttribute(keyed)) {
        faults.push(checkMembers(keyed.field, wire, place));
        const result = keyed.field.decode(wire);
        if (result.ok) setOwn(values, keyed.name, result.value);
        faults.push(
          toFaults(keyed, result.ok ? keyed.field.check(result.value) : result.issues, at),
        );
      }
    }
  }
  return { values, faults: faults.flat() };
}

/** An identifier without the members that nothing has checked. */
export function toIdentifier({ type, id, lid, meta }: IdentifierObject): IdentifierObject {
  return {
    type,
    ...(id !== undefined && { id }),
    ...(lid !== undefined && { lid }),
    ...(meta && { meta }),
  };
}

/** The members inside a value that are not the client's to set. Decoding would keep them. */
function checkMembers(
  { shape: { item, members } }: AttributeModel,
  wire: unknown,
  at: Path,
): ErrorObject[] {
  if (item && Array.isArray(wire)) {
    return wire.flatMap((each, index) => checkMembers(item, each, [...at, index]));
  }
  if (!members || !isObject(wire)) return [];
  return Object.entries(wire).flatMap(([key, value]) => {
    const member = members.get(key);
    const place = [...at, key];
    if (!member || member.local) return fault(400, 'is not known', place);
    return member.readOnly ? fault(403, 'is read-only', place) : checkMembers(member, value, place);
  });
}

/** Gives a new resource its defaults, and reports the fields that it cannot do without. */
export function completeValues(
  served: ServedType,
  values: Values,
  isSent: (field: Keyed) => boolean,
  at: Path,
) {
  return [...served.byKey.values()].flatMap((keyed) => {
    if (isSent(keyed)) return [];
    const { field, name } = keyed;
    const initial = field.kind === 'attribute' ? field.initial() : undefined;
    if (initial !== undefined) setOwn(values, name, initial);
    // The members of a to-many may be waiting for this resource's id.
    if (initial !== undefined || field.readOnly || field.kind === 'many') return [];
    return toFaults(keyed, field.check(field.kind === 'one' ? null : undefined), at);
  });
}

/** The faults of linkage that a relationship cannot hold. */
export function checkLinkage(
  api: Api,
  field: RelationshipModel,
  data: RelationshipObject['data'],
  at: Path,
): ErrorObject[] {
  const isList = Array.isArray(data);
  if (isList !== (field.kind === 'many')) {
    return [fault(422, isList ? 'must be one identifier or null' : 'must be a list', at)];
  }
  const allowed = field.types.length ? field.types : [...api.types.keys()];
  return toList<IdentifierObject>(data).flatMap(({ type, id }, index) => {
    const place = isList ? [...at, index] : at;
    if (!allowed.includes(type))
      return fault(422, `must be ${allowed.join(' or ')}`, [...place, 'type']);
    const isOperation = at[0] !== 'data';
    return id === undefined && !isOperation
      ? fault(400, 'needs an id outside Atomic Operations', place)
      : [];
  });
}

/** Runs the rules over a whole record, which may read its computed fields. */
export function checkRecord(served: ServedType, record: Values, at: Path): ErrorObject[] {
  const { check, extend } = served.model;
  if (!check) return [];
  if (extend) Object.defineProperties(record, Object.getOwnPropertyDescriptors(extend(record)));
  return check(record).flatMap(({ path: [name, ...path], message }) => {
    const keyed = [...served.byKey.values()].find((field) => field.name === name);
    return keyed ? toFaults(keyed, [{ path, message }], at) : fault(422, message, at);
  });
}

/** The message alone is the detail, so that a form can show it beside its field. */
function toFaults({ field, key }: Keyed, issues: readonly Issue[], at: Path): ErrorObject[] {
  return issues.map(({ path, message }) => {
    const place =
      field.kind === 'attribute'
        ? ['attributes', key, ...toKeys(field, path)]
        : ['relationships', key];
    return fault(422, message, [...at, ...place]);
  });
}

function toKeys(attribute: AttributeModel, path: Path): Path {
  let model: AttributeModel | undefined = attribute;
  return path.map((step) => {
    const members: [string, AttributeModel][] = [...(model?.shape.members ?? [])];
    const member = members.find(([, { name }]) => name === step);
    model = member?.[1] ?? model?.shape.item;
    return member?.[0] ?? step;
  });
}
