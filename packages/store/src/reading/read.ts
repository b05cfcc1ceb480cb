import { DocumentError, isObject, type JsonApiDocument } from '@jsonapi-live/document';
import { describeRequest, type Reply } from '@jsonapi-live/http';
import { Core } from '../core';
import type { RequestOptions } from '../options';
import { changeStatus } from '../records/status';
import { absorb, type Contents, checkDocument } from '../sync';
import { joinHeaders } from './headers';
import { absorbLinkage, type Linkage } from './linkage';
import { DocumentResponse } from './response';
import type { Result } from './results';
import { share } from './sharing';

/** One request, as the store thinks of it. */
export interface Read {
  url: string;
  options: RequestOptions;
  /** The types asked for, where they are known. */
  types?: readonly string[];
  /** Whether the primary data have to be there, and be a list. */
  expects?: 'one' | 'many';
  linkage?: Linkage;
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

/** Sends a request, or finds its answer in flight or in the cache, and ingests what it brings. */
export async function read(core: Core, request: Read): Promise<DocumentResponse> {
  const { url, options, linkage } = request;
  const { method = 'GET', maxAge = 0, force, context, sync, signal } = options;
  const key = keyOf(core, request);
  const isPlainRead = /^get$/i.test(method) && sync !== false;
  const cached = isPlainRead && !force && !linkage && core.results.get(key);
  const start = (own?: AbortSignal) => exchange(core, request, key, isPlainRead, own);
  // Middleware may treat two calls differently by their context, so those are never identical.
  const answer: Answer =
    cached && core.results.isFresh(cached, maxAge)
      ? { core, result: cached }
      : await (isPlainRead && !context
          ? share(core, `${!!linkage}${key}`, url, signal, start)
          : start(signal));
  core.checkSession(answer.reply ? answer.result.stamp : Infinity);
  return new DocumentResponse(answer, request, (next) => read(core, next));
}

/** The response to a read, if the store has its result, however old. */
export function cachedResponse(core: Core, request: Read): DocumentResponse | undefined {
  const result = core.results.get(keyOf(core, request));
  return result && new DocumentResponse({ core, result }, request, (next) => read(core, next));
}

/**
 * Names a read. It leaves out the API's root, which may differ between a server and its browser,
 * and holds only a hash of the headers, since results are dehydrated and stored.
 */
export function keyOf({ router }: Core, { url, options }: Read): string {
  const path = url.startsWith(router.root) ? url.slice(router.root.length) : url;
  const { headers } = options;
  if (!headers) return path;
  let hash = 0n;
  for (const char of JSON.stringify(Object.entries(joinHeaders(headers)).sort())) {
    hash = BigInt.asUintN(64, (hash ^ BigInt(char.codePointAt(0) as number)) * 0x100000001b3n);
  }
  return `${path} ${hash}`;
}

async function exchange(
  store: Core,
  request: Read,
  key: string,
  isPlainRead: boolean,
  signal: AbortSignal | undefined,
): Promise<Answer> {
  const { url, options, expects, types } = request;
  const { method = 'GET', meta, headers, context, sync = true } = options;
  const isWrite = !/^(get|head)$/i.test(method);
  const body = meta ? { ...(options.body as object), meta } : options.body;
  const sentAt = store.graph.now();
  const reply = await store.send({ method, url, body, headers, context, signal });
  store.checkSession(sentAt);
  // Its records live in a store of their own, so that this one is left alone.
  const core = sync ? store : new Core(store.options, store.behaviour);
  const stamp = isWrite ? store.graph.now() : sentAt;
  // A custom endpoint may answer with any JSON.
  const isForeign = (isWrite || !sync) && !(isObject(reply.body) && 'data' in reply.body);
  const document = isForeign && !expects ? {} : readReply(core, method, reply, expects);

  return core.graph.batch(() => {
    const linkage = sync ? request.linkage : undefined;
    const isLinkage = linkage?.isBare ?? (sync && /\/relationships\/[^/?]+\/?(\?|$)/.test(url));
    const contents = absorb(core, document, { stamp, source: reply.url, isLinkage });
    const result = { ...toResult(core, reply, document, contents, stamp, types), key };
    if (expects === 'many') result.shape ??= 'many';
    const [entry] = contents.primary;
    if (expects === 'one' && entry && stamp >= entry.stamp && core.options.locking) {
      changeStatus(entry, (status) => Object.assign(status, { etag: reply.headers.get('etag') }));
    }
    const onward = linkage && absorbLinkage(linkage, document, result);
    if (isWrite) afterWrite(store, result.types);
    else if (isPlainRead && !isLinkage) core.results.store(result);
    return { core, result, reply, linkage: onward };
  });
}

/** The checked document of a reply, which is empty if it has no body. Faults name the request. */
export function readReply(
  core: Core,
  method: string,
  { body, url, status }: Reply,
  expects?: Read['expects'],
): JsonApiDocument {
  try {
    const document = body === undefined ? {} : checkDocument(core, body);
    if (!expects) return document;
    if (document.data === undefined) throw new DocumentError('The document has no "data".');
    return expects === 'many' && !document.data ? { ...document, data: [] } : document;
  } catch (error) {
    if (error instanceof DocumentError) {
      error.message = `${describeRequest(method, url)} answered ${status}: ${error.message}`;
    }
    throw error;
  }
}

export function toResult(
  { router }: Core,
  { url, status, body }: Reply,
  document: JsonApiDocument,
  contents: Contents,
  stamp: number,
  types: readonly string[] = [...new Set(contents.primary.map((entry) => entry.table.type))],
): Result {
  const { data } = document;
  const { meta, links, jsonapi }: JsonApiDocument = isObject(body) ? body : {};
  return {
    ...contents,
    key: url,
    types,
    stamp,
    url,
    status,
    shape: data === undefined ? data : Array.isArray(data) ? 'many' : 'one',
    envelope: { meta, links, jsonapi },
    next: router.next(document, url),
    info: router.pageInfo(document, url),
  };
}

/** Keeps later reads from joining earlier ones, and marks the results of some types as stale. */
export function afterWrite(core: Core, types: Iterable<string>): void {
  core.flights.clear();
  for (const type of new Set(types)) core.results.invalidate(type);
}
