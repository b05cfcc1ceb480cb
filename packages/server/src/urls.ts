import { refuse } from '@jsonapi-live/document';
import type { Api, ServedType } from './api';

/** Stands in for the origin while a path is taken apart. It is never requested or written. */
const NO_ORIGIN = 'http://origin.invalid';

/** Parses a URL or a bare path. */
export function toUrl(url: string): URL {
  try {
    return new URL(url, NO_ORIGIN);
  } catch {
    // Not quoted: it may hold a secret.
    return refuse('A "baseUrl" or "url" option is neither a URL nor a path.');
  }
}

/** The origin that links to the API have: its own, else the request's, else none. */
export function originOf(api: Api, requestUrl = ''): string {
  const origins = [api.options.baseUrl ?? '', requestUrl].map((url) => toUrl(url).origin);
  return origins.find((origin) => origin !== NO_ORIGIN) ?? '';
}

/** The API's root with no trailing slash, or `undefined` if it has none. */
export function rootOf(api: Api, requestUrl?: string): string | undefined {
  const { baseUrl } = api.options;
  if (baseUrl === undefined) return;
  return originOf(api, requestUrl) + toUrl(baseUrl).pathname.replace(/\/+$/, '');
}

/** A type's path below the root, with a leading slash. */
export function collectionPath({ segments }: ServedType): string {
  return segments.map((segment) => `/${toSegment(segment)}`).join('');
}

/** Text as one segment of a path. */
export function toSegment(text: string): string {
  try {
    return encodeURIComponent(text);
  } catch {
    return refuse(`${JSON.stringify(text)} is not whole Unicode text, so no URL can hold it.`);
  }
}

/** Whether an id can be a segment of a path. No escape keeps `.` and `..` from being resolved. */
export function isAddressable(id: string): boolean {
  return id !== '' && id !== '.' && id !== '..' && !/\p{Surrogate}/u.test(id);
}
