import { isObject, type JsonApiDocument, ResponseError, toList } from '@jsonapi-live/document';
import { describeRequest, type Reply } from '@jsonapi-live/http';
import { selfUrl } from '../transport/urls';
import { resourceIn } from './receive';
import { entryFor, type Write } from './write';

// What a server's answers say about a job. JSON:API recommends a 303 at the end and specifies
// nothing, so the common ways of the servers that do otherwise are read too.

type Test = (document: JsonApiDocument) => boolean;

/** The error of a job whose document says that it failed. */
export function failureIn(
  write: Write,
  reply: Reply,
  isFailed: Test = saysFailed,
): Error | undefined {
  const { url, status, headers } = reply;
  const document = documentOf(reply);
  if (isResource(write, reply) || !isFailed(document)) return;
  const sent = resourceIn(reply)?.attributes?.errors ?? undefined;
  const summary = `${describeRequest('GET', url)} says that the job failed`;
  return new ResponseError(summary, { status, headers, meta: document.meta, sent });
}

/** Whether the answer to a GET of `url` shows that a job is done. */
export function hasSucceeded(write: Write, reply: Reply, url: string, isDone?: Test): boolean {
  const entry = entryFor(write);
  if (reply.status !== 200) return reply.status !== 202;
  if (isResource(write, reply)) {
    // A server may name the resource as its own job, and show its old state until the end.
    const isOwn = write.kind !== 'create' && url === selfUrl(entry, write.options);
    return !isOwn || !!isDone?.(documentOf(reply));
  }
  const type = write.job?.type ?? resourceIn(reply)?.type;
  const isElsewhere = reply.url !== url && resourceIn(reply)?.type !== type;
  return isElsewhere || (isDone ?? saysDone)(documentOf(reply));
}

/** The new resource that a finished job points at, if it points at just one of that type. */
export function productOf(write: Write, reply: Reply) {
  const { type } = entryFor(write).table;
  const products = Object.values(resourceIn(reply)?.relationships ?? {})
    .flatMap((relationship) => toList(relationship?.data))
    .filter((identifier) => identifier?.type === type);
  return products.length === 1 ? { type, id: products[0]?.id } : null;
}

/** Whether a reply holds the resource that was written, rather than its job. */
export function isResource(write: Write, reply: Reply): boolean {
  return reply.status !== 202 && resourceIn(reply)?.type === entryFor(write).table.type;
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
