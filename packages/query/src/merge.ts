import type { QueryDescription } from './description';
import { toNames } from './names';

/**
 * The fieldsets of some descriptions, united by type. A bare list goes under `type`, which is empty
 * while the type being read is not known.
 */
export function toFieldsets(type: string, ...all: QueryDescription['fields'][]) {
  const fieldsets = new Map<string, string[]>();
  for (const fields of all) {
    const byType = Array.isArray(fields) || typeof fields === 'string' ? { '': fields } : fields;
    for (const [key, names] of Object.entries(byType ?? {})) {
      if (names != null) fieldsets.set(key || type, toNames(fieldsets.get(key || type), names));
    }
  }
  return fieldsets;
}

/**
 * Adds `b` to `a`. Both filters must hold; includes and fields unite; `page` and `params` merge by
 * key; the sort, and any other member that `b` defines, replaces that of `a`.
 */
export function mergeQuery<Query extends QueryDescription>(a: Query, b: Query): Query {
  const defined = Object.entries(b).filter(([, value]) => value !== undefined);
  const merged: QueryDescription = { ...a, ...Object.fromEntries(defined) };
  if (a.filter && b.filter) merged.filter = { $and: [a.filter, b.filter] };
  if (a.include && b.include) merged.include = toNames(a.include, b.include);
  if (a.fields && b.fields) merged.fields = Object.fromEntries(toFieldsets('', a.fields, b.fields));
  if (a.page && b.page) merged.page = { ...a.page, ...b.page };
  if (a.params && b.params) merged.params = { ...a.params, ...b.params };
  return merged as Query;
}
