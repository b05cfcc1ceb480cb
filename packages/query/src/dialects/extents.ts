import { type RelationshipObject, toList } from '@jsonapi-live/document';
import type { ExtentPolicy, LinkageOrigin } from '../extent';
import { toCount } from '../page-info';
import { includePathsOf, isPrimary } from './include-paths';

// Where each server lists less than a whole relationship, with no sign of it in the linkage. In
// doubt a policy says `part`: that only delays a removal, while a false `whole` loses members.

const GRAPHITI_OPERATOR = /^((not_)?(eql?|prefix|suffix|match)|[gl]te?)$/;

/** A policy is asked about every relationship of a document, each time with the same parameters. */
const families = new WeakMap<URLSearchParams, Record<'filter' | 'page', string[][]>>();

/** JSONAPI::Resources: back-linkage and paged endpoints in 0.10, and filtered includes in 0.9. */
export const jsonapiResourcesExtent: ExtentPolicy = ({ data, links }, origin) => {
  const { via, params, key } = origin;
  if (via === 'related') return;
  const count = Array.isArray(data) ? data.length : 0;
  if (via === 'endpoint') {
    // The app sets the size of a page, so only a request that names one can tell a short page.
    const size = toCount(params.get('page[size]'), params.get('page[limit]')) ?? 1;
    return count >= size && !links?.first ? 'start' : undefined;
  }
  if (stepsOf(params, 'filter').some((steps) => steps.includes(key))) return 'part';
  if (!Array.isArray(data) || !count || includePathsOf(origin).length) return;
  // An included resource lists only the resources that it was included from. So does a primary one
  // that was included too, and a push does not say what was, but that needs members of its own type.
  const isSelfReferring = via === 'push' && data[0]?.type === origin.resource.type;
  if (params.get('include') || isSelfReferring || !isPrimary(origin)) return 'part';
};

/** Graphiti: a write echoes the members that it added, and an include can be filtered or paged. */
export const graphitiExtent: ExtentPolicy = (relationship, origin) => {
  const { via, params, key } = origin;
  if (via === 'related' || via === 'endpoint') return;
  // In `filter[tags.name][eq]` and `page[tags][size]`, a key or a type stands before the last name.
  const isNarrowed = [...stepsOf(params, 'filter'), ...stepsOf(params, 'page')].some((steps) => {
    const scope = steps.at(steps[1] && GRAPHITI_OPERATOR.test(`${steps.at(-1)}`) ? -3 : -2);
    return scope !== undefined && (scope === key || mayPointAt(scope, relationship, origin));
  });
  const isEcho =
    via === 'write' && Array.isArray(relationship.data) && !includePathsOf(origin).length;
  if (isNarrowed || isEcho) return 'part';
};

/** Drupal: a `related` link leaves out the members that the user may not see. */
export const drupalExtent: ExtentPolicy = (_, { via, document }) =>
  via === 'related' && document.meta?.omitted ? 'part' : undefined;

/** JsonApiDotNetCore: `filter[comments]`, `page[size]=comments:5` and `page[number]=comments:2`. */
export const dotnetExtent: ExtentPolicy = ({ data }, origin) => {
  const { via, params, key } = origin;
  if (!Array.isArray(data) || via === 'related' || via === 'endpoint') return;
  if (stepsOf(params, 'filter').some((steps) => steps.at(-1) === key)) return 'part';
  const [numbers, sizes] = [scopedCounts(params, 'number'), scopedCounts(params, 'size')];
  const endsHere = (path: string) => path.split('.').at(-1) === key;
  if ([...numbers].some(([path, number]) => endsHere(path) && number > 1)) return 'part';
  const own = [...sizes].filter(([path]) => endsHere(path));
  if (!own.length) return;
  // A size of 0 turns paging off.
  if (own.some(([, size]) => size && data.length >= size)) return 'start';
  // A path with no size of its own has the server's, which `isPartial` knows.
  const paths = includePathsOf(origin);
  if (paths.length && paths.every((path) => sizes.has(path))) return 'whole';
};

/** Elide: `filter[type]` filters every relationship that points at the type, included or not. */
export const elideExtent: ExtentPolicy = (relationship, origin) =>
  stepsOf(origin.params, 'filter').some(([type]) => type && mayPointAt(type, relationship, origin))
    ? 'part'
    : undefined;

/** The names in the brackets of each parameter of a family: `filter[a.b][c]` has a, b and c. */
function stepsOf(params: URLSearchParams, family: 'filter' | 'page'): string[][] {
  let known = families.get(params);
  if (!known) {
    const named = (start: string) =>
      [...params.keys()]
        .filter((name) => name.startsWith(start))
        .map((name) => name.slice(start.length).match(/[^[\].]+/g) ?? []);
    known = { filter: named('filter['), page: named('page[') };
    families.set(params, known);
  }
  return known[family];
}

/** The counts by path in a parameter such as `page[size]=10,comments:5`. */
function scopedCounts(params: URLSearchParams, name: string): Map<string, number> {
  const items = [...`${params.getAll(`page[${name}]`)}`.matchAll(/([^,\s]+):(\d+)/g)];
  return new Map(items.map(([, path, count]) => [`${path}`, Number(count)]));
}

/** Whether a relationship has members of a type, or could have had. */
function mayPointAt(type: string, { data }: RelationshipObject, { types }: LinkageOrigin): boolean {
  const known = [...types, ...toList(data).map((member) => member.type)];
  return !known.length || known.includes(type);
}
