import { isObject, toList } from '@jsonapi-live/document';
import { either, type Literal, MAX_DEPTH, type Members, objectOf, type Value } from './api';
import type { JsonSchema } from './json-schema';
import type { Node } from './references';

/** The most members that one attribute is written with, and that are read to find them. */
const MAX_SIZE = 300;
const MAX_WORK = 5000;

const STRUCTURE = ['properties', 'required', 'items', 'prefixItems'];

/** Where a schema stands inside an attribute. */
interface Nesting {
  /** The schemas that it is nested in. */
  outer: readonly JsonSchema[];
  maxDepth: number;
  /** Counts the schemas that have been read for the attribute, and whether any lay too deep. */
  work: { done: number; hasMore: boolean };
}

/** The values of whole attributes, by the parts that give them their structure. */
const structures = new WeakMap<Node, { parts: Node[]; type: unknown; value: Value }[]>();

/** The properties of an object's schema. With no `nesting`, they are a resource's attributes. */
export function membersOf(schema: JsonSchema, nesting?: Nesting): Members {
  const required = new Set(schema.all('required').flat());
  const members: Members = new Map();
  for (const [key, property] of schema.entries('properties')) {
    const value = valueOfSchema(property, nesting);
    // Often only a create says what is required, and it has no word on what the server sets.
    const isServerSet = value.readOnly && !required.size;
    members.set(key, { ...value, optional: !required.has(key) && !isServerSet });
  }
  return members;
}

function valueOfSchema(schema: JsonSchema, nesting?: Nesting): Value {
  const values = schema.variants().flatMap((variant) =>
    valuesOfVariant(variant, nesting).map((value) => ({
      ...value,
      nullable: value.nullable || variant.is('nullable') || variant.is('x-nullable'),
      readOnly: variant.is('readOnly'),
      // Only a whole attribute can be write-only.
      writeOnly: !nesting && variant.is('writeOnly'),
    })),
  );
  return values.reduce<Value>(either, { kind: 'unknown' });
}

function valuesOfVariant(schema: JsonSchema, nesting?: Nesting): Value[] {
  if (nesting) nesting.work.done++;
  const types = typesOf(schema);
  const literals = schema.literals();
  if (!literals) return types.map((type) => valueOfType(type, schema, nesting));
  const values = literals.filter(isLiteral);
  const nullable = literals.includes(null) || types.includes('null');
  if (literals.some((value) => value && !isLiteral(value))) return [{ kind: 'json' }];
  return [values.length ? { kind: 'enum', values, nullable } : { kind: 'unknown', nullable }];
}

function typesOf(schema: JsonSchema): readonly unknown[] {
  const [first, ...rest] = schema.all('type').map(toList);
  // Bare `null` in YAML is not the string that the author meant.
  const names = (list: readonly unknown[]) => list.map((type) => type ?? 'null');
  if (!first) {
    return [
      schema.all('properties').length ? 'object' : schema.all('items').length ? 'array' : 'any',
    ];
  }
  const common = names(first).filter((type) => rest.every((list) => names(list).includes(type)));
  return common.length ? common : names(first);
}

function valueOfType(type: unknown, schema: JsonSchema, nesting?: Nesting): Value {
  if (type === 'null') return { kind: 'unknown', nullable: true };
  if (type === 'number' || type === 'integer' || type === 'boolean') return { kind: type };
  if (type === 'string') {
    const [format] = schema.all('format');
    return { kind: format === 'date-time' ? 'date' : format === 'date' ? 'dateOnly' : 'string' };
  }
  if (type !== 'array' && type !== 'object') return { kind: type === 'any' ? 'json' : 'unknown' };
  return nesting ? structureOf(type, schema, nesting) : boundedStructureOf(type, schema);
}

/**
 * An attribute's list or object, to the greatest depth at which it stays small. Schemas that refer
 * to each other would otherwise be written out along every path between them.
 */
function boundedStructureOf(type: 'array' | 'object', schema: JsonSchema): Value {
  const parts = [...schema.parts].filter((part) => STRUCTURE.some((keyword) => keyword in part));
  const known = (parts[0] && structures.get(parts[0])) || [];
  const isSame = (others: Node[]) =>
    others.length === parts.length && others.every((part, index) => part === parts[index]);
  const found = known.find((each) => each.type === type && isSame(each.parts));
  if (found) return found.value;
  let value: Value = { kind: 'json' };
  for (let maxDepth = 1; maxDepth <= MAX_DEPTH; maxDepth++) {
    const work = { done: 0, hasMore: false };
    const deeper = structureOf(type, schema, { outer: [], maxDepth, work });
    const isCut = maxDepth > 1 && (work.done > MAX_WORK || sizeOf(deeper) > MAX_SIZE);
    value = isCut ? { ...value, isCut } : deeper;
    if (isCut || !work.hasMore) break;
  }
  if (parts[0]) structures.set(parts[0], [...known, { parts, type, value }]);
  return value;
}

function sizeOf(value: Value): number {
  if (value.kind === 'array') return sizeOf(value.item);
  if (value.kind !== 'object') return 0;
  return [...value.members.values()].reduce((size, member) => size + 1 + sizeOf(member), 0);
}

function structureOf(type: 'array' | 'object', schema: JsonSchema, nesting: Nesting): Value {
  const { outer, maxDepth, work } = nesting;
  work.hasMore ||= outer.length >= maxDepth;
  if (outer.length >= maxDepth || work.done > MAX_WORK || isRecursive(schema, outer)) {
    return { kind: 'json' };
  }
  const nested = { ...nesting, outer: [...outer, schema] };
  if (type === 'array') {
    const isTuple = schema.all('prefixItems').length || schema.all('items').some(Array.isArray);
    const item: Value = isTuple ? { kind: 'json' } : valueOfSchema(schema.at('items'), nested);
    return { kind: 'array', item };
  }
  return objectOf(membersOf(schema, nested));
}

function isRecursive(schema: JsonSchema, outer: readonly JsonSchema[]): boolean {
  const structure = [...schema.parts].find((part) => isObject(part.properties ?? part.items));
  return !!structure && outer.some(({ parts }) => parts.has(structure));
}

function isLiteral(value: unknown): value is Literal {
  return typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value);
}
