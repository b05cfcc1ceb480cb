import {
  hrefOf,
  isObject,
  type JsonApiDocument,
  type ResourceObject,
  refuse,
  toList,
} from '@jsonapi-live/document';
import { alterEdit, isFiled } from '@jsonapi-live/graph';
import { lastStep, type Reply, retryAfter } from '@jsonapi-live/http';
import { afterWrite } from '../fetching/invalidation';
import { heldValue, toLock } from '../fetching/locks';
import { read } from '../fetching/read';
import { describeReply } from '../fetching/receipt';
import { DocumentResponse } from '../fetching/response';
import { fromWire } from '../ingest/check-document';
import { judgeMembers, judgeResources } from '../ingest/extent';
import { absorb, type Contents } from '../ingest/sync';
import { coreOf } from '../kernel/core';
import { describe } from '../kernel/handle';
import { readReply } from '../transport/reply';
import { noteParents, noteRoute } from '../transport/routes';
import { passLock } from './locking';
import { writeStatus } from './record-writes';
import { type Outcome, settle } from './settle';
import { restOnNothing } from './staging';
import { isCreation, isRemoval, type SaveRequest, typesOf } from './steps';
import { transition } from './transition';
import { entryFor, type Write } from './write';

/** Takes in the answer to some steps, with a body for each. If any cannot be read, nothing changes. */
export function receive(
  steps: SaveRequest[],
  reply: Reply,
  bodies: unknown[],
  sentAt: number,
): void {
  const core = coreOf((steps[0] as SaveRequest).write.entry);
  const outcomes = steps.map((step, at) => toOutcome(step, { ...reply, body: bodies[at] }, sentAt));
  for (const [at, step] of steps.entries()) {
    const { write, slot } = step;
    const outcome = outcomes[at] as Outcome;
    const { document } = outcome;
    if (reply.status === 202) {
      accept(step, reply, sentAt);
      continue;
    }
    const contents = settle(step, outcome);
    keepResponse(write, reply, document, contents, sentAt);
    const etag = !slot && !write.batch && reply.headers.get('etag');
    if (etag && core.options.locking) {
      // The fields that the old ETag vouched for have not changed but by this write.
      const entry = entryFor(write);
      const lock = toLock(entry, etag, resourceIn({ body: document }), write.lock);
      for (const edit of step.edits) lock.fields.set(edit.slot, heldValue(entry, edit.slot));
      passLock(write, lock);
    }
    if (isCreation(step)) noteParents([entryFor(write)], write.options);
    else if (step.method === 'PATCH' && !slot) noteRoute(entryFor(write), reply.url);
  }
  afterWrite(core, steps.flatMap(typesOf));
}

/** Takes some steps for done without their answer. A create needs an `id` unless it has its own. */
export function assumeApplied(steps: SaveRequest[], id?: string): void {
  for (const step of steps) {
    const entry = entryFor(step.write);
    const { graph, type } = entry.table;
    if (isCreation(step)) graph.write(() => restOnNothing(entry));
    const document = isCreation(step) ? { data: { type, id: id ?? entry.id } } : {};
    settle(step, { document, sentAt: graph.now(), source: '' });
    afterWrite(coreOf(entry), typesOf(step));
  }
}

/** Ingests a job as a resource of its own. One of the record's type is only a promise, and is not. */
export function showJob(write: Write, reply: Reply, stamp: number): void {
  const core = coreOf(write.entry);
  const data = resourceIn(reply);
  const isJob = data?.id != null && data.type !== entryFor(write).table.type;
  const document = isJob ? readReply(core, 'GET', reply) : {};
  keepResponse(write, reply, document, absorb(core, document, { stamp, source: reply.url }), stamp);
}

/** The first resource of an unchecked body. */
export function resourceIn({ body }: Pick<Reply, 'body'>): ResourceObject | undefined {
  const [data] = toList(isObject(body) ? body.data : undefined);
  return isObject(data) ? (data as unknown as ResourceObject) : undefined;
}

