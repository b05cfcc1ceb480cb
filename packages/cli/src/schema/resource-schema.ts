import type { Api, Members, Relationship } from './api';
import { either } from './api';
import type { JsonSchema } from './json-schema';
import type { References } from './references';
import { membersOf } from './schema-values';
import { typeNamesOf } from './type-names';

/** Learns a type's fields from one schema of its resources. */
export function readResource(
  api: Api,
  type: string,
  schema: JsonSchema,
  references: References,
): void {
  api.type(type);
  for (const members of attributesOf(schema)) addAttributes(api, type, members);
  for (const [key, found] of relationshipsOf(schema, references)) {
    api.addRelationship(type, key, found);
  }
}

/** The attributes of a resource's schema, once for each choice that it offers. */
export function attributesOf(schema: JsonSchema): Members[] {
  return variantsOf(schema, 'attributes').map(
    (attributes) => new Map([...membersOf(attributes)].filter(isField)),
  );
}

/** The relationships of a resource's schema. A key repeats if several choices have it. */
export function relationshipsOf(schema: JsonSchema, references: References) {
  return variantsOf(schema, 'relationships')
    .flatMap((relationships) => [...relationships.entries('properties')].filter(isField))
    .map(([key, relationship]): [string, Relationship] => {
      const linkage = variantsOf(relationship, 'data');
      const lists = linkage.filter(
        (data) => data.all('type').flat().includes('array') || data.all('items').length,
      );
      const identifiers = [...linkage, ...lists.map((list) => list.at('items'))];
      const types = new Set(identifiers.flatMap((each) => typeNamesOf(each, references)));
      const isMany = linkage.length ? lists.length > 0 : undefined;
      return [key, { isMany, types, readOnly: relationship.is('readOnly') }];
    });
}

/** Whether the schema of a resource allows fields under `member` that it does not name. */
export function isOpen(schema: JsonSchema, member: 'attributes' | 'relationships'): boolean {
  return variantsOf(schema, member).some((fields) => {
    const others = fields.all('additionalProperties');
    if (others.length) return !others.includes(false);
    return !fields.all('properties').length;
  });
}

/** An update requires nothing and a response may be sparse, so one `required` anywhere decides. */
export function addAttributes(api: Api, type: string, found: Members): void {
  const known = api.type(type);
  known.attributes ??= new Map();
  for (const [key, value] of found) {
    const before = known.attributes.get(key) ?? value;
    known.attributes.set(key, {
      ...either(before, value),
      optional: before.optional && value.optional,
    });
  }
}

function variantsOf(schema: JsonSchema, key: string): JsonSchema[] {
  return schema.property(key).flatMap((each) => each.variants());
}

/** JsonApiDotNetCore lists this member of its extension among the fields, and requires it. */
function isField([key]: [string, unknown]): boolean {
  return key !== 'openapi:discriminator';
}
