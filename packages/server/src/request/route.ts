import type { Identifier } from '@jsonapi-live/document';
import type { RelationshipModel } from '@jsonapi-live/schema';
import { type Api, isRelationship, type Keyed, type ServedType } from '../api';
import { toUrl } from '../urls';
import { fault, reject } from './faults';

/** The place in the API that a URL names. */
export interface Route {
  served: ServedType;
  id?: string;
  /** The parents of a nested route, outermost first. */
  under: Identifier[];
  relationship?: Keyed<RelationshipModel>;
  /** The relationship's resources are meant, not its linkage. */
  isRelated?: boolean;
}

/** Finds the place for a path. The origin is not compared: a proxy may have changed it. */
export function findRoute(
  api: Api,
  pathname: string,
  isRead: boolean,
): Route | 'operations' | undefined {
  const root = segmentsOf(toUrl(api.options.baseUrl ?? '').pathname);
  const segments = segmentsOf(pathname);
  if (!startsWith(segments, root)) return;
  const rest = segments.slice(root.length);
  if (api.options.atomic && rest.length === 1 && rest[0] === 'operations') return 'operations';
  return descend(api, rest, [], isRead);
}

function descend(
  api: Api,
  path: string[],
  under: Identifier[],
  isRead: boolean,
): Route | undefined {
  if (under.length > api.limits.includeDepth) return;
  // The longest path wins: `blog/articles` is no id of a type at `blog`.
  const [served] = [...api.types.values()]
    .filter(({ segments }) => startsWith(path, segments))
    .sort((a, b) => b.segments.length - a.segments.length);
  if (!served) return;
  const [id, ...rest] = path.slice(served.segments.length);
  if (id === undefined || !rest.length) return { served, id, under };

  const isLinkage = rest.length === 2 && rest[0] === 'relationships';
  const keyed = isLinkage || rest.length === 1 ? served.byKey.get(rest.at(-1) ?? '') : undefined;
  const own =
    keyed && isRelationship(keyed)
      ? { served, id, under, relationship: keyed, isRelated: !isLinkage }
      : undefined;
  // `/people/1/articles` is read as related resources, and written as a nested collection.
  if (own && (isLinkage || isRead)) return own;
  return descend(api, rest, [...under, { type: served.type, id }], isRead) ?? own;
}

/** The methods that a route answers. */
export function methodsOf(route: Route | 'operations'): string[] {
  if (route === 'operations') return ['POST'];
  const { id, relationship, isRelated } = route;
  if (isRelated) return ['GET', 'HEAD'];
  if (id === undefined) return ['GET', 'HEAD', 'POST'];
  if (!relationship) return ['GET', 'HEAD', 'PATCH', 'DELETE'];
  return [
    'GET',
    'HEAD',
    'PATCH',
    ...(relationship.field.kind === 'many' ? ['POST', 'DELETE'] : []),
  ];
}

function segmentsOf(pathname: string): string[] {
  try {
    return pathname.split('/').filter(Boolean).map(decodeURIComponent);
  } catch {
    return reject(fault(400, 'The path holds a % that starts no UTF-8 escape. Write it as %25.'));
  }
}

function startsWith(path: readonly string[], start: readonly string[]): boolean {
  return start.every((segment, index) => path[index] === segment);
}
