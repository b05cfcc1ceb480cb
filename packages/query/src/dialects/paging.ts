import { hrefOf, type JsonApiDocument } from '@jsonapi-live/document';
import type { QueryDescription } from '../description';
import type { Params } from '../dialect';
import { refuseQuery } from '../operands';
import { pageWindow } from '../order';
import { commonPageInfo, searchOf, toCount } from '../page-info';

/** Whether a server counts pages or resources. */
export type Paging = 'number' | 'offset';

/** The options of a server that may give no link to the next page. */
export interface CountingOptions {
  /** The size of the server's pages when a request names none. */
  pageSize?: number;
  /** Asks for the total with every `page`, which costs the server a count. */
  totals?: boolean;
}

type Page = NonNullable<QueryDescription['page']>;

/** A page in one style's words, whichever it was given in. Keys of neither style pass through. */
export function toPaging(paging: Paging, page: Page): Page {
  const { size = page.limit, limit, number, offset, cursor, ...others } = page;
  if (cursor !== undefined) refuseQuery('This server has no cursors. Page by number or offset.');
  if (number !== undefined && offset !== undefined) {
    refuseQuery('A page has a number or an offset, not both.');
  }
  if ((paging === 'number' ? offset : number) === undefined) {
    return paging === 'number' ? { ...others, size, number } : { ...others, limit: size, offset };
  }
  const window = pageWindow({ size, number, offset });
  const before = window.offset && window.offset / window.limit;
  if (window.offset && (size === undefined || !Number.isInteger(before))) {
    refuseQuery(`This server pages by ${paging}. Give a size, and start at a multiple of it.`);
  }
  return paging === 'number'
    ? { ...others, size, number: before + 1 }
    : { ...others, limit: size, offset: window.offset };
}

/** A page for a server that also has cursors, which it takes as `page[after]`. */
export function toCursorPaging(paging: Paging, page: Page): Page {
  if (page.cursor === undefined) return toPaging(paging, page);
  const { size = page.limit, limit, cursor, ...others } = page;
  return { ...others, size, after: cursor };
}

/** Whether a response pages by links, so that the lack of a `next` is the end. */
export function hasPageLinks({ links }: JsonApiDocument): boolean {
  return ['next', 'first', 'last'].some((name) => links?.[name] !== undefined);
}

/** A URL with some keys of its `page` set, or removed by `undefined`. */
export function withPage(url: string, page: Page): string {
  const search = searchOf(url);
  for (const [key, value] of Object.entries(page)) {
    if (value === undefined) search.delete(`page[${key}]`);
    else search.set(`page[${key}]`, `${value}`);
  }
  search.sort();
  return `${url.replace(/[?#].*/, '')}?${`${search}`.replaceAll('+', '%20')}`;
}

/** The next page by its link, or where the server gives no links, by the totals that it does give. */
export function nextByTotal(
  paging: Paging,
  document: JsonApiDocument,
  url: string,
): string | Params | undefined {
  const { data, links } = document;
  const { total, pageCount, pageSize } = commonPageInfo(document, url);
  if (!Array.isArray(data) || (total ?? pageCount) === undefined) return hrefOf(links, 'next');
  const names = [...searchOf(url).keys()];
  if (names.some(isOtherPosition)) return hrefOf(links, 'next');
  const isFirst = !/page\[(number|offset)]/.test(`${names}`);
  // Only the first page is sure to be full, so only it shows a size that nothing names.
  const size = pageSize ?? (isFirst ? data.length : 0);
  const totals = { total: total ?? (pageCount as number) * size, pageSize: size };
  const next = nextByCounting(document, url, totals, paging);
  return typeof next === 'object'
    ? { ...next, page: toPaging(paging, { size, ...(next.page as Page) }) }
    : next;
}

/** Whether a parameter says where a page starts in words of the server's own, as in its `next` link. */
function isOtherPosition(name: string): boolean {
  return /^(page\[)?(page|\w*(cursor|token)|after|before|start|from|skip)]?$|^offset$/i.test(name);
}

/**
 * The next page of a server that may leave its links out. The total decides if it is known;
 * otherwise all there is to go by is whether this page is full.
 */
export function nextByCounting(
  document: JsonApiDocument,
  url: string,
  { total, pageSize }: { total: number | undefined; pageSize: number },
  paging?: Paging,
): string | Params | undefined {
  const { data, links } = document;
  const search = searchOf(url);
  const has = (key: string) => search.has(`page[${key}]`);
  const count = (key: string) => toCount(search.get(`page[${key}]`));
  if (hasPageLinks(document) || !Array.isArray(data) || has('after') || has('before')) {
    return hrefOf(links, 'next');
  }
  const size = count('size') ?? count('limit') ?? pageSize;
  const number = count('number') ?? 1;
  const end = (count('offset') ?? 0) + number * size;
  if (!size || (total === undefined ? data.length !== size : end >= total)) return;
  const isByOffset = paging ? paging === 'offset' : has('offset') || has('limit');
  return { page: isByOffset ? { offset: end } : { number: number + 1 } };
}
