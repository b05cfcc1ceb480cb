import type { Links } from '@jsonapi-live/document';
import { pageWindow, type QueryDescription } from '@jsonapi-live/query';

/** Whether a key of `page` is one of the counts that pick a window of a list. */
export function isWindowKey(key: string): boolean {
  return ['size', 'number', 'offset', 'limit'].includes(key);
}

/** Links to the other pages of a list, paged in the same way as `page`. */
export function pageLinks(
  self: string,
  page: NonNullable<QueryDescription['page']>,
  count: number,
  total: number | undefined,
): Links {
  // A cursor says nothing of where the other pages start.
  if (!Object.keys(page).every(isWindowKey)) return {};
  const { offset, limit } = pageWindow(page);
  if (!limit || !Number.isFinite(limit)) return {};

  const [path, search] = self.split(/\?(.*)/s);
  const byOffset = page.offset !== undefined || (page.limit !== undefined && !page.number);
  const linkTo = (start: number) => {
    const params = new URLSearchParams(search);
    if (byOffset) params.set('page[offset]', `${start}`);
    else params.set('page[number]', `${start / limit + 1}`);
    params.set(page.limit === undefined ? 'page[size]' : 'page[limit]', `${limit}`);
    return `${path}?${params}`;
  };
  const hasNext = total === undefined ? count >= limit : offset + limit < total;
  return {
    first: linkTo(0),
    prev: offset ? linkTo(Math.max(0, offset - limit)) : null,
    next: hasNext ? linkTo(offset + limit) : null,
    last: total === undefined ? null : linkTo(Math.max(0, Math.ceil(total / limit) - 1) * limit),
  };
}
