import { store } from './store';

export const SORTS = {
  '-publishedOn': 'Newest',
  publishedOn: 'Oldest',
  title: 'Title',
} as const;

export type Sort = keyof typeof SORTS;

/** Milliseconds without a keystroke before a search goes to the server. */
export const SEARCH_DELAY = 200;

/** The options of a query that catches up when the user, or the network, comes back. */
export const LIVE = { refetchOnFocus: true, refetchOnReconnect: true };

/** The options of a query whose result seldom changes. */
export const RARELY = { maxAge: 5 * 60_000, refetchOnReconnect: true };

export function searchArticles(search: string, sort: Sort) {
  return store
    .query('articles')
    .where({ title: { contains: search.trim() || undefined } })
    .sort(sort)
    .include('tags')
    .page({ size: 5 });
}

export const allPeople = store.query('people').sort('lastName');
export const allTags = store.query('tags').sort('name');
