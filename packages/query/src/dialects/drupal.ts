import type { Dialect, Params, Scalar, WireCondition, WireFilter } from '../dialect';
import { takesList } from '../filter';
import { refuseQuery } from '../operands';
import { searchOf, toCount } from '../page-info';
import { toSegment } from '../router';
import { pathToId, withoutNot, wordFor } from './conditions';
import { type DialectOptions, generic } from './generic';
import { toPaging } from './paging';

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

/** The dialect of Drupal's JSON:API module. */
export function drupal(options: Omit<DialectOptions, 'arrays'> = {}): Dialect {
  return {
    ...(!options.localeIn && { root: prefixLanguage }),
    path: (type) => type.replace('--', '/'),
    ...generic({ ...options, arrays: 'brackets' }),
    filter: writeFilter,
    page(page) {
      if (Number(page.number) > 1 && Number(page.size ?? page.limit) > MAX_PAGE_SIZE) {
        refuseQuery(`Drupal's pages hold at most ${MAX_PAGE_SIZE}. Use a smaller size.`);
      }
      return { page: toPaging('offset', page) };
    },
    pageInfo: (_, url) => ({
      pageSize: Math.min(toCount(searchOf(url).get('page[limit]')) ?? Infinity, MAX_PAGE_SIZE),
    }),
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

function writeFilter(filter: WireFilter): Params[] {
  const params: Params[] = [];
  const add = (node: WireFilter, memberOf?: string) => {
    const label = `${'members' in node ? 'g' : 'c'}${params.length + 1}`;
    if ('members' in node) {
      params.push({
        [`filter[${label}][group]`]: { conjunction: node.op.toUpperCase(), memberOf },
      });
      for (const member of node.members) add(member, label);
    } else params.push({ [`filter[${label}][condition]`]: { ...writeCondition(node), memberOf } });
  };
  const root = withoutNot(filter);
  for (const node of root.op === 'and' ? root.members : [root]) add(node);
  return params;
}

function writeCondition(condition: WireCondition): Params {
  const path = pathToId(condition).join('.');
  if (condition.op === 'isNull') {
    return { path, operator: condition.values[0] ? 'IS NULL' : 'IS NOT NULL' };
  }
  const operator = wordFor(condition, OPERATORS);
  // Booleans are stored as integers, which the text "true" does not equal.
  const values = condition.values.map((each): Scalar => (typeof each === 'boolean' ? +each : each));
  return { path, operator, value: takesList(condition.op) ? values : values[0] };
}
