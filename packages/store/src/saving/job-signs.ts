import {
  hrefOf,
  isObject,
  type JsonApiDocument,
  ResponseError,
  refuse,
  toList,
} from '@jsonapi-live/document';
import { describeRequest, type Reply } from '@jsonapi-live/http';
import type { Core } from '../core';
import { selfUrl } from '../reading/urls';
import { describe } from '../records/handle';
import { resourceIn } from './send';
import { entryFor, isCreation } from './settle';
import type { Job, Step } from './steps';

// What a server's answers say about a job. JSON:API recommends a 303 at the end and specifies
// nothing, so the common ways of the servers that do otherwise are read too.

type Test = (document: JsonApiDocument) => boolean;

/** Where a job can be watched. */
export function urlOf(core: Core, { step, reply }: Job): string {
  const href =
    reply.headers.get('content-location') ??
    reply.headers.get('location') ??
    hrefOf(resourceIn(reply)?.links, 'self') ??
    refuse(
      `${describe(step.write.entry)} waits for a job, but the server did not say where it is. Fetch the resource instead.`,
      'link',
    );
  return core.client.resolve(href, reply.url);
}

/** Whether an error status is about the job, rather than about the request that asked for it. */
export function isVerdict(status: number): boolean {
  const isRefusal = status >= 400 && status < 500;
  const isAboutRequest = [401, 403, 404, 405, 406, 408, 410, 429].includes(status);
  return status === 200 || (isRefusal && !isAboutRequest);
}

/** The error of a job whose document says that it failed. */
export function failureIn(job: Job, reply: Reply, isFailed: Test = saysFailed): Error | undefined {
  const { url, status, headers } = reply;
  const document = documentOf(reply);
  if (isResource(job.step, reply) || !isFailed(document)) return;
  const sent = resourceIn(reply)?.attributes?.errors ?? undefined;
  const summary = `${describeRequest('GET', url)} says that the job failed`;
  return new ResponseError(summary, { status, headers, meta: document.meta, sent });
}

/** Whether the answer to a GET of `url` shows that a job is done. */
export function hasSucceeded(job: Job, reply: Reply, url: string, isDone?: Test): boolean {
  const { step } = job;
  const entry = entryFor(step.write);
  if (reply.status !== 200) return reply.status !== 202;
  if (isResource(step, reply)) {
    // A server may name the resource as its own job, and show its old state until the end.
    const isOwn = !isCreation(step) && url === selfUrl(entry, step.write.options);
    return !isOwn || !!isDone?.(documentOf(reply));
  }
  const type = resourceIn(job.reply)?.type ?? resourceIn(reply)?.type;
  const isElsewhere = reply.url !== url && resourceIn(reply)?.type !== type;
  return isElsewhere || (isDone ?? saysDone)(documentOf(reply));
}

/** The new resource that a finished job points at, if it points at just one of that type. */
export function productOf(step: Step, reply: Reply) {
  const { type } = entryFor(step.write).table;
  const products = Object.values(resourceIn(reply)?.relationships ?? {})
    .flatMap((relationship) => toList(relationship?.data))
    .filter((identifier) => identifier?.type === type);
  return products.length === 1 ? { type, id: products[0]?.id } : null;
}

/** Whether a reply holds the resource that was written, rather than its job. */
export function isResource(step: Step, reply: Reply): boolean {
  return reply.status !== 202 && resourceIn(reply)?.type === entryFor(step.write).table.type;
}

function documentOf({ body }: Reply): JsonApiDocument {
  return isObject(body) ? body : {};
}

function stateOf(document: JsonApiDocument): string {
  const fields = { ...document.meta, ...resourceIn({ body: document })?.attributes };
  return `${fields.status ?? fields.state}`;
}

function saysDone(document: JsonApiDocument): boolean {
  return /^(done|completed?|finished|succeeded|success(ful)?)$/i.test(stateOf(document));
}

function saysFailed(document: JsonApiDocument): boolean {
  return /^(failed|failure|error(ed)?|cancell?ed|aborted|rejected)$/i.test(stateOf(document));
}
