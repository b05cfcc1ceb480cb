import type { JsonApiDocument } from '@jsonapi-live/document';
import type { PageInfo } from './routes';

/** The first of some values that is a count, as a number or in digits. */
export function toCount(...values: unknown[]): number | undefined {
  const count = values.find((value) => typeof value !== 'object' && /^\d+$/.test(`${value}`));
  return count === undefined ? count : Number(count);
}

/** The parameters of a URL, which may be relative. */
export function searchOf(url: string): URLSearchParams {
  return new URLSearchParams(/\?[^#]*/.exec(url)?.[0]);
}

/** Reads totals under the names that most servers use, in `meta`, `meta.page` or `meta.pagination`. */
export function commonPageInfo({ meta }: JsonApiDocument, url: string): PageInfo {
  const members = [meta?.page, meta?.pagination, meta].flatMap((part) =>
    Object.entries(part ?? {}),
  );
  const named = (pattern: RegExp) =>
    members.filter(([key]) => pattern.test(key.replace(/[-_]/g, ''))).map(([, value]) => value);
  const search = searchOf(url);
  return {
    // Beside a total, a bare count is that of the page.
    total: toCount(...named(/^(total(count|records|items)?|recordcount)$/i), ...named(/^count$/)),
    pageCount: toCount(...named(/^((total)?pages|pagecount|lastpage)$/i)),
    pageSize: toCount(
      ...named(/^(limit|(page)?size|(items)?perpage)$/i),
      search.get('page[size]'),
      search.get('page[limit]'),
    ),
  };
}

/** A page of a walk, with its totals. */
interface Page extends PageInfo {
  url: string;
  meta?: JsonApiDocument['meta'];
}

/** Whether the server says that there is more after a walk that gave `count` resources. */
export function isCutShort({ url }: Page, { total = 0, pageSize, meta }: Page, count: number) {
  const search = searchOf(url);
  const number = toCount(search.get('page[number]'), 1) as number;
  const skipped = toCount(search.get('page[offset]')) ?? (number - 1) * (pageSize ?? total);
  // Nothing tells how many resources lie before a cursor.
  const isCounted = !/after|before|cursor/.test(`${[...search.keys()]}`);
  const more = /"(has.?(more|next)[\w-]*|next(.?(cursor|page|token))*)":(?!null|false|""|0)/i;
  return (isCounted && skipped + count < total) || more.test(JSON.stringify(meta));
}
