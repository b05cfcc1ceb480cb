import { isObject } from '@jsonapi-live/document';
import type { JsonSchema } from './json-schema';
import { type References, toSubtypeRef } from './references';

/** The `attributes` and `relationships` of a resource's schema that declare any field. */
export function fieldsIn(schema: JsonSchema): JsonSchema[] {
  return [...schema.property('attributes'), ...schema.property('relationships')]
    .flatMap((fields) => fields.variants())
    .filter((fields) => fields.entries('properties').size);
}

/** The types that the schema of a resource or an identifier allows. Empty if it does not say. */
export function typeNamesOf(schema: JsonSchema, references: References): string[] {
  const names = schema.variants().flatMap((variant) => {
    const mapped = discriminated(variant, references);
    if (mapped.length) return mapped;
    const type = variant.entries('properties').get('type');
    return type?.variants().flatMap((each) => each.literals() ?? hinted(each, variant)) ?? [];
  });
  return [...new Set(names)].filter((name): name is string => typeof name === 'string' && !!name);
}

/** The names under which a discriminator lists this schema. */
function discriminated({ parts }: JsonSchema, references: References): string[] {
  for (const part of parts) {
    const { propertyName, mapping } = isObject(part.discriminator)
      ? part.discriminator
      : ({} as Record<string, unknown>);
    if (propertyName !== 'type' || !isObject(mapping)) continue;
    const targets = Object.entries(mapping).map(([name, mapped]) => {
      const ref = toSubtypeRef(mapped);
      return { name, target: ref && references.follow(part, ref) };
    });
    return targets
      .filter(({ target }) => isObject(target) && parts.has(target))
      .map(({ name }) => name);
  }
  return [];
}

function hinted(type: JsonSchema, owner: JsonSchema): unknown[] {
  const exact = type
    .all('pattern')
    .map((pattern) => /^\^([\w-]+)\$$/.exec(typeof pattern === 'string' ? pattern : '')?.[1]);
  const hints = [
    ...exact,
    ...type.all('default'),
    ...type.all('example'),
    ...type.all('examples').flat(),
    ...owner.all('example').map((example) => isObject(example) && example.type),
    ...type.all('description').map(quotedIn),
  ];
  return hints.filter(Boolean).slice(0, 1);
}

/** The one word that a description quotes, as in "Always `articles`", unless it is just an instance. */
function quotedIn(text: unknown): string | undefined {
  if (typeof text !== 'string' || /\b(e\.?g|example|such as|like)\b/i.test(text)) return;
  const words = [...text.matchAll(/([`"'])([\w-]+)\1/g)].map((match) => match[2]);
  const [word, ...others] = new Set(words.filter((each) => each !== 'type' && each !== 'id'));
  return others.length ? undefined : word;
}
