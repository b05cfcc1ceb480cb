import {
  DocumentError,
  type IdentifierObject,
  isObject,
  isPlain,
  type JsonApiDocument,
  type ResourceObject,
  refuse,
  toList,
} from '@jsonapi-live/document';
import { type Entry, entryOf } from '@jsonapi-live/graph';
import {
  describeRequest,
  isWrite,
  type Reply,
  requireApplied,
  verdictOf,
} from '@jsonapi-live/http';
import { Core } from '../core';
import { enlist } from '../disposers';
import type { RequestOptions } from '../options';
import { noteLock } from '../records/locks';
import { absorb, type Contents, checkDocument } from '../sync';
import { hashOf, joinHeaders } from './headers';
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
  /** The primary data, if they are identifiers rather than resources. */
  identifiers?: readonly IdentifierObject[];
  /** The linkage to carry to the next page. */
  linkage?: Linkage;
}

/** A reply, and what the first of the callers who share it made of it. */
interface Delivery {
  reply: Reply;
  sentAt: number;
  answer?: Answer;
}

/** Sends a request, or finds its answer in flight or in the cache, and ingests what it brings. */
export async function read(core: Core, request: Read): Promise<DocumentResponse> {
  if (isMiswritten(request)) return read(core, rewritten(request));
  const { url, options, subject, types = [] } = request;
  const { method = 'GET', maxAge = 0, force, meta, headers, context, sync, signal } = options;
  const key = keyOf(core, request);
  const isPlainRead = /^get$/i.test(method) && sync !== false;
  const cached = isPlainRead && !force && !signal?.aborted && core.results.get(key);
  if (cached && core.results.isFresh(cached, maxAge)) {
    return respond(core, request, { core, result: cached });
  }

  const { session } = core;
  // Once something has changed, the browser's cache may hold any URL as it was before.
  const mayBeCached = !force && !core.results.hasChanged;
  let { body } = options;
  if (meta && isWrite(method)) {
    if (body && !isPlain(body)) refuse('"meta" can only join a body that is a plain object.');
    body = { ...(body as object), meta };
  }
  const send = async (signal?: AbortSignal): Promise<Delivery> => ({
    sentAt: core.graph.now(),
    reply: await session.send({ method, url, body, headers, context, signal, mayBeCached }),
  });
  subject?.table.recall(subject);
  const release = enlist(core.roots, () => toList(subject));
  try {
    // Middleware may treat two calls differently by their context, so those are never identical.
    const delivery = await (isPlainRead && !context
      ? share(session, key, url, signal, send)
      : send(signal));
    session.check();
    if (request.isAction) requireApplied(method, url, delivery.reply);
    return core.graph.batch(() => {
      delivery.answer ??= absorbReply(core, request, key, delivery);
      if (isMiswritten(request)) return read(core, rewritten(request));
      return respond(core, request, delivery.answer);
    });
  } catch (error) {
    // A write that failed on its way back may have happened all the same.
    const isInDoubt = error instanceof DocumentError || verdictOf(error).applied !== 'no';
    if (isWrite(method) && isInDoubt && session === core.session) afterWrite(core, types);
    throw error;
  } finally {
    release();
  }
}

/**
 * Whether an answer has shown that a read meant something else to the server, as when a name in
 * its filter turns out to be a relationship. It throws if the dialect now refuses the read.
 */
function isMiswritten({ url, rewrite }: Read): boolean {
  return !!rewrite && rewrite() !== url;
}

function rewritten({ rewrite, ...request }: Read): Read {
  return { ...request, url: rewrite?.() as string };
}

/** The response to a read, if the store has its result, however old. It changes nothing. */
export function cachedResponse(core: Core, request: Read): DocumentResponse | undefined {
  const result = core.results.get(keyOf(core, request));
  return result && respond(core, { ...request, linkage: undefined }, { core, result });
}

/** One caller's response. Callers who share an answer may each read another relationship with it. */
function respond(core: Core, request: Read, answer: Answer): DocumentResponse {
  const { session } = core;
  const linkage = answer.core === core ? request.linkage : undefined;
  const onward = { ...answer, linkage: linkage && absorbLinkage(linkage, answer) };
  return new DocumentResponse(onward, request, (next) => {
    // A walk through the pages must not carry on as the next user.
    session.check();
    return read(core, next);
  });
}

/**
 * Names a read. It leaves out the API's root, which may differ between a server and its browser,
 * and holds only a hash of the headers, since results are dehydrated and stored.
 */
export function keyOf({ router }: Core, { url, options }: Read): string {
  const path = url.startsWith(router.root) ? url.slice(router.root.length) : url;
  const { headers } = options;
  return headers ? `${path} ${hashOf(Object.entries(joinHeaders(headers)).sort())}` : path;
}

function absorbReply(store: Core, request: Read, key: string, { reply, sentAt }: Delivery): Answer {
  const { url, options, expects, types, linkage } = request;
  const { method = 'GET', sync = true } = options;
  // Its records live in a store of their own, so that this one is left alone.
  const core = sync ? store : new Core({ ...store.options, gcDelay: undefined }, store.behaviour);
  // A custom endpoint may answer with any JSON, such as an empty list of errors.
  const isBlank = isObject(reply.body) && 'errors' in reply.body;
  const isForeign = (isWrite(method) || !sync || isBlank) && !expects && !hasResources(reply.body);
  const document = isForeign ? {} : readReply(core, method, reply, expects);
  const data = toList(document.data);
  const isBare =
    sync &&
    !expects &&
    (linkage?.isBare ?? /\/relationships\/[^/?]+\/?(\?|$)/.test(url)) &&
    // Some servers page a relationship with links to its related resources.
    !data.some((resource) => resource.attributes || resource.relationships);
  const wasRemoved = (resource: ResourceObject) => entryOf(core.graph, resource).removedAt > sentAt;
  const included = Array.isArray(document.included) ? document.included : [];
  // A write outranks the reads that overlapped it, unless a save or a deletion has ended meanwhile.
  const isLatest =
    isWrite(method) &&
    store.results.isCurrent({ types: [], stamp: sentAt }) &&
    ![...data, ...included].some(wasRemoved);
  const stamp = isLatest ? store.graph.now() : sentAt;
  // A store of its own has a clock of its own, which must not be behind its data.
  core.graph.clock.now(stamp);

  const contents = absorb(core, document, { stamp, source: reply.url, isLinkage: isBare });
  const result = { ...toResult(core, reply, document, contents, stamp, types), key };
  result.shape = expects ?? result.shape;
  const [entry] = contents.primary;
  if (expects === 'one' && entry) {
    entry.table.isRouted = true;
    if (core.options.locking)
      noteLock(entry, reply.headers.get('etag'), data[0], stamp >= entry.stamp);
  }
  if (isWrite(method)) afterWrite(store, result.types);
  else if (/^get$/i.test(method) && !isBare && !isMiswritten(request)) core.results.store(result);
  return { core, result, reply, identifiers: isBare ? data : undefined };
}

function hasResources(body: unknown): boolean {
  const isResource = (item: unknown) => isObject(item) && 'type' in item;
  return isObject(body) && 'data' in body && toList(body.data).every(isResource);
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
    if (expects && document.data === undefined) {
      throw new DocumentError('The document has no "data".');
    }
    return document;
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
  core.session.flights.clear();
  for (const type of new Set(types)) core.results.invalidate(type);
}
