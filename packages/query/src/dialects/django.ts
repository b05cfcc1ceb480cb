import { conditionsOf } from '../bracket-filter';
import type { Dialect, Params, WireCondition } from '../dialect';
import { takesList } from '../filter';
import { commaList } from '../params';
import { toSelector, trimmedTextsOf, wordFor } from './conditions';
import { type DialectOptions, generic, type PagingOptions } from './generic';
import { hasPageLinks } from './paging';
import { refuseNarrowed, refuseNarrowing } from './related';

const LOOKUPS = {
  eq: '',
  gt: '.gt',
  gte: '.gte',
  lt: '.lt',
  lte: '.lte',
  in: '.in',
  between: '.range',
  startsWith: '.startswith',
  contains: '.contains',
  endsWith: '.endswith',
  isNull: '.isnull',
};

/** How a Django project is set up. */
export interface DjangoOptions extends DialectOptions, PagingOptions {
  /**
   * Whether its `related` links lead to list views, which filter and sort, or to `retrieve_related`.
   * By default an answer is taken to be a list view's if it is paginated.
   */
  relatedViews?: boolean;
}

/** The dialect of Django REST framework JSON:API, with its `DjangoFilterBackend`. */
export function django(options: DjangoOptions = {}): Dialect {
  const { trailingSlash = true, paging = 'number', relatedViews } = options;
  const base = generic({ ...options, trailingSlash, paging }) as Required<Dialect>;
  return {
    ...base,
    route(parts, address, locale) {
      const path = base.route(parts, address, locale);
      // The router adds the slash, and a `RelationshipView` is not under the router.
      return address.relationship ? path.replace(/\/$/, '') : path;
    },
    query(query, _, context) {
      if (relatedViews === false || context.address?.relationship) refuseNarrowing(query, context);
      // Before 7.0, a fieldset also hides the other fields from the write itself.
      const isWrite = context.operation === 'create' || context.operation === 'update';
      return isWrite ? { ...query, fields: undefined } : query;
    },
    filter: (filter) => conditionsOf(filter).map(writeCondition),
    extent(_, origin) {
      const { via, document } = origin;
      if (via !== 'related' || relatedViews !== undefined) return;
      // `retrieve_related` never paginates.
      if (!document.meta?.pagination && !hasPageLinks(document)) refuseNarrowed(origin);
    },
    several: (id) => ({ filter: { id }, page: { size: id.length } }),
    // A `RelationshipView` can neither set a to-one that is empty nor empty one.
    hasEndpoint: ({ kind }) => (kind === 'one' ? false : undefined),
    keyCase: 'snake',
  };
}

function writeCondition(condition: WireCondition): Params {
  const { op, path } = condition;
  // The server skips a filter whose name it cannot match, rather than refusing it.
  const name = `filter[${toSelector(condition, path)}${wordFor(condition, LOOKUPS)}]`;
  const texts = trimmedTextsOf(condition);
  return takesList(op) ? Object.fromEntries(commaList(name, texts)) : { [name]: texts[0] };
}
