import { hrefOf, isObject, type JsonApiDocument } from '@jsonapi-live/document';
import { conditionsOf } from '../bracket-filter';
import type { RequestContext } from '../context';
import type { QueryDescription } from '../description';
import type { Dialect, Params, Scalar, WireCondition } from '../dialect';
import { parseSort, toNames } from '../names';
import { refuseQuery } from '../operands';
import { searchOf, toCount } from '../page-info';
import { boundsOf, refuseCondition, textsOf, wordFor } from './conditions';
import { graphitiExtent } from './extents';
import { type DialectOptions, generic } from './generic';
import { withExactTime, writeDate } from './graphiti-dates';
import { fieldsAlong, kindByName, withKnownKinds } from './known-fields';
import { type CountingOptions, nextByCounting, toCursorPaging, withPage } from './paging';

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

/** How a Graphiti server is asked. */
export interface GraphitiOptions extends DialectOptions, CountingOptions {
  /** Compares text with `eql`, since the server's `eq` ignores case. */
  exactText?: boolean;
}

/** The dialect of Graphiti, for Ruby. */
export function graphiti(options: GraphitiOptions = {}): Dialect {
  const { pageSize = 20, totals, exactText } = options;
  return {
    ...generic(options),
    query(query, type, context) {
      refuseIgnoredSort(query, type, context);
      return query;
    },
    filter: (filter, type, context) =>
      conditionsOf(withKnownKinds(filter, type, context, kindByName))
        .flatMap((condition) => (condition.op === 'between' ? boundsOf(condition) : condition))
        .flatMap((condition) => withExactTime(condition, type, context))
        .map((condition) => writeCondition(condition, exactText && isText(condition))),
    date: writeDate,
    page: (page) => ({
      page: toCursorPaging('number', page),
      stats: totals ? { total: 'count' } : null,
    }),
    // One to spare, or the page would be full and seem to have another after it.
    several: (id) => ({ filter: { id }, page: { size: id.length + 1 } }),
    next(document, url) {
      const search = searchOf(url);
      if (search.has('page[before]')) return;
      if (search.has('page[after]')) return nextByCursor(document, url, pageSize);
      return nextByCounting(document, url, { total: totalOf(document), pageSize });
    },
    pageInfo: (document) => ({ total: totalOf(document) }),
    fieldOf({ meta }) {
      // The pointer of such an error names a field of the linked record, not of the saved one.
      if (isObject(meta?.relationship)) return `${meta.relationship.name}`;
    },
    unlinked: (identifier) => ({ ...identifier, method: 'disassociate' }),
    extent: graphitiExtent,
    keyCase: 'snake',
  };
}

/** The server's own links leave the cursor out, and so lead back to the start of the list. */
function nextByCursor({ data, links }: JsonApiDocument, url: string, pageSize: number) {
  const search = searchOf(url);
  const linked = searchOf(hrefOf(links, 'first') ?? '');
  const size = toCount(search.get('page[size]'), linked.get('page[size]')) ?? pageSize;
  if (!Array.isArray(data) || !data.length || data.length < size) return;
  const number = toCount(search.get('page[number]')) ?? 1;
  const cursor = data.at(-1)?.meta?.cursor;
  // A page number counts from the cursor, but the cursors in such a page leave it out of account.
  return typeof cursor === 'string' && number === 1
    ? withPage(url, { after: cursor })
    : withPage(url, { number: number + 1 });
}

/** A dotted sort only orders the members of an included to-many, and one by an association is skipped. */
function refuseIgnoredSort(
  { sort, include }: QueryDescription,
  type: string | undefined,
  context: RequestContext,
): void {
  for (const [, name] of parseSort(sort)) {
    const path = name.split('.');
    const owner = path.slice(0, -1).join('.');
    const kinds = fieldsAlong(path, type, context).map((field) => field?.kind);
    const isIncluded = toNames(include).some((each) => `${each}.`.startsWith(`${owner}.`));
    const isAttribute = (kinds.at(-1) ?? 'attribute') === 'attribute';
    if (!isAttribute || (owner && (!isIncluded || kinds.at(-2) === 'one'))) {
      refuseQuery(
        `This server would ignore the sort by "${name}". Use a sortable attribute, or local().`,
      );
    }
  }
}

function totalOf({ meta }: JsonApiDocument): number | undefined {
  const total = isObject(meta?.stats) ? meta.stats.total : undefined;
  return isObject(total) ? toCount(total.count) : undefined;
}

/** Only a string attribute has `eql`, and only a value with letters of its own has need of it. */
function isText({ path, kinds, values }: WireCondition): boolean {
  const otherKinds = /^(true|false|\d{4}-\d\d-\d\dT.*|\w{8}(-\w{4}){3}-\w{12})$/;
  const hasLetters = (value: Scalar) => /\p{L}/u.test(`${value}`) && !otherKinds.test(`${value}`);
  const isKey = kinds[0] === 'one' || /(^|_)id$/.test(`${path}`);
  return !isKey && values.some((value) => typeof value === 'string' && hasLetters(value));
}

function writeCondition(condition: WireCondition, isExact?: boolean): Params {
  const { path, kinds } = condition;
  if (path.length > 1 || kinds[0] === 'many') {
    refuseCondition(condition, 'the server would filter what is included, not what is read');
  }
  const operator = wordFor(condition, OPERATORS).replace(/eq$/, isExact ? 'eql' : 'eq');
  // Double braces keep a comma, but cannot span lines or hold other braces.
  const misread = /^(null)?$|\{\{|\}\}|^(?=.*,).*[{}\n]/s;
  const value = textsOf(condition, misread, 'the server has no escape for that value')
    .map((text) => (text.includes(',') ? `{{${text}}}` : text))
    .join();
  if (/\[.*\]/s.test(value)) refuseCondition(condition, 'the server reads [...] as JSON');
  return { [`filter[${path[0]}${kinds[0] === 'one' ? '_id' : ''}][${operator}]`]: value };
}
