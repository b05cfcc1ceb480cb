import { isObject } from '@jsonapi-live/document';
import type { AttributeModel, Shape } from '@jsonapi-live/schema';

/** A JSON Schema of draft 2020-12, the dialect of OpenAPI 3.1. */
export type JsonSchema = Record<string, unknown>;

/** Which way a resource travels, and so which of its fields it can and must have. */
export type Use = 'response' | 'create' | 'update';

/** An object with these members and, unless it is open, no others. */
export function objectOf(
  properties: Record<string, JsonSchema>,
  required: readonly string[] = [],
  isOpen = true,
): JsonSchema {
  return {
    type: 'object',
    ...(required.length && { required }),
    properties,
    ...(!isOpen && { additionalProperties: false }),
  };
}

export function listOf(items: JsonSchema): JsonSchema {
  return { type: 'array', items };
}

/** One of some schemas. With none, nothing fits. */
export function anyOf(schemas: readonly JsonSchema[]): JsonSchema {
  return schemas.length > 1 ? { anyOf: schemas } : (schemas[0] ?? { not: {} });
}

/** Attributes, or the members of an object attribute, by wire key. */
export function describeMembers(
  all: Iterable<readonly [string, AttributeModel]>,
  use: Use,
  isWhole: boolean,
): JsonSchema {
  const members = [...all].filter(
    ([, { local, readOnly, writeOnly }]) => !local && !(use === 'response' ? writeOnly : readOnly),
  );
  const required = members
    .filter(([, member]) => isWhole && isRequired(member))
    .map(([key]) => key);
  const properties = members.map(([key, member]) => [key, describeAttribute(member, use)]);
  return objectOf(Object.fromEntries(properties), required, false);
}

function isRequired(attribute: AttributeModel): boolean {
  return !attribute.optional && !attribute.readOnly && attribute.initial() === undefined;
}

function describeAttribute(attribute: AttributeModel, use: Use): JsonSchema {
  let schema = describeShape(attribute.shape, use);
  if (attribute.decode(null).ok && Object.keys(schema).length) {
    const isSimple = typeof schema.type === 'string' && !schema.enum && !('const' in schema);
    schema = isSimple
      ? { ...schema, type: [schema.type, 'null'] }
      : anyOf([schema, { type: 'null' }]);
  }
  if (attribute.writeOnly) return { ...schema, writeOnly: true };
  return attribute.readOnly ? { ...schema, readOnly: true } : schema;
}

function describeShape({ kind, values, item, members, standard }: Shape, use: Use): JsonSchema {
  if (item) return listOf(describeAttribute(item, use));
  // An object is replaced whole, so even an update must send all of it.
  if (members) return describeMembers(members, use, true);
  if (values) {
    const isText = values.every((value) => typeof value === 'string');
    return { ...(isText && { type: 'string' }), enum: values };
  }
  if (kind === 'date') return { type: 'string', format: 'date-time' };
  if (kind === 'dateOnly') return { type: 'string', format: 'date' };
  return kind === 'json' || kind === 'custom' ? describeStandard(standard) : { type: kind };
}

/** What a validator says of itself through Standard JSON Schema. Otherwise any value fits. */
function describeStandard(standard: Shape['standard']): JsonSchema {
  type Describing = { jsonSchema?: { input(options: { target: string }): unknown } };
  try {
    const converter = (standard?.['~standard'] as Describing | undefined)?.jsonSchema;
    const described = converter?.input({ target: 'draft-2020-12' });
    // Its references would point into the document that it is embedded in.
    if (!isObject(described) || JSON.stringify(described).includes('"$ref"')) return {};
    const { $schema: _, ...schema } = described;
    return schema;
  } catch {
    // A converter throws for what JSON Schema cannot say.
    return {};
  }
}
