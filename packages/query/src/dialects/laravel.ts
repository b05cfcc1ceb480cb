import { getOwn } from '@jsonapi-live/document';
import { conditionsOf } from '../bracket-filter';
import type { Dialect, Params, WireCondition } from '../dialect';
import { type Operator, takesList } from '../filter';
import { pathToId, refuseCondition, trimmedTextsOf } from './conditions';
import { type DialectOptions, generic, withKebabRelationships } from './generic';
import { toCursorPaging } from './paging';

/** What a Laravel app has named for itself. */
export interface LaravelOptions extends DialectOptions {
  /** The app's filters by wire path and operator, such as `{ views: { gt: 'minViews' } }`. */
  filters?: Readonly<Record<string, Partial<Record<Operator, string>>>>;
  /** The keys under `page`, if the paginator renames them. */
  pageKeys?: { number?: string; size?: string };
}

/** The dialect of Laravel JSON:API. */
export function laravel(options: LaravelOptions = {}): Dialect {
  const { arrays = 'brackets', filters, pageKeys } = options;
  return {
    ...withKebabRelationships(generic({ ...options, arrays })),
    filter: (filter) => conditionsOf(filter).map((each) => writeCondition(each, filters)),
    page(page) {
      const { number, size, ...others } = toCursorPaging('number', page, 'limit');
      const { number: numberKey = 'number', size: sizeKey = 'size' } = pageKeys ?? {};
      return {
        page: {
          ...others,
          [numberKey]: number ?? others[numberKey],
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
