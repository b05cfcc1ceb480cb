import { ensure } from '../maps';

// What samples and JSON Schemas both come down to, and how two accounts of one thing are merged.

export type Literal = string | number | boolean;

/** An attribute's value. `unknown` is the absence of evidence: it gives way to anything else. */
export type Value = Traits &
  (
    | {
        kind:
          | 'unknown'
          | 'json'
          | 'string'
          | 'number'
          | 'integer'
          | 'boolean'
          | 'date'
          | 'dateOnly';
      }
    | { kind: 'enum'; values: Literal[] }
    | { kind: 'array'; item: Value }
    | { kind: 'object'; members: Members }
  );

interface Traits {
  nullable?: boolean;
  optional?: boolean;
  readOnly?: boolean;
  writeOnly?: boolean;
  /** Its inner levels were left as free-form JSON, to keep the output small. */
  isCut?: boolean;
}

/** Values by wire key. */
export type Members = Map<string, Value>;

export interface Relationship {
  /** Unknown where there is no linkage to tell. */
  isMany?: boolean;
  types: Set<string>;
  readOnly?: boolean;
}

export interface ApiType {
  /** Unknown until some input shows attributes for the type. */
  attributes?: Members;
  relationships: Map<string, Relationship>;
  path?: string;
}

/** Objects deeper than this, or with more members, are left as free-form JSON. */
export const MAX_DEPTH = 4;
const MAX_MEMBERS = 64;

/** The types of an API, as they are discovered. */
export class Api {
  readonly types = new Map<string, ApiType>();
  readonly notes = new Set<string>();

  type(name: string): ApiType {
    return ensure(this.types, name, () => ({ relationships: new Map() }));
  }

  addRelationship(type: string, key: string, found: Relationship): void {
    const known = ensure(this.type(type).relationships, key, () => ({
      ...found,
      types: new Set(),
    }));
    known.isMany = known.isMany || (found.isMany ?? known.isMany);
    known.readOnly ||= found.readOnly;
    for (const target of found.types) {
      known.types.add(target);
      this.type(target);
    }
  }
}

/** An object with these members, unless its keys look like data rather than names. */
export function objectOf(members: Members): Value {
  const hasNames = [...members.keys()].every((key) => /^\p{L}[\p{L}\p{N}_-]{0,30}$/u.test(key));
  return hasNames && members.size <= MAX_MEMBERS ? { kind: 'object', members } : { kind: 'json' };
}

/** The narrowest value that covers both. */
export function either(a: Value, b: Value): Value {
  return {
    ...eitherKind(a, b),
    nullable: a.nullable || b.nullable,
    optional: a.optional || b.optional,
    readOnly: a.readOnly || b.readOnly,
    writeOnly: a.writeOnly || b.writeOnly,
    isCut: a.isCut || b.isCut,
  };
}

/** The members of two objects. One that either lacks is optional. */
export function eitherMembers(a: Members, b: Members): Members {
  const absent: Value = { kind: 'unknown', optional: true };
  const keys = [...new Set([...a.keys(), ...b.keys()])];
  return new Map(keys.map((key) => [key, either(a.get(key) ?? absent, b.get(key) ?? absent)]));
}

function eitherKind(a: Value, b: Value): Value {
  if (a.kind === 'unknown') return b;
  if (b.kind === 'unknown') return a;
  if (a.kind === 'array' && b.kind === 'array') return { ...a, item: either(a.item, b.item) };
  if (a.kind === 'object' && b.kind === 'object') {
    return a.members === b.members ? a : objectOf(eitherMembers(a.members, b.members));
  }
  if (a.kind === 'enum' && b.kind === 'enum') {
    return { kind: 'enum', values: [...new Set([...a.values, ...b.values])] };
  }
  if (a.kind === b.kind) return a;
  return { kind: familyOf(a) === familyOf(b) ? familyOf(a) : 'json' };
}

function familyOf(value: Value): 'string' | 'number' | 'boolean' | 'json' {
  const { kind } = value;
  if (kind === 'string' || kind === 'date' || kind === 'dateOnly') return 'string';
  if (kind === 'number' || kind === 'integer') return 'number';
  if (kind !== 'enum') return kind === 'boolean' ? kind : 'json';
  const families = ['string', 'number', 'boolean'] as const;
  return families.find((family) => value.values.every((item) => typeof item === family)) ?? 'json';
}
