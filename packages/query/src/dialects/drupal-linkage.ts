import type { IdentifierObject } from '@jsonapi-live/document';
import type { LinkageUse, SavedRelationship } from '../dialect';

/** The root of a hierarchy is `virtual`, and a target that was deleted is `missing`. */
export function isPlaceholder(id: unknown): boolean {
  return id === 'virtual' || id === 'missing';
}

/**
 * Only a whole list in the resource is rid of a placeholder: beside an addition `virtual` stays,
 * and `missing` fails validation. Either may be there unannounced, after a term has lost its last
 * parent or a member was deleted.
 */
export function hasEndpoint({
  type,
  key,
  members,
  hasDeleted,
}: SavedRelationship): false | undefined {
  const isAtRoot = type.startsWith('taxonomy_term--') && key === 'parent' && !members.length;
  if (isAtRoot || hasDeleted || members.some(({ id }) => isPlaceholder(id))) return false;
}

/**
 * No placeholder can be linked, and only `virtual` unlinked. An `arity` names one occurrence of a
 * target: an endpoint needs it to tell repeats apart, a removal is of them all, and a resource refuses it.
 */
export function writeLinkage(identifiers: IdentifierObject[], use: LinkageUse): IdentifierObject[] {
  const seen = new Set<unknown>();
  const repeats = new Set(
    identifiers.map(({ id }) => id).filter((id) => seen.has(id) || !seen.add(id)),
  );
  const counts = new Map<unknown, number>();
  return identifiers.flatMap(({ meta: given, ...identifier }) => {
    const { id } = identifier;
    const arity = counts.get(id) ?? 0;
    counts.set(id, arity + 1);
    if (use === 'remove') return arity || id === 'missing' ? [] : identifier;
    if (isPlaceholder(id)) return [];
    const { arity: _, ...meta } = given ?? {};
    if (use !== 'resource' && repeats.has(id)) meta.arity = arity;
    return Object.keys(meta).length ? { ...identifier, meta } : identifier;
  });
}
