import { attr, hasMany, hasOne, resource } from 'jsonapi-live';
import type { Target } from './target';

export type Kind = 'articles' | 'people' | 'comments' | 'tags';
export type Field = keyof typeof FIELDS;

/** The suite's fields. Each has a name of its own here, and `usual` is its name on most servers. */
export const FIELDS = {
  title: { of: 'articles', attribute: attr.string() },
  body: { of: 'articles', attribute: attr.string() },
  views: { of: 'articles', attribute: attr.number() },
  featured: { of: 'articles', attribute: attr.boolean() },
  publishedAt: { of: 'articles', attribute: attr.date() },
  author: { of: 'articles', to: 'people' },
  comments: { of: 'articles', to: 'comments', isMany: true, inverse: 'article' },
  tags: { of: 'articles', to: 'tags', isMany: true },
  firstName: { of: 'people', attribute: attr.string() },
  articles: { of: 'people', to: 'articles', isMany: true, inverse: 'author' },
  text: { of: 'comments', attribute: attr.string(), usual: 'body' },
  article: { of: 'comments', to: 'articles' },
  name: { of: 'tags', attribute: attr.string() },
  tagged: { of: 'tags', to: 'articles', isMany: true, inverse: 'tags', usual: 'articles' },
};

/** Ends a scenario that needs something which the target says its server does not have. */
export class Lacking extends Error {}

/** The model in one server's words. */
export function modelOf(target: Target) {
  const types = { articles: 'articles', people: 'people', comments: 'comments', tags: 'tags' };
  Object.assign(types, target.types);
  const has = (field: string) => target.fields?.[field] !== null;

  function nameOf(field: string): string {
    if (!has(field)) throw new Lacking(`${FIELDS[field].of} have no "${field}"`);
    return target.fields?.[field] ?? FIELDS[field]?.usual ?? field;
  }

  /** Renames each field in a path, a list of paths or a sort. */
  const path = (text: string) => text.replace(/\w+/g, nameOf);

  /** Renames the keys of a record's values, or of a filter with its groups. */
  function named(values) {
    if (Array.isArray(values)) return values.map(named);
    return Object.fromEntries(
      Object.entries(values).map(([key, value]) =>
        key.startsWith('$') ? [key, named(value)] : [path(key), value],
      ),
    );
  }

  function keyOf(field: string) {
    const { keyCase = target.options.dialect?.keyCase } = target.options;
    const name = nameOf(field);
    if (keyCase === 'pascal') return name.replace(/^./, (first) => first.toUpperCase());
    const joint = { snake: '_', kebab: '-' }[keyCase];
    return joint ? name.replace(/[A-Z]/g, (capital) => joint + capital.toLowerCase()) : name;
  }

  function define({ attribute, to, isMany, inverse }) {
    if (attribute) return attribute.nullable().optional();
    const options = inverse && has(inverse) ? { inverse: nameOf(inverse) } : {};
    return (isMany ? hasMany : hasOne)(types[to], options);
  }

  const resources = Object.entries(types).map(([kind, type]) => {
    const own = Object.entries(FIELDS).filter(([field, { of }]) => of === kind && has(field));
    return resource(
      type,
      Object.fromEntries(own.map(([key, each]) => [nameOf(key), define(each)])),
    );
  });
  const names = new Proxy({} as Record<Field, string>, {
    get: (_, field: string) => nameOf(field),
  });
  return { types, names, has, path, named, keyOf, resources };
}
