import {
  isObject,
  type JsonApiDocument,
  JsonApiError,
  type ResourceObject,
  ResponseError,
  refuse,
  toList,
} from '@jsonapi-live/document';
import { alterEdit, isFiled, NEW } from '@jsonapi-live/graph';
import { describeRequest, outcomeOf, type Reply, withOutcome } from '@jsonapi-live/http';
import { coreOf } from '../core';
import { joinHeaders } from '../reading/headers';
import { afterWrite, read, readReply, toResult } from '../reading/read';
import { DocumentResponse } from '../reading/response';
import { addressFor, selfUrl } from '../reading/urls';
import { describe } from '../records/handle';
import { changeStatus, statusOf } from '../records/status';
import { absorb, type Contents } from '../sync';
import { showServerErrors } from './server-errors';
import { entryFor, isCreation, isRemoval, settle } from './settle';
import type { Job, Step } from './steps';

/** Sends one step as a request, and takes in its outcome. A removal can succeed with no reply. */
export async function sendStep(step: Step): Promise<Reply | undefined> {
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
    const answer = await core.send({ method, url, body, headers, context, signal });
    if (method === 'POST') requireOwnAnswer(answer, url);
    reply = answer;
    core.checkSession(sentAt);
    graph.batch(() => receive(step, answer, sentAt));
    return reply;
  } catch (error) {
    core.checkSession(sentAt);
    const status = error instanceof ResponseError ? error.status : 0;
    const outcome = reply ? 'accepted' : outcomeOf(error);
    if (isRemoval(step) && (status === 404 || status === 410 || outcome === 'accepted')) {
      settle(step, { document: {}, sentAt, source: url });
      afterWrite(core, typesOf(step));
      return;
    }
    fail(step, error, outcome);
    throw error;
  }
}

/** After a 301, 302 or 303, `fetch` sends a GET: the list that it finds is no answer to a POST. */
function requireOwnAnswer({ isRedirected, status, body }: Reply, url: string): void {
  if (!isRedirected || status !== 200 || !isObject(body) || !Array.isArray(body.data)) return;
  const message = `${describeRequest('POST', url)} was redirected to a list, and may not have been applied. Check, and request the final URL.`;
  throw withOutcome(new JsonApiError('unconfirmed', message), 'unknown');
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

/** Takes in the answer to a step that was not refused. */
export function receive(step: Step, reply: Reply, sentAt: number): void {
  const core = coreOf(step.write.entry);
  const isPending = reply.status === 202;
  const body = isCreation(step) && !isPending ? withIdentity(step, reply) : reply.body;
  // The body of a write's answer is optional, so one that is not a document is no failure.
  const data = isObject(body) && !isRemoval(step) ? body.data : undefined;
  const isDocument = data != null || (data === null && step.slot?.kind === 'one');
  if (isPending) accept({ step, reply }, sentAt);
  else {
    const document = isDocument ? readReply(core, step.method, { ...reply, body }) : {};
    const contents = settle(step, { document, sentAt, source: reply.url });
    keepResponse(step, reply, document, contents, sentAt);
  }
  changeStatus(entryFor(step.write), (status) => {
    if (isCreation(step)) status.create = isPending ? 'pending' : undefined;
    if (!isPending && !step.slot) status.etag = reply.headers.get('etag') ?? status.etag;
  });
  afterWrite(core, typesOf(step));
}

/** Makes a reply the `lastResponse` of a step's record. */
export function keepResponse(
  { write }: Step,
  reply: Reply,
  document: JsonApiDocument,
  contents: Contents,
  stamp: number,
): void {
  const core = coreOf(write.entry);
  const { headers, context } = write.options;
  const result = toResult(core, reply, document, contents, stamp);
  const request = { url: reply.url, options: { headers, context } };
  const response = new DocumentResponse({ core, result, reply }, request, (next) =>
    read(core, next),
  );
  changeStatus(entryFor(write), (status) => {
    status.lastResponse = response;
  });
}

/** A 202: the edits stay sent until the job ends. */
function accept(job: Job, stamp: number): void {
  const entry = entryFor(job.step.write);
  showJob(job.step, job.reply, stamp);
  entry.table.graph.write(() => {
    for (const edit of job.step.edits) if (isFiled(edit)) alterEdit(edit, { isAccepted: true });
    changeStatus(entry, (status) => {
      status.jobs = [...(status.jobs ?? []).filter(isAwaited), job];
    });
  }, 'server');
}

/** Whether a record still waits for a job: a refresh, a rollback or a later write can end that. */
export function isAwaited({ step }: Job): boolean {
  const isUncreated = isCreation(step) && entryFor(step.write).state === NEW;
  return isUncreated || step.edits.some((edit) => edit.isAccepted && isFiled(edit));
}

/** Ingests a job as a resource of its own. One of the record's type is only a promise, and is not. */
export function showJob(step: Step, reply: Reply, stamp: number): void {
  const core = coreOf(step.write.entry);
  const data = resourceIn(reply);
  const isJob = data?.id != null && data.type !== entryFor(step.write).table.type;
  const document = isJob ? readReply(core, step.method, reply) : {};
  keepResponse(step, reply, document, absorb(core, document, { stamp, source: reply.url }), stamp);
}

/** The first resource of an unchecked body. */
export function resourceIn({ body }: Pick<Reply, 'body'>): ResourceObject | undefined {
  const [data] = toList(isObject(body) ? body.data : undefined);
  return isObject(data) ? (data as unknown as ResourceObject) : undefined;
}

/** The answer to a create, with the new resource's id wherever it can be found. */
export function withIdentity({ write }: Step, reply: Reply): JsonApiDocument {
  const { table, id: clientId } = entryFor(write);
  const data = resourceIn(reply);
  const id = data?.id ?? clientId ?? locatedId(reply);
  if (id === undefined) {
    refuse(
      `${describe(write.entry)} was created, but the server gave no id and no Location. Fetch it, and remove this record.`,
      'unconfirmed',
    );
  }
  return { ...(isObject(reply.body) && reply.body), data: { type: table.type, ...data, id } };
}

/** The last step of a `Location`, unless that only names the collection. */
function locatedId({ headers, url }: Reply): string | undefined {
  const [step, collection] = [headers.get('location') ?? '', url].map((href) =>
    href.replace(/\/*([?#].*)?$/, '').replace(/.*\//, ''),
  );
  try {
    return step && step !== collection ? decodeURIComponent(step) : undefined;
  } catch {
    return step;
  }
}
