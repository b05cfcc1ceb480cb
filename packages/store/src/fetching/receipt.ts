import type { JsonApiDocument, ResourceObject } from '@jsonapi-live/document';
import { DocumentError, isObject, toList } from '@jsonapi-live/document';
import { entryOf } from '@jsonapi-live/graph';
import type { Reply } from '@jsonapi-live/http';
import { isWrite } from '@jsonapi-live/http';
import { fromWire } from '../ingest/check-document';
import { judgeResources } from '../ingest/extent';
import type { Contents } from '../ingest/sync';
import { absorb } from '../ingest/sync';
import { Core } from '../kernel/core';
import { readReply } from '../transport/reply';
import { noteParents, noteRoute } from '../transport/routes';
import { afterWrite } from './invalidation';
import { noteLock } from './locks';
import type { Answer, ReadRequest } from './request';
import { isMiswritten } from './request';
import type { Result } from './results';
import { resultsOf } from './results';

/** A reply that has been read and judged. Nothing of it is in the store until `absorb` is called. */
export interface Receipt {
  document: JsonApiDocument;
  /** The primary data are identifiers rather than resources. */
  isBare: boolean;
  result: Omit<Result, keyof Contents>;
  /** Takes it in. */
  absorb(): Answer;
}

/** Reads and judges the reply to a request that was sent at some stamp. */
export function toReceipt(
  store: Core,
  request: ReadRequest,
  key: string,
  reply: Reply,
  sentAt: number,
): Receipt {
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
    resultsOf(store).isCurrent({ types: [], stamp: sentAt }) &&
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
    else if (/^get$/i.test(method) && !isBare && !isMiswritten(request))
      resultsOf(core).store(result);
    return { core, result, reply };
  };
  return { document, isBare, result: described, absorb: take };
}

/** A custom endpoint may answer with any JSON, which then brings no resources. */
function documentOf(core: Core, { options, expects }: ReadRequest, reply: Reply): JsonApiDocument {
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
