import { type AnyRecord, NetworkError, ResponseError } from 'jsonapi-live';
import { type Article, store } from './store';

/** The fields of the form. */
export const LABELS = {
  title: 'Title',
  author: 'Author',
  publishedOn: 'Date',
  body: 'Text',
} as const;

export type FormField = keyof typeof LABELS;

const dates = new Intl.DateTimeFormat('en-GB', { dateStyle: 'medium', timeZone: 'UTC' });

export function formatDate(day: string): string {
  return dates.format(new Date(day));
}

export function summarize({ publishedOn, tags }: Article): string {
  return [formatDate(publishedOn), ...tags.map((tag) => tag.name)].join(' · ');
}

/** What to call a record, given itself or its identifier. */
export function nameOf({ type, id = '' }: Partial<Pick<AnyRecord, 'type' | 'id'>>): string {
  const name =
    (type === 'articles' && store.find(type, id)?.title) ||
    (type === 'people' && store.find(type, id)?.fullName) ||
    (type === 'tags' && store.find(type, id)?.name);
  return name || `${type}/${id}`;
}

/** One side of a conflict: text, or a relationship's identifier. */
export function formatValue(value: string | Parameters<typeof nameOf>[0] | null | undefined) {
  if (!value) return '(empty)';
  return typeof value === 'string' ? value : nameOf(value);
}

export function isNotFound(error: unknown): boolean {
  return error instanceof ResponseError && error.status === 404;
}

/** A failure in words for the user. The error's own message is for the developer. */
export function explain(error: unknown): string {
  if (error instanceof NetworkError) return 'The server cannot be reached.';
  if (error instanceof ResponseError) {
    const { detail, source } = error.errors[0] ?? {};
    const field = source?.pointer?.split('/').at(-1);
    return field ? `The ${field} ${detail}.` : `The server answered with ${error.status}.`;
  }
  return error instanceof Error ? error.message : String(error);
}
