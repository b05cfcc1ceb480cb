import { isObject, type JsonApiDocument } from '@jsonapi-live/document';
import { conditionsOf } from '../bracket-filter';
import type { Dialect, Params, WireCondition } from '../dialect';
import { toCount } from '../page-info';
import { boundsOf, refuseCondition, textsOf, wordFor } from './conditions';
import { graphitiExtent } from './extents';
import { type DialectOptions, generic } from './generic';
import { type CountingOptions, nextByCounting, toCursorPaging } from './paging';

const OPERATORS = {
  eq: 'eq',
  in: 'eq',
  ne: 'not_eq',
  notIn: 'not_eq',
  gt: 'gt',
  gte: 'gte',
  lt: 'lt',
  lte: 'lte',
  startsWith: 'prefix',
  contains: 'match',
  endsWith: 'suffix',
};

/** The dialect of Graphiti, for Ruby. */
export function graphiti(options: DialectOptions & CountingOptions = {}): Dialect {
  const { pageSize = 20, totals } = options;
  return {
    ...generic(options),
    filter: (filter) =>
      conditionsOf(filter)
        .flatMap((condition) => (condition.op === 'between' ? boundsOf(condition) : condition))
        .map(writeCondition),
    page: (page) => ({
      page: toCursorPaging('number', page),
      stats: totals ? { total: 'count' } : null,
    }),
    // One to spare, or the page would be full and seem to have another after it.
    several: (id) => ({ filter: { id }, page: { size: id.length + 1 } }),
    next: (document, url) => nextByCounting(document, url, { total: totalOf(document), pageSize }),
    pageInfo: (document) => ({ total: totalOf(document) }),
    unlinked: (identifier) => ({ ...identifier, method: 'disassociate' }),
    extent: graphitiExtent,
    keyCase: 'snake',
  };
}

function totalOf({ meta }: JsonApiDocument): number | undefined {
  const total = isObject(meta?.stats) ? meta.stats.total : undefined;
  return isObject(total) ? toCount(total.count) : undefined;
}

function writeCondition(condition: WireCondition): Params {
  const { path, kinds } = condition;
  if (path.length > 1 || kinds[0] === 'many') {
    refuseCondition(condition, 'the server would filter what is included, not what is read');
  }
  const operator = wordFor(condition, OPERATORS);
  // Double braces keep a comma, but cannot span lines or hold other braces.
  const misread = /^(null)?$|\{\{|\}\}|^(?=.*,).*[{}\n]/s;
  const value = textsOf(condition, misread, 'the server has no escape for that value')
    .map((text) => (text.includes(',') ? `{{${text}}}` : text))
    .join();
  if (/\[.*\]/s.test(value)) refuseCondition(condition, 'the server reads [...] as JSON');
  return { [`filter[${path[0]}${kinds[0] === 'one' ? '_id' : ''}][${operator}]`]: value };
}
