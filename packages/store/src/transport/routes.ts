import { DocumentError, ResponseError } from '@jsonapi-live/document';
import type { Entry } from '@jsonapi-live/graph';
import { coreOf } from '../kernel/core';
import type { RequestOptions } from '../kernel/options';
import { addressFor, toParents } from './urls';

// What the store learns of where resources live. A URL that it builds is a guess until one like it
// has answered, and a resource that was listed under a parent may live there or at the root.

/** Keeps the parents that some entries were read or created under. */
export function noteParents(entries: readonly Entry[], { under }: RequestOptions): void {
  const [first] = entries;
  if (!first || !under) return;
  const parents = toParents(coreOf(first), under);
  // A dialect's template may have no URL for the resource without its parents.
  const isNested = !builtUrl(first, { under: [] });
  for (const entry of entries) {
    entry.under = parents;
    entry.isNested ||= isNested;
  }
}

/** Takes note that a URL has answered for an entry, in case it is one that the store builds. */
export function noteRoute(entry: Entry, url: string): void {
  for (const under of [undefined, entry.under, []]) {
    if (!isSamePath(url, builtUrl(entry, { under }))) continue;
    entry.table.routedDepths.add(depthOf(entry, { under }));
    if (under) entry.isNested = under.length > 0;
    return;
  }
}

/** Whether a URL like the one that is built for an entry has ever answered. */
export function isRouted(entry: Entry, options: RequestOptions): boolean {
  return entry.table.routedDepths.has(depthOf(entry, options));
}

/** The options for a second try at the other place where an entry may live, if there is one. */
export function otherRoute(entry: Entry, options: RequestOptions): RequestOptions | undefined {
  if (!entry.under || options.under || entry.table.model.parent) return;
  const under = entry.isNested ? [] : entry.under;
  const url = builtUrl(entry, { under });
  if (url && url !== builtUrl(entry, {})) return { ...options, under };
}

/** Whether a server has no such route or resource, or keeps it from this user. */
export function isUnavailable(error: unknown): error is ResponseError {
  return error instanceof ResponseError && error.status > 402 && error.status < 406;
}

/** Whether a URL that the store chose to try is of no use: the server rejects it, or answers with no document. */
export function isDeadEnd(error: unknown): boolean {
  if (error instanceof DocumentError) return error.code !== 'limit';
  return error instanceof ResponseError && /^(40[03-6]|410|422|50[01])$/.test(`${error.status}`);
}

/**
 * Whether a link has all that the store's own URLs start from. One from behind a proxy may lack the
 * root's prefix, and any may lack its language or its parameters.
 */
export function keepsRoot(entry: Entry, link: string): boolean {
  const { router, options } = coreOf(entry);
  const base = entry.table.model.baseUrl ?? options.baseUrl;
  return pathOf(link).startsWith(`${pathOf(router.root)}/`) && !base?.includes('?');
}

/** The URL of an entry, unless the dialect cannot build one. */
export function builtUrl(entry: Entry, options: RequestOptions): string | undefined {
  try {
    return coreOf(entry).router.url(addressFor(entry, options));
  } catch {
    // A request that needs this URL builds it again, and fails with the reason.
  }
}

export function isSamePath(url: string, other: string | undefined): boolean {
  return pathOf(url) === pathOf(other);
}

function pathOf(url = ''): string {
  return url.replace(/^(\w+:)?\/\/[^/]*|\?.*/g, '');
}

function depthOf(entry: Entry, options: RequestOptions): number | undefined {
  return addressFor(entry, options).under?.length;
}
