import { type ErrorObject, isObject, toErrorObjects } from '@jsonapi-live/document';
import type { DateUse, DialectHost } from '../context';
import type { Dialect, WireCondition, WireFilter } from '../dialect';
import { takesList } from '../filter';
import { refuseQuery } from '../operands';
import { commonPageInfo, searchOf } from '../page-info';
import type { Address } from '../routes';
import { toKey } from '../wire-keys';
import { pathToId, textsOf, toSelector, withoutNot, wordFor } from './conditions';
import { toWhole } from './dates';
import { elideExtent } from './extents';
import { type DialectOptions, generic } from './generic';
import { crossesList, refuseSharedMembers, withKnownKinds } from './known-fields';
import { type CountingOptions, nextByCounting, toCursorPaging, withPage } from './paging';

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

const ENTITIES: Readonly<Record<string, string>> = {
  '&amp;': '&',
  '&lt;': '<',
  '&gt;': '>',
  '&quot;': '"',
  '&#34;': '"',
  '&#39;': "'",
};

/** How an Elide server is asked. */
export interface ElideOptions extends DialectOptions, CountingOptions {
  /** Always writes `filter[type]`, as for a nested route. It also filters included resources. */
  typedFilters?: boolean;
}

/** The dialect of Elide, for Java, with its RSQL filters. */
export function elide(options: ElideOptions = {}): Dialect {
  const { pageSize = 500, totals, typedFilters } = options;
  return {
    ...generic(options),
    filter(filter, type, context) {
      const known = withKnownKinds(filter, type, context);
      const tree = withoutNot(known, (each) => crossesList(each, type, context));
      refuseSharedMembers(tree, type, context);
      const isTyped = isNested(type, context?.address) || typedFilters;
      return { [isTyped && type ? `filter[${toKey(type)}]` : 'filter']: write(tree) };
    },
    date: writeDate,
    extent: elideExtent,
    page(page) {
      // Either pair of words works, but not a mix of them.
      const words = toCursorPaging(page.offset === undefined ? 'number' : 'offset', page);
      return { page: totals ? { ...words, totals: '' } : words };
    },
    next(document, url) {
      if (isObject(document.meta?.page) && 'endCursor' in document.meta.page) {
        return nextByCursor(document.meta.page, url);
      }
      const info = commonPageInfo(document, url);
      return nextByCounting(document, url, {
        total: info.total,
        pageSize: info.pageSize ?? pageSize,
      });
    },
    readErrors,
    hasEndpoint: () => true,
    // The `self` link of an included resource goes through the parent that it had then.
    staleLinks: true,
  };
}

/** Whether a read goes through a parent, where the server takes no notice of a plain `filter`. */
function isNested(type: string | undefined, address: Address | undefined): boolean {
  const name = address?.related ?? address?.relationship;
  const parents = [...(address?.under ?? []), ...(address && name ? [address] : [])];
  if (parents.length && type === undefined) {
    refuseQuery(`This server filters "${name}" by its type, which is not known. Declare it.`);
  }
  if (parents.some((parent) => parent.type === type)) {
    refuseQuery(`This server would apply a filter on ${type} to their parent too. Use local().`);
  }
  return parents.length > 0;
}

/**
 * A `java.util.Date` takes whole minutes and nothing else, and is shown in that form. The
 * `java.time` classes take that form too, and seconds, which they must not lose.
 */
function writeDate(date: Date, use: DateUse, store?: DialectHost): string {
  const field = use.type === undefined ? undefined : store?.field(use.type, use.key);
  const isInMinutes = /T\d\d:\d\dZ$/.test(`${field?.sample}`);
  return (isInMinutes ? toWhole(60_000, date, use) : date).toJSON().replace(':00.000Z', 'Z');
}

function nextByCursor({ hasNextPage, endCursor }: Record<string, unknown>, url: string) {
  const search = searchOf(url);
  const isBackward =
    search.has('page[last]') || (search.has('page[before]') && !search.has('page[after]'));
  if (!hasNextPage || isBackward || typeof endCursor !== 'string') return;
  // `first` names the size of the first page alone, and is refused beside a cursor.
  const size = search.get('page[first]') ?? search.get('page[size]') ?? undefined;
  return withPage(url, { after: endCursor, first: undefined, size });
}

/** A failed atomic request answers with a list of documents, one for each operation. */
function readErrors(body: unknown): ErrorObject[] | undefined {
  const errorsOf = (document: unknown) =>
    toErrorObjects(isObject(document) ? document.errors : undefined).map(withPlainDetail);
  const errors = Array.isArray(body)
    ? body.flatMap((document, at) =>
        errorsOf(document)
          // An error with no status says only that another operation failed.
          .filter(({ status }) => status)
          .map((error) => {
            const pointer = `/atomic:operations/${at}${error.source?.pointer ?? ''}`;
            return { ...error, source: { ...error.source, pointer } };
          }),
      )
    : errorsOf(body);
  return errors.length ? errors : undefined;
}

/** The server encodes each `detail` for HTML. */
function withPlainDetail(error: ErrorObject): ErrorObject {
  if (typeof error.detail !== 'string') return error;
  const detail = error.detail.replace(/&[#\w]+;/g, (entity) => ENTITIES[entity] ?? entity);
  return { ...error, detail };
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
