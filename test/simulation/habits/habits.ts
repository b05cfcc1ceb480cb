import type { Dialect } from 'jsonapi-live';
import { dotnet, drupal, elide, graphiti, jsonapiResources } from 'jsonapi-live/dialects';
import { targetOf } from './data';

export const PAGE_SIZE = 2;

/** One relationship that a response lists. `path` is the include that reached it, if one did. */
export interface Place {
  id: string;
  key: string;
  path?: string;
  params: URLSearchParams;
}

/** How one server departs from the specification. */
export interface Habits {
  dialect: Dialect;
  /** Every relationship has its linkage, included or not. */
  linksAll?: boolean;
  /** An included resource lists the resources that it was included from, and no others. */
  linksBack?: boolean;
  /** A PATCH adds to the lists that it names, and echoes only what it added. */
  echoesAdded?: boolean;
  /** The resources that the first user may not see. */
  hidden?: string[];
  /** `pinned` links name a revision, and `naming` ones name a to-one's target. */
  links?: 'none' | 'pinned' | 'naming';
  /** A relationship's endpoint gives its first page, with no sign of it. */
  cutsEndpoint?: boolean;
  /** Related resources come all at once. */
  isUnpaged?: boolean;
  /** The members that a response lists. */
  cut?(members: string[], place: Place): string[];
  /** Some parameters that cut the linkage at an include path, which may keep only `ids`. */
  narrow?(path: string, type: string, ids: string[]): Record<string, string>[];
}

/** Here every filter, in any syntax, is a list of the ids to keep. */
export function keep(members: string[], filter: string | null): string[] {
  return filter === null ? members : members.filter((id) => filter.includes(id));
}

function pageOf(members: string[], size: number, number = 1): string[] {
  return members.slice((number - 1) * size, number * size);
}

export const SERVERS: Record<string, Habits> = {
  'JSONAPI::Resources 0.10': {
    dialect: jsonapiResources({ paging: 'number' }),
    linksBack: true,
    cutsEndpoint: true,
  },
  'JSONAPI::Resources 0.9': {
    dialect: jsonapiResources({ paging: 'number' }),
    cut: (members, { path, params }) => keep(members, params.get(`filter[${path}.id]`)),
    narrow: (path, _, ids) => [{ [`filter[${path}.id]`]: `${ids}` }],
  },
  Graphiti: {
    dialect: graphiti({ pageSize: PAGE_SIZE }),
    echoesAdded: true,
    links: 'naming',
    cut(members, { id, key, path, params }) {
      const filter =
        params.get(`filter[${path}.id][eq]`) ?? params.get(`filter[${targetOf(id, key)}][id]`);
      return pageOf(keep(members, filter), Number(params.get(`page[${path}.size]`) ?? 100));
    },
    narrow: (path, type, ids) => [
      { [`filter[${path}.id][eq]`]: `${ids}` },
      { [`filter[${type}][id]`]: `${ids}` },
      { [`page[${path}.size]`]: '1' },
    ],
  },
  Drupal: {
    dialect: drupal(),
    linksAll: true,
    hidden: ['t2', 'p2'],
    links: 'pinned',
    isUnpaged: true,
  },
  JsonApiDotNetCore: {
    dialect: dotnet({ pageSize: PAGE_SIZE }),
    cut(members, { key, path, params }) {
      if (key === 'author') return members;
      const [size, number] = ['size', 'number'].map((name) => {
        const [scope, count] = params.get(`page[${name}]`)?.split(':') ?? [];
        return scope === path ? Number(count) : undefined;
      });
      return pageOf(keep(members, params.get(`filter[${path}]`)), size ?? PAGE_SIZE, number);
    },
    narrow: (path, _, ids) => [
      { [`filter[${path}]`]: `any(id,${ids.map((id) => `'${id}'`)})` },
      { 'page[size]': `${path}:1` },
      { 'page[size]': `${path}:9` },
      { 'page[number]': `${path}:2` },
    ],
  },
  Elide: {
    dialect: elide({ typedFilters: true }),
    linksAll: true,
    links: 'none',
    isUnpaged: true,
    cut: (members, { id, key, params }) =>
      keep(members, params.get(`filter[${targetOf(id, key)}]`)),
    narrow: (_, type, ids) => [{ [`filter[${type}]`]: `id=in=(${ids})` }],
  },
};
