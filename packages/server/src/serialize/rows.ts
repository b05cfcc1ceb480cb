import { getOwn, type Identifier, isObject, type Meta, refuse, toId } from '@jsonapi-live/document';
import type { RelationshipModel } from '@jsonapi-live/schema';
import { accepts, type ServedType } from '../api';

/** A plain row, a class instance or a store's record. */
export type Source = Record<string, unknown>;

/** The part of a record's `$` that is read here, so that this entry point loads no store. */
interface RecordState {
  get(name: string): unknown;
  relationship(name: string): { linkage: string; identifiers: readonly Source[] };
}

/** A record's `$`, or `undefined` for a row. */
export function stateOf(row: Source): RecordState | undefined {
  const state = row.$ as Partial<RecordState> | undefined;
  return typeof state?.relationship === 'function' ? (state as RecordState) : undefined;
}

/** A row's field. Getters of a class count; what every object inherits does not. */
export function readRow(row: Source, name: string): unknown {
  return name in Object.prototype ? getOwn(row, name) : row[name];
}

/** What a row holds for a relationship, under its name or as `nameId`. `undefined` is unknown. */
export function readLinkage(row: Source, field: RelationshipModel): unknown {
  const state = stateOf(row);
  if (state) {
    const { linkage, identifiers } = state.relationship(field.name);
    // Part of a list, written as linkage, would claim to be all of it.
    if (linkage === 'unknown' || (linkage === 'partial' && field.kind === 'many')) return;
    return field.kind === 'many' ? identifiers : (identifiers[0] ?? null);
  }
  const value = readRow(row, field.name);
  return value === undefined ? row[`${field.name}Id`] : value;
}

/** The members of a relationship as a list, refusing a value of the wrong cardinality. */
export function toMembers(value: unknown, field: RelationshipModel, owner: string): unknown[] {
  if (value == null) return [];
  if (Array.isArray(value) !== (field.kind === 'many')) {
    refuse(`${owner}.${field.name} must ${field.kind === 'many' ? '' : 'not '}be a list.`);
  }
  return Array.isArray(value) ? value : [value];
}

/** The type of a relationship's member: the only one it can have, else the one it states. */
export function memberType(member: unknown, field: RelationshipModel, owner: string): string {
  if (field.types.length === 1) return field.types[0] as string;
  const type = isObject(member) ? member.type : undefined;
  if (typeof type === 'string' && accepts(field, type)) return type;
  const types = field.types.length ? `: ${field.types.join(' or ')}` : '';
  return refuse(`Each member of ${owner}.${field.name} needs a "type"${types}.`);
}

/** The id of a row, or an id itself, as a string. */
export function idOf(member: unknown, type: string): string {
  const id = typeof member === 'object' ? (member as Source | null)?.id : member;
  if (typeof id === 'string') return id;
  if (id == null) refuse(`A resource of type "${type}" has no id. Give it one, or save it first.`);
  return typeof id === 'bigint' ? `${id}` : toId(id);
}

/** Whether a member is a row with fields, rather than an id or an identifier. */
export function isRow(member: unknown, served: ServedType | undefined): member is Source {
  if (!served || !isObject(member)) return false;
  if (stateOf(member)) return true;
  // An identifier has these members too, so they cannot tell.
  const holds = ({ name }: { name: string }) =>
    name !== 'type' && name !== 'meta' && readRow(member, name) !== undefined;
  return (
    served.attributes.some(holds) ||
    served.relationships.some(({ field }) => readLinkage(member, field) !== undefined)
  );
}

/** A member as an identifier. Only an identifier's own `meta` belongs to the edge. */
export function toIdentifier(member: unknown, type: string, served?: ServedType): Identifier {
  const id = idOf(member, type);
  const meta = typeof member === 'object' ? (member as Source).meta : undefined;
  return isObject(meta) && !isRow(member, served) ? { type, id, meta: meta as Meta } : { type, id };
}
