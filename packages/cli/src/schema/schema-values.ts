import { isObject, toList } from '@jsonapi-live/document';
import { either, type Literal, MAX_DEPTH, type Members, objectOf, type Value } from './api';
import type { JsonSchema } from './json-schema';

/** The properties of an object's schema. `outer` holds the schemas that it is nested in. */
export function membersOf(schema: JsonSchema, outer: readonly JsonSchema[] = []): Members {
  const required = new Set(schema.all('required').flat());
  const members: Members = new Map();
  for (const [key, property] of schema.entries('properties')) {
    const value = valueOfSchema(property, outer);
    // Often only a create says what is required, and it has no word on what the server sets.
    const isServerSet = value.readOnly && !required.size;
    members.set(key, { ...value, optional: !required.has(key) && !isServerSet });
  }
  return members;
}

function valueOfSchema(schema: JsonSchema, outer: readonly JsonSchema[]): Value {
  const values = schema.variants().flatMap((variant) =>
    valuesOfVariant(variant, outer).map((value) => ({
      ...value,
      nullable: value.nullable || variant.is('nullable') || variant.is('x-nullable'),
      readOnly: variant.is('readOnly'),
      // Only a whole attribute can be write-only.
      writeOnly: !outer.length && variant.is('writeOnly'),
    })),
  );
  return values.reduce<Value>(either, { kind: 'unknown' });
}

function valuesOfVariant(schema: JsonSchema, outer: readonly JsonSchema[]): Value[] {
  const types = typesOf(schema);
  const literals = schema.literals();
  if (!literals) return types.map((type) => valueOfType(type, schema, outer));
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

function valueOfType(type: unknown, schema: JsonSchema, outer: readonly JsonSchema[]): Value {
  if (type === 'null') return { kind: 'unknown', nullable: true };
  if (type === 'number' || type === 'integer' || type === 'boolean') return { kind: type };
  if (type === 'string') {
    const [format] = schema.all('format');
    return { kind: format === 'date-time' ? 'date' : format === 'date' ? 'dateOnly' : 'string' };
  }
  if (type !== 'array' && type !== 'object') return { kind: type === 'any' ? 'json' : 'unknown' };
  if (outer.length >= MAX_DEPTH || isRecursive(schema, outer)) return { kind: 'json' };
  const nested = [...outer, schema];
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
