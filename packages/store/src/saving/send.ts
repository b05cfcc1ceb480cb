import {
  isObject,
  type JsonApiDocument,
  JsonApiError,
  type ResourceObject,
  ResponseError,
} from '@jsonapi-live/document';
import { alterEdit, isFiled } from '@jsonapi-live/graph';
import { outcomeOf, type Reply } from '@jsonapi-live/http';
import { coreOf } from '../core';
import { joinHeaders } from '../reading/headers';
import { afterWrite, read, readReply, toResult } from '../reading/read';
import { DocumentResponse } from '../reading/response';
import { addressFor, selfUrl } from '../reading/urls';
import { describe } from '../records/handle';
import { changeStatus, type Status, statusOf } from '../records/status';
import { absorb, type Contents } from '../sync';
import { showServerErrors } from './server-errors';
import { entryFor, isCreation, isRemoval, settle } from './settle';
import type { Step } from './steps';

/** Sends one step as a request, and takes in its outcome. */
export async function sendStep(step: Step): Promise<void> {
  const { write, method, slot } = step;
  const { options } = write;
  const { meta, context, signal } = options;
  const entry = entryFor(write);
  const core = coreOf(entry);
  const { graph, router } = core;
  const isCreate = isCreation(step);
  const url = isCreate
    ? router.url(addressFor(entry, options), options)
    : selfUrl(entry, options, slot);
  const etag = core.options.locking && !slot && statusOf(entry)?.etag;
  const headers = joinHeaders(etag ? { 'if-match': etag } : {}, options.headers);
  // Older servers refuse a `lid`, which a single request has no use for.
  const data = isCreate ? { ...(step.data as object), lid: undefined } : step.data;
  const body = isRemoval(step) ? meta && { meta } : { data, meta };
  const sentAt = graph.now();
  let reply: Reply | undefined;
  try {
    reply = await core.send({ method, url, body, headers, context, signal });
    core.checkSession(sentAt);
    const answer = reply;
    graph.batch(() => receive(step, answer, sentAt));
  } catch (error) {
    core.checkSession(sentAt);
    const status = error instanceof ResponseError ? error.status : 0;
    const outcome = reply ? 'accepted' : outcomeOf(error);
    if (isRemoval(step) && (status === 404 || status === 410 || outcome === 'accepted')) {
      settle(step, { document: {}, sentAt, source: url });
      return afterWrite(core, typesOf(step));
    }
    fail(step, error, outcome);
    throw error;
  }
}

/** Notes what a failure says of a step: the server's errors, and whether it may have arrived. */
export function fail(
  step: Step,
  error: unknown,
  outcome = outcomeOf(error),
  errors?: ResponseError['errors'],
) {
  const entry = entryFor(step.write);
  if (error instanceof ResponseError && error.status < 500) {
    showServerErrors(step, errors ?? error.errors);
  }
  if (outcome !== 'accepted' && outcome !== 'unknown') return;
  afterWrite(coreOf(entry), typesOf(step));
  // Under a client id a repeat cannot make a second resource.
  if (isCreation(step) && entry.id === undefined) {
    changeStatus(entry, (status) => Object.assign(status, { create: outcome }));
  }
}

/** The types whose results a step may change. */
export function typesOf({ write, links }: Step): string[] {
  const entries = [write, ...links.flatMap(([, members]) => members)].map(entryFor);
  return entries.map((entry) => entry.table.type);
}

function receive(step: Step, reply: Reply, sentAt: number): void {
  const { options } = step.write;
  const core = coreOf(step.write.entry);
  const isPending = reply.status === 202;
  const body = isCreation(step) && !isPending ? withIdentity(step, reply) : reply.body;
  // The body of a write's answer is optional, so one that is not a document is no failure.
  const isDocument = isObject(body) && body.data != null && !isRemoval(step) && !isPending;
  const document = isDocument ? readReply(core, step.method, { ...reply, body }) : {};
  const contents = isPending
    ? accept(step, reply, sentAt)
    : settle(step, { document, sentAt, source: reply.url });
  const result = toResult(core, reply, document, contents, sentAt);
  if (contents.primary.length) result.shape ??= 'one';
  const request = {
    url: reply.url,
    options: { headers: options.headers, context: options.context },
  };
  const lastResponse = new DocumentResponse({ core, result, reply }, request, (next) =>
    read(core, next),
  );
  const news: Partial<Status> = {
    lastResponse,
    etag: step.slot ? undefined : (reply.headers.get('etag') ?? undefined),
  };
  if (isCreation(step)) news.create = isPending ? 'pending' : undefined;
  changeStatus(entryFor(step.write), (status) => Object.assign(status, news));
  afterWrite(core, typesOf(step));
}

/** A 202: the edits stay sent, and the job is ingested as a resource of its own. */
function accept(step: Step, reply: Reply, stamp: number): Contents {
  const { table } = entryFor(step.write);
  const core = coreOf(step.write.entry);
  const { data } = (isObject(reply.body) ? reply.body : {}) as { data?: ResourceObject };
  const isJob = isObject(data) && data.id != null && data.type !== table.type && !step.slot;
  const document = isJob ? readReply(core, step.method, reply) : {};
  return core.graph.write(() => {
    for (const edit of step.edits) if (isFiled(edit)) alterEdit(edit, { isAccepted: true });
    return absorb(core, document, { stamp, source: reply.url });
  }, 'server');
}

/** The answer to a create, with the new resource's id wherever it can be found. */
export function withIdentity(
  { write }: Step,
  { body, headers }: Pick<Reply, 'body' | 'headers'>,
): JsonApiDocument {
  const { table, id: clientId } = entryFor(write);
  const document = (isObject(body) ? body : {}) as JsonApiDocument;
  const [data] = [document.data].flat();
  const located = /([^/]+)\/*$/.exec(headers.get('location')?.split(/[?#]/)[0] ?? '')?.[1];
  const id = data?.id ?? clientId ?? (located && decodeURIComponent(located));
  if (id !== undefined) return { ...document, data: { type: table.type, ...data, id } };
  throw new JsonApiError(
    'unconfirmed',
    `${describe(write.entry)} was created, but the server gave no id and no Location. Fetch it, and remove this record.`,
  );
}
