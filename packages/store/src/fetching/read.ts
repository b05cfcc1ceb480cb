import { DocumentError, isPlain, refuse, toList } from '@jsonapi-live/document';
import { isWrite, type Reply, requireApplied, verdictOf } from '@jsonapi-live/http';
import { judgeMembers } from '../ingest/extent';
import { prepareLinkage } from '../ingest/linkage';
import type { Core } from '../kernel/core';
import { addressOf } from '../kernel/handle';
import { register } from '../kernel/register';
import { afterWrite } from './invalidation';
import type { Receipt } from './receipt';
import { toReceipt } from './receipt';
import type { Answer, ReadRequest } from './request';
import { isMiswritten, keyOf, rewritten } from './request';
import { DocumentResponse } from './response';
import { resultsOf } from './results';
import { share } from './sharing';

/** A reply, and what the first of the callers who share it made of it. */
interface Delivery {
  reply: Reply;
  sentAt: number;
  receipt?: Receipt;
  answer?: Answer;
}

/** Sends a request, or finds its answer in flight or in the cache, and ingests what it brings. */
export async function read(core: Core, request: ReadRequest): Promise<DocumentResponse> {
  if (isMiswritten(request)) return read(core, rewritten(request));
  const { url, options, subject, types = [] } = request;
  const { method = 'GET', maxAge = 0, force, meta, headers, context, sync, signal } = options;
  const key = keyOf(core, request);
  const isPlainRead = /^get$/i.test(method) && sync !== false;
  const cached = isPlainRead && !force && !signal?.aborted && resultsOf(core).get(key);
  if (cached && resultsOf(core).isFresh(cached, maxAge)) {
    const { linkage } = request;
    const data = linkage && cached.primary.map(addressOf);
    const link = linkage && prepareLinkage(linkage, cached, { ...cached.envelope, data }, false);
    return respond(core, request, { core, result: cached, linkage: link?.() });
  }

  const { session } = core;
  // Once something has changed, the browser's cache may hold any URL as it was before.
  const mayBeCached = !force && !resultsOf(core).distrustsHttpCache;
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
  const release = register(core.roots, () => toList(subject));
  try {
    // Middleware may treat two calls differently by their context, so those are never identical.
    const delivery = await (isPlainRead && !context
      ? share(session, key, url, signal, send)
      : send(signal));
    session.check();
    if (request.isAction) requireApplied(method, url, delivery.reply);
    delivery.receipt ??= toReceipt(core, request, key, delivery.reply, delivery.sentAt);
    const { result, document, isBare, absorb } = delivery.receipt;
    // Callers who share an answer may each read another relationship with it.
    const { linkage } = request;
    const link =
      linkage && sync !== false ? prepareLinkage(linkage, result, document, isBare) : undefined;
    // No linkage is written then, but the dialect may still refuse the answer.
    if (linkage && !link)
      judgeMembers(linkage, document, linkage.isBare ? 'endpoint' : 'related', result.url);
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

/** The response to a read, if the store has its result, however old. It changes nothing. */
export function cachedResponse(core: Core, request: ReadRequest): DocumentResponse | undefined {
  const result = resultsOf(core).get(keyOf(core, request));
  return result && respond(core, request, { core, result });
}

/** One caller's response. */
function respond(core: Core, request: ReadRequest, answer: Answer): DocumentResponse {
  const { session } = core;
  return new DocumentResponse(answer, request, (next) => {
    // A walk through the pages must not carry on as the next user.
    session.check();
    return read(core, next);
  });
}
