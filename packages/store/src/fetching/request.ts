import type { Entry } from '@jsonapi-live/graph';
import type { Reply } from '@jsonapi-live/http';
import type { Linkage } from '../ingest/linkage';
import type { Core } from '../kernel/core';
import type { RequestOptions } from '../kernel/options';
import { hashOf, joinHeaders } from '../transport/headers';
import type { Result } from './results';

/** One request, as the store thinks of it. */
export interface ReadRequest {
  url: string;
  options: RequestOptions;
  /** The types asked for, where they are known. */
  types?: readonly string[];
  /** Whether the primary data have to be there, and the shape to give them. */
  expects?: 'one' | 'many';
  /** The entry that it is about, which `gc` keeps meanwhile. */
  subject?: Entry;
  linkage?: Linkage;
  /** It is a write of that entry, which only the API's own answer shows to be done. */
  isAction?: boolean;
  /** Writes the URL again, if the dialect wrote it without knowing one of its fields. */
  rewrite?: () => string;
  /** The pages that led here. */
  visited?: ReadonlyMap<string, number>;
}

/** What came of a request. A cached result has no reply. */
export interface Answer {
  core: Core;
  result: Result;
  reply?: Reply;
  /** The linkage to carry to the next page. */
  linkage?: Linkage;
}

/**
 * Names a read. It leaves out the API's root, which may differ between a server and its browser,
 * and holds only a hash of the headers, since results are dehydrated and stored.
 */
export function keyOf({ router }: Core, { url, options }: ReadRequest): string {
  const path = url.startsWith(router.root) ? url.slice(router.root.length) : url;
  const { headers } = options;
  return headers ? `${path} ${hashOf(Object.entries(joinHeaders(headers)).sort())}` : path;
}

/**
 * Whether an answer has shown that a read meant something else to the server, as when a name in
 * its filter turns out to be a relationship. It throws if the dialect now refuses the read.
 */
export function isMiswritten({ url, rewrite }: ReadRequest): boolean {
  return !!rewrite && rewrite() !== url;
}

export function rewritten({ rewrite, ...request }: ReadRequest): ReadRequest {
  return { ...request, url: rewrite?.() as string };
}
