import { type Identifier, isPlain, refuse, setOwn } from '@jsonapi-live/document';
import {
  encodeValue,
  idOf,
  isRow,
  memberType,
  readLinkage,
  readRow,
  type ServedType,
  type Source,
  toIdentifier,
  toMembers,
  typeOf,
} from '@jsonapi-live/server';
import type { Database, MemberMap, Stored } from './database';

/** A row as `serialize` reads it. Its values are the stored ones, and must not be changed. */
export function toRow(stored: Stored): Source & Identifier {
  const { type, id, served, attributes } = stored;
  const row = { type, id };
  for (const [name, value] of attributes) setOwn(row, name, value);
  for (const { name, field } of served.relationships) {
    const identifiers = [...(stored.members.get(name) ?? [])].map(([{ type, id }, meta]) =>
      meta ? { type, id, meta } : { type, id },
    );
    setOwn(row, name, field.kind === 'many' ? identifiers : (identifiers[0] ?? null));
  }
  return row;
}

/** A copy that shares no plain data or date, so that a test and the server cannot change each other's. */
export function copy<T>(value: T, depth = 0): T {
  if (depth > 1000) refuse('A value refers to itself, or is nested too deeply.');
  if (value instanceof Date) return new Date(value) as T;
  if (Array.isArray(value)) return value.map((each) => copy(each, depth + 1)) as T;
  if (!isPlain(value)) return value;
  return Object.fromEntries(
    Object.entries(value).map(([key, each]) => [key, copy(each, depth + 1)]),
  ) as T;
}

/**
 * Adds rows and the rows nested in them, or updates those whose id exists. Rules are not checked:
 * a real server may hold data that they would refuse.
 */
export function putRows(
  database: Database,
  roots: Iterable<[Source, ServedType]>,
): Map<Source, Stored> {
  const rows = withNestedRows(database, roots);
  const stored = new Map<Source, Stored>();
  const insert = (row: Source, served: ServedType, id?: string) => {
    const target = database.insert(served, id);
    for (const { name, field } of served.attributes) database.set(target, name, field.initial());
    stored.set(row, target);
  };
  // Given ids first, so that none of them is also handed out.
  for (const [row, served] of rows) {
    if (row.id === undefined) continue;
    const id = idOf(row, served.type);
    const known = database.find(served.type, id);
    if (known) stored.set(row, known);
    else insert(row, served, id);
  }
  for (const [row, served] of rows) if (row.id === undefined) insert(row, served);

  for (const [row, target] of stored) putAttributes(database, row, target);
  // Where the two sides of a relationship disagree, the to-one wins, as a foreign key would.
  for (const kind of ['many', 'one']) {
    for (const [row, owner] of stored) {
      for (const { field } of owner.served.relationships) {
        const value = field.kind === kind ? readLinkage(row, field) : undefined;
        if (value === undefined) continue;
        const members: MemberMap = new Map();
        for (const member of toMembers(value, field, owner.type)) {
          const nested = stored.get(member as Source);
          if (nested) {
            members.set(nested, undefined);
            continue;
          }
          const { type, id, meta } = toIdentifier(member, memberType(member, field, owner.type));
          const target =
            database.find(type, id) ??
            refuse(
              `The ${field.name} of ${owner.type} ${owner.id} names ${type} ${id}, which the server does not have. Add it too.`,
            );
          members.set(target, copy(meta));
        }
        database.replace(owner, field, members);
      }
    }
  }
  return stored;
}

function withNestedRows(database: Database, roots: Iterable<[Source, ServedType]>) {
  const rows = new Map(roots);
  // A map's iterator also visits what is added on the way, and each row once.
  for (const [row, served] of rows) {
    if (row == null) refuse(`A row of "${served.type}" is ${row}. Give an object.`);
    for (const { field } of served.relationships) {
      for (const member of toMembers(readLinkage(row, field), field, served.type)) {
        const target = typeOf(database.api, memberType(member, field, served.type));
        if (isRow(member, target)) rows.set(member, target);
      }
    }
  }
  return rows;
}

function putAttributes(database: Database, row: Source, target: Stored): void {
  const { type, id, served } = target;
  const { fields } = served.model;
  for (const name of Object.keys(row)) {
    const isKnown = name === 'id' || name === 'type' || fields.has(name.replace(/Id$/, ''));
    if (!isKnown && !fields.has(name)) refuse(`"${type}" has no field "${name}".`);
  }
  for (const { name, field } of served.attributes) {
    const value = readRow(row, name);
    if (value === undefined && !Object.hasOwn(row, name)) continue;
    encodeValue(field, value, type, id);
    database.set(target, name, copy(field.cast(value)));
  }
}