/** Reads and judges the answer to one step. */
function toOutcome(step: SaveRequest, reply: Reply, sentAt: number): Outcome {
  const { write, method, slot } = step;
  const { url: source } = reply;
  const entry = entryFor(write);
  const document = toDocument(step, reply);
  const extents = judgeResources(coreOf(entry), document, 'write', source);
  // The answer to a POST or DELETE may only echo the members that were sent.
  const most = method === 'PATCH' ? undefined : 'part';
  const isList = slot && Array.isArray(document.data);
  const extent = isList
    ? judgeMembers({ entry, slot }, document, 'write', source, most)
    : undefined;
  return { document, sentAt, source, extents, extent };
}

/** The body of a write's answer is optional, so one that is not a document is no failure. */
function toDocument(step: SaveRequest, reply: Reply): JsonApiDocument {
  const { write, method, slot } = step;
  const entry = entryFor(write);
  const given = isObject(reply.body) ? reply.body : {};
  const resource = resourceIn(reply);
  let { data } = given;
  if (reply.status === 202) return {};
  if (isCreation(step) || (resource && !slot && !Array.isArray(data))) {
    const id =
      resource?.id ??
      entry.id ??
      fromWire(coreOf(entry), resource)?.id ??
      (write.batch ? undefined : locatedId(reply)) ??
      refuse(
        `${describe(entry)} was created, but the server gave no id and no Location. Fetch it, and remove this record.`,
        'unconfirmed',
      );
    data = { type: entry.table.type, ...resource, id };
  }
  const hasData = data != null || (data === null && slot?.kind === 'one');
  if (!hasData && !(isRemoval(step) && given.included)) return {};
  const body = { ...given, data, errors: undefined };
  return readReply(coreOf(entry), method, { ...reply, body });
}

/** The last step of a `Location`, unless that only names the collection. */
function locatedId({ headers, url }: Reply): string | undefined {
  const step = lastStep(headers.get('location') ?? '');
  try {
    return step && step !== lastStep(url) ? decodeURIComponent(step) : undefined;
  } catch {
    return step;
  }
}

/** A 202. A create waits for its job whole. Of any other write, only this step's edits do. */
function accept(step: SaveRequest, reply: Reply, sentAt: number): void {
  const { write } = step;
  const { headers, url: source } = reply;
  const resource = resourceIn(reply);
  const href =
    headers.get('content-location') ?? headers.get('location') ?? hrefOf(resource?.links, 'self');
  const job = { href, source, type: resource?.type, wait: retryAfter(headers) };
  const { entry, options, draft, kind, stamp, session, place } = write;
  const own: Write = isCreation(step)
    ? write
    : {
        entry,
        options,
        draft,
        kind,
        stamp,
        session,
        place,
        state: 'sending',
        edits: step.edits.filter(isFiled),
      };
  showJob(write, reply, sentAt);
  entry.table.graph.write(() => {
    const taken = new Set(step.edits);
    if (own !== write) write.edits = write.edits.filter((edit) => !taken.has(edit));
    for (const edit of own.edits.filter(isFiled)) alterEdit(edit, { write: own });
    transition(own, { type: 'accept', job });
  }, 'server');
}

/** Makes a reply the `lastResponse` of a write's record. */
function keepResponse(
  write: Write,
  reply: Reply,
  document: JsonApiDocument,
  contents: Contents,
  stamp: number,
): void {
  const core = coreOf(write.entry);
  const { headers, context } = write.options;
  const result = { ...describeReply(core, reply, document, stamp), ...contents };
  const request = { url: reply.url, options: { headers, context } };
  const lastResponse = new DocumentResponse({ core, result, reply }, request, (next) =>
    read(core, next),
  );
  writeStatus.change(write.entry, (status) => Object.assign(status, { lastResponse }));
}
