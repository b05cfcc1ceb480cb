import { getOwn } from '@jsonapi-live/document';
import { conditionsOf } from '../bracket-filter';
import type { Dialect, Params, WireCondition } from '../dialect';
import { type Operator, takesList } from '../filter';
import { refuseQuery } from '../operands';
import { pathToId, refuseCondition, trimmedTextsOf } from './conditions';
import { type DialectOptions, generic, withKebabPaths } from './generic';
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
  const { arrays = 'brackets', filters, pageKeys, paging } = options;
  return {
    ...withKebabPaths(generic({ ...options, arrays, paging: undefined })),
    filter: (filter) => conditionsOf(filter).map((each) => writeCondition(each, filters)),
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

function writeCondition(condition: WireCondition, filters: LaravelOptions['filters']): Params {
  const { op, path } = condition;
  const named = getOwn(filters, path.join('.'))?.[op];
  if (!named && op !== 'eq' && op !== 'in') {
    refuseCondition(condition, 'name the app\'s filter for it in the "filters" option');
  }
  const keys = named ? [named] : pathToId(condition);
  const texts = trimmedTextsOf(condition);
  const isList = takesList(op) || keys.at(-1) === 'id';
  return { [`filter[${keys.join('][')}]`]: isList ? texts : texts[0] };
}
