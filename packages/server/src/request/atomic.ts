import type {
  IdentifierObject,
  Meta,
  Path,
  RelationshipObject,
  ResourceObject,
} from '@jsonapi-live/document';
import { type Api, isRelationship } from '../api';
import type { Write } from '../types';
import { fault, reject } from './faults';
import { findRoute } from './route';
import { placeOf, readCreate, readMembers, readUpdate, type Target } from './writes';

/** An operation that `validate` has accepted. */
export interface Operation {
  op: 'add' | 'update' | 'remove';
  ref?: IdentifierObject & { relationship?: string };
  href?: string;
  data?: RelationshipObject['data'];
  meta?: Meta;
}

/** Reads an operation as the write that a request of its own would be. */
export function readOperation(api: Api, operation: Operation, url: URL, at: Path): Write {
  const { op, data } = operation;
  const target = targetOf(api, operation, url, at);
  const { relationship } = target;
  const place = [...at, 'data'];
  if (relationship) {
    if (data === undefined) reject(fault(400, 'A change of a relationship needs "data".', at));
    const kind = op === 'update' ? 'replaceMembers' : (`${op}Members` as const);
    return readMembers(api, { ...target, relationship }, kind, data, place);
  }
  const isCollection = target.id === undefined && target.lid === undefined;
  if (isCollection !== (op === 'add')) {
    reject(
      fault(
        400,
        `"${op}" needs ${isCollection ? 'one resource' : 'a collection'} as its target.`,
        at,
      ),
    );
  }
  // Data that names something else means a forgotten `relationship`, not a wish to lose the target.
  const named = op === 'remove' ? target : op === 'add' && operation.ref;
  if (named && data && !isNamed(data, { type: target.served.type, ...named })) {
    const advice = 'To change its members, name a relationship.';
    reject(fault(409, `The data is not the resource that "${op}" targets. ${advice}`, place));
  }
  if (op === 'remove') return { kind: 'remove', ...placeOf(target) };
  if (!data || Array.isArray(data)) reject(fault(400, `"${op}" needs one resource.`, place));
  return (op === 'add' ? readCreate : readUpdate)(api, target, data as ResourceObject, place);
}

function isNamed(
  data: NonNullable<Operation['data']>,
  { type, id, lid }: IdentifierObject,
): boolean {
  const other = data as IdentifierObject;
  return other.type === type && (id === undefined ? other.lid === lid : other.id === id);
}

function targetOf(api: Api, { op, ref, href, data }: Operation, url: URL, at: Path): Target {
  if (href !== undefined) {
    const route = URL.canParse(href, url) && findRoute(api, new URL(href, url).pathname, false);
    if (route && route !== 'operations' && !route.isRelated) return route;
    return reject(fault(404, `Nothing can be written at "${href}".`, [...at, 'href']));
  }
  const { type, id, lid } = ref ?? (data as IdentifierObject);
  const place = [...at, ref ? 'ref' : 'data'];
  const served =
    api.types.get(type) ?? reject(fault(404, `There is no type "${type}".`, [...place, 'type']));
  if (ref?.relationship === undefined) {
    return op === 'add' ? { served, under: [] } : { served, id, lid, under: [] };
  }
  const relationship = served.byKey.get(ref.relationship);
  if (relationship && isRelationship(relationship))
    return { served, id, lid, under: [], relationship };
  const detail = `"${ref.relationship}" is no relationship of ${type}.`;
  return reject(fault(404, detail, [...place, 'relationship']));
}
