import {
  DocumentError,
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
import { checkDocument, fromWire } from '../ingest/check-document';
import { judgeResources } from '../ingest/extent';
import { type Linkage, prepareLinkage } from '../ingest/linkage';
import { absorb, type Contents } from '../ingest/sync';
import { Core } from '../kernel/core';
import { enlist } from '../kernel/disposers';
import { addressOf } from '../kernel/handle';
import type { RequestOptions } from '../kernel/options';
import { hashOf, joinHeaders } from '../transport/headers';
import { noteParents, noteRoute } from '../transport/routes';
import { noteLock } from './locks';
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
  /** The linkage to carry to the next page. */
  linkage?: Linkage;
}

/** A reply that has been read and judged. Nothing of it is in the store until `absorb` is called. */
interface Receipt {
  document: JsonApiDocument;
  /** The primary data are identifiers rather than resources. */
  isBare: boolean;
  result: Omit<Result, keyof Contents>;
  /** Takes it in. */
  absorb(): Answer;
}

/** A reply, and what the first of the callers who share it made of it. */
interface Delivery {
  reply: Reply;
  sentAt: number;
  receipt?: Receipt;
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
    const { linkage } = request;
    const data = linkage && cached.primary.map(addressOf);
    const link = linkage && prepareLinkage(linkage, cached, { ...cached.envelope, data }, false);
    return respond(core, request, { core, result: cached, linkage: link?.() });
  }

  const { session } = core;
  // Once something has changed, the browser's cache may hold any URL as it was before.
  const mayBeCached = !force && !core.results.distrustsHttpCache;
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
    delivery.receipt ??= receive(core, request, key, delivery);
    const { result, document, isBare, absorb } = delivery.receipt;
    // Callers who share an answer may each read another relationship with it.
    const linkage = sync !== false && request.linkage;
    const link = linkage ? prepareLinkage(linkage, result, document, isBare) : undefined;
    return core.graph.batch(() => {
      delivery.answer ??= absorb();
      if (isMiswritten(request)) return read(core, rewritten(request));
      return respond(core, request, { ...delivery.answer, linkage: link?.() });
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
  return result && respond(core, request, { core, result });
}

/** One caller's response. */
function respond(core: Core, request: Read, answer: Answer): DocumentResponse {
  const { session } = core;
  return new DocumentResponse(answer, request, (next) => {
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

function receive(store: Core, request: Read, key: string, { reply, sentAt }: Delivery): Receipt {
  const { url, options, expects, types, linkage } = request;
  const { method = 'GET', sync = true } = options;
  // Its records live in a store of their own, so that this one is left alone.
  const core = sync ? store : new Core({ ...store.options, gcDelay: undefined }, store.behaviour);
  const document = documentOf(core, request, reply);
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

  const extents = judgeResources(core, document, isWrite(method) ? 'write' : 'read', reply.url);
  const described = { ...describeReply(core, reply, document, stamp, types), key };
  described.shape = expects ?? described.shape;

  const take = (): Answer => {
    const contents = absorb(core, document, {
      stamp,
      source: reply.url,
      isLinkage: isBare,
      extents,
    });
    const result = { ...described, ...contents };
    const [entry] = contents.primary;
    // The `under` of a relationship's read is its owner's.
    if (expects && sync) noteParents(contents.primary, options);
    if (expects === 'one' && entry) {
      noteRoute(entry, url);
      if (core.options.locking)
        noteLock(entry, reply.headers.get('etag'), data[0], stamp >= entry.stamp);
    }
    if (isWrite(method)) afterWrite(store, result.types);
    else if (/^get$/i.test(method) && !isBare && !isMiswritten(request)) core.results.store(result);
    return { core, result, reply };
  };
  return { document, isBare, result: described, absorb: take };
}

/** A custom endpoint may answer with any JSON, which then brings no resources. */
function documentOf(core: Core, { options, expects }: Read, reply: Reply): JsonApiDocument {
  const { method = 'GET', sync = true } = options;
  const { body } = reply;
  const isResource = (item: unknown) =>
    isObject(item) && 'type' in item && (item.id ?? fromWire(core, item).id) != null;
  const isBlank = isObject(body) && 'errors' in body;
  const mayBeAny = !expects && (isWrite(method) || !sync || isBlank);
  if (mayBeAny && !(isObject(body) && 'data' in body && toList(body.data).every(isResource)))
    return {};
  try {
    return readReply(core, method, reply, expects);
  } catch (error) {
    if (expects || sync || !(error instanceof DocumentError) || error.code === 'limit') throw error;
    return {};
  }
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

/** A reply as a result, but for its entries. It asks the dialect about pages, which may throw. */
export function describeReply(
  { router }: Core,
  { url, status, body }: Reply,
  document: JsonApiDocument,
  stamp: number,
  types: readonly string[] = [...new Set(toList(document.data).map(({ type }) => type))],
): Omit<Result, keyof Contents> {
  const { data } = document;
  const { meta, links, jsonapi }: JsonApiDocument = isObject(body) ? body : {};
  return {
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
