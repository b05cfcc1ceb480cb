import type { Dialect, WireCondition, WireFilter } from '../dialect';
import { takesList } from '../filter';
import { commonPageInfo } from '../page-info';
import { toKey } from '../wire-keys';
import { pathToId, textsOf, toSelector, withoutNot, wordFor } from './conditions';
import { elideExtent } from './extents';
import { type DialectOptions, generic } from './generic';
import { type CountingOptions, nextByCounting, toCursorPaging } from './paging';

const COMPARISONS = {
  eq: '==',
  ne: '!=',
  gt: '=gt=',
  gte: '=ge=',
  lt: '=lt=',
  lte: '=le=',
  in: '=in=',
  notIn: '=out=',
  between: '=between=',
  notBetween: '=notbetween=',
  startsWith: '==',
  contains: '==',
  endsWith: '==',
};

/** How an Elide server is asked. */
export interface ElideOptions extends DialectOptions, CountingOptions {
  /** Writes `filter[type]`, which nested routes need, and which also filters included resources. */
  typedFilters?: boolean;
}

/** The dialect of Elide, for Java, with its RSQL filters. */
export function elide(options: ElideOptions = {}): Dialect {
  const { pageSize = 500, totals, typedFilters } = options;
  return {
    ...generic(options),
    filter: (filter, type) => ({
      [typedFilters && type ? `filter[${toKey(type)}]` : 'filter']: write(withoutNot(filter)),
    }),
    extent: elideExtent,
    page(page) {
      // Either pair of words works, but not a mix of them.
      const words = toCursorPaging(page.offset === undefined ? 'number' : 'offset', page);
      return { page: totals ? { ...words, totals: '' } : words };
    },
    next(document, url) {
      const info = commonPageInfo(document, url);
      return nextByCounting(document, url, {
        total: info.total,
        pageSize: info.pageSize ?? pageSize,
      });
    },
  };
}

function write(filter: WireFilter): string {
  if (!('members' in filter)) return writeCondition(filter);
  const members = filter.members.map((each) =>
    'members' in each ? `(${write(each)})` : write(each),
  );
  return members.join(filter.op === 'and' ? ';' : ',');
}

function writeCondition(condition: WireCondition): string {
  const { op, path, kinds, values } = condition;
  if (op === 'isNull') {
    const test = kinds.at(-1) === 'many' ? 'isempty' : 'isnull';
    return `${toSelector(condition, path)}=${test}=${values[0]}`;
  }
  const comparison = wordFor(condition, COMPARISONS);
  const before = op === 'contains' || op === 'endsWith' ? '*' : '';
  const after = op === 'contains' || op === 'startsWith' ? '*' : '';
  // Quotes do not stop an asterisk at either end from being a wildcard, even in a list.
  const misread = before || after ? /^$|^\*|\*$/ : /^\*|\*$/;
  const texts = /^(==|!=|=in=|=out=)$/.test(comparison)
    ? textsOf(condition, misread, 'the server would read a wildcard')
    : values.map(String);
  const quoted = texts.map((text) => `'${before}${text.replace(/['\\]/g, '\\$&')}${after}'`).join();
  const operand = takesList(op) ? `(${quoted})` : quoted;
  return toSelector(condition, pathToId(condition)) + comparison + operand;
}
