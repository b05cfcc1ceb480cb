import {
  getOwn,
  type IdentifierObject,
  type Path,
  type RelationshipObject,
  type ResourceObject,
  refuse,
  setOwn,
  toList,
} from '@jsonapi-live/document';
import { type Api, accepts, isRelationship, type Keyed, type ServedType } from '../api';
import { readLinkage, readRow, type Source } from '../serialize/rows';
import type { Write } from '../types';
import { isAddressable } from '../urls';
import { fault, reject, toRefusal } from './faults';
import type { Route } from './route';
import {
  checkLinkage,
  checkRecord,
  completeValues,
  readValues,
  rejectAny,
  toIdentifier,
  type Values,
} from './values';

/** The resource that a write is for. In Atomic Operations, a `lid` may stand for the id. */
export interface Target extends Route {
  lid?: string;
}

/** What names a target, without the members that it lacks. */
export function placeOf({ served, id, lid, under }: Target) {
  return {
    type: served.type,
    ...(id === undefined ? lid !== undefined && { lid } : { id }),
    under,
  };
}

export function readCreate(api: Api, target: Target, resource: ResourceObject, at: Path): Write {
  const { served, under } = target;
  const { id, lid, meta } = resource;
  requireType(served, resource, at);
  if (id !== undefined && !api.options.clientIds) {
    reject(fault(403, 'The server chooses ids. Leave out "id".', [...at, 'id']));
  }
  if (id !== undefined && !isAddressable(id)) {
    reject(fault(400, 'This id cannot be part of a URL. Choose another.', [...at, 'id']));
  }
  const { values, faults } = readValues(api, served, resource, at);
  const isSent = ({ key }: Keyed) =>
    [resource.attributes, resource.relationships].some((sent) => getOwn(sent, key) !== undefined);

  const parent = under.at(-1);
  const link = parent && parentLink(served, parent.type);
  if (parent && link) {
    const sent = getOwn(values, link.name) as IdentifierObject | null | undefined;
    if (sent === undefined) setOwn(values, link.name, parent);
    else if (sent?.type !== parent.type || sent.id !== parent.id) {
      const detail = `must be ${parent.type} ${parent.id}, as in the URL`;
      faults.push(fault(409, detail, [...at, 'relationships', link.key]));
    }
  }
  rejectAny([...faults, ...completeValues(served, values, (to) => to === link || isSent(to), at)]);
  rejectAny(checkRecord(served, toRecord(served, id, values, {}), at));
  const place = { ...placeOf({ served, id, under }), ...(lid !== undefined && { lid }) };
  return { kind: 'create', ...place, values, ...(meta && { resourceMeta: meta }) };
}

export function readUpdate(api: Api, target: Target, resource: ResourceObject, at: Path): Write {
  const { served, id, lid } = target;
  requireType(served, resource, at);
  const member = id === undefined ? 'lid' : 'id';
  if (resource[member] !== (id ?? lid)) {
    const place = resource[member] === undefined ? at : [...at, member];
    reject(fault(409, `The ${member} must be "${id ?? lid}", as the target's is.`, place));
  }
  const { values, faults } = readValues(api, served, resource, at);
  rejectAny(faults);
  const check = (current: object) => {
    if (current == null) refuse('check() takes the row as it is now. Answer 404 if there is none.');
    try {
      rejectAny(checkRecord(served, toRecord(served, id, values, current as Source), at));
    } catch (error) {
      return toRefusal(error);
    }
  };
  const { meta } = resource;
  return { kind: 'update', ...placeOf(target), values, check, ...(meta && { resourceMeta: meta }) };
}

export function readMembers(
  api: Api,
  target: Target & Required<Pick<Route, 'relationship'>>,
  kind: 'addMembers' | 'removeMembers' | 'replaceMembers',
  data: RelationshipObject['data'],
  at: Path,
): Write {
  const { field, name, key } = target.relationship;
  if (field.readOnly) reject(fault(403, `"${key}" is read-only.`, at));
  if (field.kind === 'one' && kind !== 'replaceMembers') {
    reject(fault(403, `"${key}" is a to-one, which can only be replaced.`, at));
  }
  rejectAny(checkLinkage(api, field, data, at));
  if (kind === 'replaceMembers') {
    rejectAny(field.check(data).map(({ message }) => fault(422, message, at)));
  }
  return { kind, ...placeOf(target), relationship: name, members: toList(data).map(toIdentifier) };
}

/** The to-one that a nested route fills: the declared `parent`, else the only one that fits. */
export function parentLink(served: ServedType, parentType: string) {
  const fitting = served.relationships.filter(
    ({ field }) => field.kind === 'one' && accepts(field, parentType),
  );
  const declared = fitting.find(({ name }) => name === served.model.parent);
  return declared ?? (fitting.length === 1 ? fitting[0] : undefined);
}

function requireType({ type }: ServedType, resource: ResourceObject, at: Path): void {
  if (resource.type === type) return;
  reject(fault(409, `The type must be "${type}", as the target's is.`, [...at, 'type']));
}

/** What rules see: the new values over the current ones, with `nameId` as a record has it. */
function toRecord(served: ServedType, id: string | undefined, values: Values, current: Source) {
  const record: Values = { type: served.type, id };
  for (const keyed of served.byKey.values()) {
    const { name } = keyed;
    const from = Object.hasOwn(values, name) ? values : current;
    if (!isRelationship(keyed)) {
      setOwn(record, name, readRow(from, name));
      continue;
    }
    const members = toList(readLinkage(from, keyed.field)).map((member) =>
      typeof member === 'object'
        ? (member as Source)
        : { type: keyed.field.types[0], id: `${member}` },
    );
    const isList = keyed.field.kind === 'many';
    setOwn(record, name, isList ? members : (members[0] ?? null));
    record[`${name}Id`] ??= isList ? members.map((member) => member.id) : (members[0]?.id ?? null);
  }
  return record;
}
