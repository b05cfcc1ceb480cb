import { getOwn } from '@jsonapi-live/document';
import type { PathParts } from '../dialect';
import { refuseQuery } from '../operands';
import { toSegment } from '../router';
import type { Address } from '../routes';

/**
 * Paths by type, or `'*'` for every other type: that of the collection, or of both it and one item.
 * They may hold `{id}`, `{type}` (the type's usual path), `{locale}`, and a parent's type for its id.
 */
export type PathTemplates = Readonly<
  Record<string, string | { collection?: string; item?: string }>
>;

/** The path of a collection or of one item, from its template if it has one. */
export function fillTemplate(
  templates: PathTemplates,
  parts: PathParts,
  { type, under = [] }: Address,
  locale: string | undefined,
): string {
  const entry = getOwn(templates, type) ?? templates['*'] ?? {};
  const { collection = '{type}', item } = typeof entry === 'string' ? { collection: entry } : entry;
  const itemTemplate = parts.id && item;
  let placesParents = !!itemTemplate;
  const path = (itemTemplate || collection).replace(/\{(.*?)\}/g, (placeholder, name: string) => {
    if (name === 'type') return parts.collection.slice(1);
    if (name === 'id' && parts.id) return parts.id.slice(1);
    placesParents ||= name !== 'locale';
    const value = name === 'locale' ? locale : under.find((parent) => parent.type === name)?.id;
    if (value !== undefined) return toSegment(value);
    return refuseQuery(`The path of "${type}" needs ${placeholder}. Give a locale or "under".`);
  });
  const trimmed = path.replace(/^\/|\/$/g, '');
  return `${placesParents ? '' : parts.parents}/${trimmed}${itemTemplate ? '' : parts.id}`;
}
