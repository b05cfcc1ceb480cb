import { hrefOf, toList } from '@jsonapi-live/document';
import type { Registry, RelationshipModel } from '@jsonapi-live/schema';
import { bracketFilter } from './bracket-filter';
import type { DialectHost, Purpose, RequestContext } from './context';
import type { QueryDescription } from './description';
import type { Dialect, Params } from './dialect';
import { parseFilter } from './filter';
import { mergeQuery, toFieldsets } from './merge';
import { parseSort, toNames } from './names';
import { refuseQuery, toScalar } from './operands';
import { commonPageInfo } from './page-info';
import { addParams, distinctParams } from './params';
import type { Address, Router } from './routes';
import { toKey, toWireFilter, toWirePath } from './wire-keys';

interface RouterOptions {
  /** May be empty or relative. */
  baseUrl: string;
  registry: Registry;
  dialect?: Dialect;
  locale?: string;
  host?: DialectHost;
}

/** Encodes text as one step of a path. No encoding stops a URL parser from resolving dots. */
export function toSegment(text: string): string {
  if (/^\.{0,2}$/.test(text)) refuseQuery(`"${text}" cannot be an id or a name in a path.`);
  return encodeURIComponent(toScalar(text, 'A path'));
}

/** Encodes a path of several steps, each with a slash before it. */
function toPath(path: string): string {
  const steps = path.split('/').filter(Boolean);
  return steps.map((step) => `/${toSegment(step)}`).join('');
}

/** Makes the writer of one API's URLs. The same description gives the same URL, until `host` learns more. */
export function createRouter({
  baseUrl,
  registry,
  dialect = {},
  locale,
  host,
}: RouterOptions): Router {
  const contextOf = (purpose?: Partial<Purpose>): RequestContext => ({
    field: () => undefined,
    warn() {},
    operation: 'read',
    locale,
    ...host,
    ...purpose,
  });
  const rootOf = (base: string, context = contextOf()) => {
    const root = base.replace(/\/*(\?.*)?$/, '');
    return dialect.root?.(root, locale, context) ?? root;
  };
  const idOf = (type: string, id: string) => toSegment(dialect.id?.(id, type) ?? id);
  const collectionOf = (type: string) => {
    const path = registry.model(type).path ?? dialect.path?.(type);
    return path ? toPath(path) : `/${toSegment(type)}`;
  };

  /** The parameters of a query over some types, with includes that start from `owners`. */
  function toParams(
    types: readonly string[],
    context: RequestContext,
    asked: QueryDescription = {},
    owners = types,
  ) {
    const keyOf = (from: readonly string[], name: string) =>
      toWirePath(registry, from, name.split('.')).keys.join('.');
    const type = types[1] ? undefined : types[0];
    const query = dialect.query?.(asked, type, context) ?? asked;
    const tree = parseFilter(query.filter);
    const filter =
      tree && toWireFilter(registry, types, tree, (date, use) => dialect.date?.(date, use, host));
    const include = toNames(query.include).map((name) => keyOf(owners, name));
    const sort = parseSort(query.sort).map(([sign, name]) => sign + keyOf(types, name));
    const { page } = query;
    const all: (Params | undefined)[] = [
      filter &&
        distinctParams(
          toList(dialect.filter?.(filter, type, context) ?? bracketFilter(filter, !dialect.list)),
        ),
      include[0] ? (dialect.include?.(include) ?? { include: include.join() }) : {},
      { sort: sort.join() || null },
      page && (dialect.page?.(page) ?? { page }),
    ];
    for (const [owner, names] of toFieldsets(type ?? '', query.fields)) {
      if (!owner) refuseQuery('The type being read is not known. Give "fields" by type.');
      const keys = names.map((name) => keyOf([owner], name));
      all.push(dialect.fields?.(owner, keys) ?? { [`fields[${toKey(owner)}]`]: keys.join() });
    }
    return [...all, query.params];
  }

  function urlOf(
    address: Address,
    query?: QueryDescription,
    purpose?: Purpose,
    ids?: string,
  ): string {
    const { type, id, under = [], relationship, related = relationship, action } = address;
    const context = contextOf({ operation: action ? 'action' : 'read', ...purpose, address });
    const model = registry.model(type);
    const field = related
      ? (model.fields.get(related) as RelationshipModel | undefined)
      : undefined;
    const types = related ? (field?.types ?? []) : [type];
    const parts = {
      parents: under
        .map((each) => `${collectionOf(each.type)}/${idOf(each.type, each.id)}`)
        .join(''),
      collection: collectionOf(type),
      id: ids ?? (id === undefined ? '' : `/${idOf(type, id)}`),
      rest:
        (relationship ? '/relationships' : '') +
        (related === undefined ? '' : `/${toSegment(model.keyOf(related))}`) +
        toPath(action ?? ''),
    };
    const base = model.baseUrl ?? baseUrl;
    const path =
      dialect.route?.(parts, address, locale, context.operation) ?? Object.values(parts).join('');
    const url = rootOf(base, context) + path + base.replace(/[^?]*/, '');
    // On a relationship's own endpoint, include paths start from its owner.
    const params = toParams(types, context, query, relationship ? [type] : types);
    return addParams(url, [dialect.params?.(locale), ...params], dialect);
  }

  return {
    root: rootOf(baseUrl),
    url: urlOf,
    contextOf,
    extend: (url, type, query, purpose) =>
      addParams(url, toParams(type ? [type] : [], contextOf(purpose), query), dialect),
    several(type, ids, query = {}) {
      const { several = (id): QueryDescription => ({ filter: { id } }) } = dialect;
      try {
        if (several === 'path') {
          const list = ids.map((id) => idOf(type, id)).join();
          return list.includes('%2C') ? undefined : urlOf({ type }, query, undefined, `/${list}`);
        }
        return several ? urlOf({ type }, mergeQuery(query, several(ids))) : undefined;
      } catch {
        // Ids that no list can hold are read one by one, which also reports any other fault.
        return undefined;
      }
    },
    next(document, url) {
      const next = dialect.next ? dialect.next(document, url) : hrefOf(document.links, 'next');
      return typeof next === 'object' ? addParams(url, [next], dialect) : next;
    },
    pageInfo(document, url) {
      const info = { ...commonPageInfo(document, url), ...dialect.pageInfo?.(document, url) };
      if (info.total !== undefined && info.pageSize) {
        info.pageCount ??= Math.ceil(info.total / info.pageSize);
      }
      return info;
    },
  };
}
