import type { Dialect, Params, Scalar, WireCondition, WireFilter } from '../dialect';
import { takesList } from '../filter';
import { refuseQuery } from '../operands';
import { searchOf, toCount } from '../page-info';
import { toSegment } from '../router';
import { pathToId, withoutNot, wordFor } from './conditions';
import { drupalExtent } from './extents';
import { type DialectOptions, generic } from './generic';
import { toPaging } from './paging';
import { withAskedRevision } from './revisions';

const MAX_PAGE_SIZE = 50;

const OPERATORS = {
  eq: '=',
  ne: '<>',
  gt: '>',
  gte: '>=',
  lt: '<',
  lte: '<=',
  in: 'IN',
  notIn: 'NOT IN',
  between: 'BETWEEN',
  notBetween: 'NOT BETWEEN',
  startsWith: 'STARTS_WITH',
  contains: 'CONTAINS',
  endsWith: 'ENDS_WITH',
};

/** How a Drupal site is set up. */
export interface DrupalOptions extends Omit<DialectOptions, 'arrays'> {
  /** The wire keys of its timestamp fields: `created`, `changed` and `revision_timestamp` by default. */
  timestamps?: readonly string[];
}

/** The dialect of Drupal's JSON:API module. */
export function drupal(options: DrupalOptions = {}): Dialect {
  const { timestamps = ['created', 'changed', 'revision_timestamp'] } = options;
  return {
    ...(!options.localeIn && { root: prefixLanguage }),
    path: (type) => type.replace('--', '/'),
    ...generic({ ...options, arrays: 'brackets' }),
    filter: (filter) => writeFilter(filter, timestamps),
    page(page) {
      if (Number(page.number) > 1 && Number(page.size ?? page.limit) > MAX_PAGE_SIZE) {
        refuseQuery(`Drupal's pages hold at most ${MAX_PAGE_SIZE}. Use a smaller size.`);
      }
      return { page: toPaging('offset', page) };
    },
    pageInfo: (_, url) => ({
      pageSize: Math.min(toCount(searchOf(url).get('page[limit]')) ?? Infinity, MAX_PAGE_SIZE),
    }),
    extent: drupalExtent,
    readUrl: withAskedRevision,
    writeUrl: withoutRevision,
    isFetchable: (id) => id !== 'virtual' && id !== 'missing',
  };
}

/** The language goes between the site and the API's own prefix: `/site/fr/jsonapi`. */
function prefixLanguage(root: string, locale: string | undefined): string {
  if (!locale) return root;
  const steps = root.split('/');
  const hasPrefix = !/^((\w+:)?\/\/[^/]*)?$/.test(root);
  steps.splice(hasPrefix ? -1 : steps.length, 0, toSegment(locale));
  return steps.join('/');
}

/** A `self` link names the revision that was read, and the server refuses a write that names one. */
function withoutRevision(self: string): string {
  const url = new URL(self);
  url.searchParams.delete('resourceVersion');
  return url.href;
}

function writeFilter(filter: WireFilter, timestamps: readonly string[]): Params[] {
  const params: Params[] = [];
  const add = (node: WireFilter, memberOf?: string) => {
    const label = `${'members' in node ? 'g' : 'c'}${params.length + 1}`;
    if ('members' in node) {
      params.push({
        [`filter[${label}][group]`]: { conjunction: node.op.toUpperCase(), memberOf },
      });
      for (const member of node.members) add(member, label);
    } else {
      const condition = writeCondition(node, timestamps);
      params.push({ [`filter[${label}][condition]`]: { ...condition, memberOf } });
    }
  };
  const root = withoutNot(filter);
  for (const node of root.op === 'and' ? root.members : [root]) add(node);
  return params;
}

function writeCondition(condition: WireCondition, timestamps: readonly string[]): Params {
  const path = pathToId(condition).join('.');
  if (condition.op === 'isNull') {
    return { path, operator: condition.values[0] ? 'IS NULL' : 'IS NOT NULL' };
  }
  const operator = wordFor(condition, OPERATORS);
  const isTimestamp = timestamps.includes(condition.path.at(-1) as string);
  const values = condition.values.map((value) => toStored(value, isTimestamp));
  return { path, operator, value: takesList(condition.op) ? values : values[0] };
}

/** A filter's value is compared with the column, where booleans and timestamps are integers. */
function toStored(value: Scalar, isTimestamp: boolean): Scalar {
  if (typeof value === 'boolean') return +value;
  const time =
    isTimestamp && /^\d{4}-\d\d-\d\d/.test(`${value}`) ? Date.parse(`${value}`) : Number.NaN;
  return Number.isNaN(time) ? value : Math.floor(time / 1000);
}
