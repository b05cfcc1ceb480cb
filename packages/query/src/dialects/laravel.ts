import { getOwn } from '@jsonapi-live/document';
import { conditionsOf } from '../bracket-filter';
import type { RequestContext } from '../context';
import type { QueryDescription } from '../description';
import type { Dialect, Params, WireCondition } from '../dialect';
import { type Operator, takesList } from '../filter';
import { toNames } from '../names';
import { refuseQuery } from '../operands';
import { commonPageInfo, searchOf } from '../page-info';
import { pathToId, refuseCondition, trimmedTextsOf } from './conditions';
import { type DialectOptions, generic } from './generic';
import { refuseSharedMembers } from './known-fields';
import { toCursorPaging } from './paging';

/** What a Laravel app has named for itself. */
export interface LaravelOptions extends DialectOptions {
  /** The app's filters by wire path and operator, such as `{ views: { gt: 'minViews' } }`. */
  filters?: Readonly<Record<string, Partial<Record<Operator, string>>>>;
  /** The app's paginator: `PagePagination` (the default) or `CursorPagination`. */
  paging?: 'number' | 'cursor';
  /** The keys under `page`, if the paginator renames them. */
  pageKeys?: { number?: string; size?: string };
}

/** The dialect of Laravel JSON:API. */
export function laravel(options: LaravelOptions = {}): Dialect {
  const { arrays = 'brackets', filters, pageKeys, paging, routeCase = 'kebab' } = options;
  const doubted = new Set<string>();
  return {
    ...generic({ ...options, arrays, routeCase, paging: undefined }),
    query: includingFromMembers,
    filter(filter, type, context) {
      const conditions = conditionsOf(filter);
      const members = conditions.filter((each) => !nameOf(each, filters));
      refuseSharedMembers({ op: 'and', members }, type, context);
      for (const list of members.filter(isListOfValues).map(({ path }) => path.join('.'))) {
        if (doubted.has(`${type} ${list}`)) continue;
        doubted.add(`${type} ${list}`);
        context?.warn(
          `A Where takes only the first of a list. If the filter on "${list}" is a WhereIn, name it under "in" in the "filters" option.`,
        );
      }
      return conditions.map((each) => writeCondition(each, filters));
    },
    // A `Where` hands the text to the database, and SQLite compares it with what Eloquent stored.
    date: (date, { op }) =>
      op
        ? date
            .toJSON()
            .replace('T', ' ')
            .replace(/(\.000)?Z/, '')
        : date.toJSON(),
    pageInfo(document, url) {
      // The count of a countable relationship takes no notice of filters.
      if (!/(^|&)filter/.test(`${searchOf(url)}`)) return {};
      return { total: commonPageInfo({ meta: { ...document.meta, count: null } }, url).total };
    },
    page(page) {
      const { number, size, ...others } = toCursorPaging('number', page);
      const hasCursor = paging === 'cursor' || (others.after ?? others.before) !== undefined;
      if (hasCursor && (number ?? others.offset) !== undefined) {
        refuseQuery('A page of a cursor paginator has no number or offset.');
      }
      const { number: numberKey = 'number', size: sizeKey = hasCursor ? 'limit' : 'size' } =
        pageKeys ?? {};
      // An app that forces paging requires the number, even of the first page.
      const first = hasCursor || size === undefined ? undefined : 1;
      return {
        page: {
          ...others,
          [numberKey]: number ?? others[numberKey] ?? first,
          [sizeKey]: size ?? others[sizeKey],
        },
      };
    },
  };
}

/** At a relationship's endpoint the specification starts paths from its owner, and Laravel does not. */
function includingFromMembers(
  query: QueryDescription,
  type: string | undefined,
  { operation, address, field }: RequestContext,
) {
  const name = address?.relationship;
  // Where the members have a relationship of the same name, a path is valid as it is.
  if (name === undefined || (type !== undefined && field(type, name))) return query;
  const paths = toNames(query.include);
  if (operation === 'read' && `${paths}` === name) {
    refuseQuery(
      `This server cannot include just "${name}" at its endpoint. Load the relationship.`,
    );
  }
  const include = paths.map((path) =>
    `${path}.`.startsWith(`${name}.`) ? path.slice(name.length + 1) : path,
  );
  return { ...query, include };
}

function nameOf({ op, path }: WireCondition, filters: LaravelOptions['filters']) {
  return getOwn(filters, path.join('.'))?.[op];
}

/** Whether a condition has several values for a filter that, unlike those on ids, may take just one. */
function isListOfValues(condition: WireCondition): boolean {
  return (
    condition.op === 'in' && condition.values.length > 1 && pathToId(condition).at(-1) !== 'id'
  );
}

function writeCondition(condition: WireCondition, filters: LaravelOptions['filters']): Params {
  const { op } = condition;
  const named = nameOf(condition, filters);
  if (!named && op !== 'eq' && op !== 'in') {
    refuseCondition(condition, 'name the app\'s filter for it in the "filters" option');
  }
  const keys = named ? [named] : pathToId(condition);
  const texts = trimmedTextsOf(condition);
  const isList = takesList(op) || keys.at(-1) === 'id';
  return { [`filter[${keys.join('][')}]`]: isList ? texts : texts[0] };
}
