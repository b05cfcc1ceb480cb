import {
  ATOMIC_MEDIA_TYPE,
  isObject,
  type JsonApiDocument,
  ResponseError,
  refuse,
} from '@jsonapi-live/document';
import { type Entry, editsAt, NEW, SENT } from '@jsonapi-live/graph';
import { outcomeOf, type Reply } from '@jsonapi-live/http';
import type { Core } from '../core';
import type { WriteOptions } from '../options';
import { afterWrite, readReply } from '../reading/read';
import { describe, identifierOf } from '../records/handle';
import { statusOf } from '../records/status';
import { renewLock } from './locking';
import type { Task } from './plan';
import { enqueue, inPool } from './queue';
import { fail, keepResponse, resourceIn, typesOf, withIdentity } from './send';
import { entryFor, isCreation, isRemoval, settle } from './settle';
import { editsOf, rivalsOf, sentEdits, stage, unstage, type Write } from './staging';
import { type Progress, planSteps, type Step } from './steps';
import { begin, checkWrites, conclude, dropUnsaved, isMarked } from './write';

const OPERATIONS = { POST: 'add', PATCH: 'update', DELETE: 'remove' };

/** Sends tasks as one Atomic Operations request: all of them happen, or none. */
export function saveAtomically(core: Core, tasks: readonly Task[], options: WriteOptions) {
  const { graph, router, dialect } = core;
  const { meta, headers, context, signal } = options;
  const calledAt = graph.now();
  const entries = [...new Set(tasks.map(({ write }) => write.entry))];
  const send = async () => {
    core.checkSession(calledAt);
    const writes = checkWrites(
      tasks.map(({ write }) => ({ ...write, entry: entryFor(write) })),
    ).filter((write) => !(isMarked(write) && dropUnsaved(write.entry)));
    writes.forEach(refuseQueued);
    const records = [...new Map(writes.map((write) => [write.entry, write])).values()];
    const created = new Set(writes.map(({ entry }) => entry).filter(({ state }) => state === NEW));
    let steps: Step[] = [];
    let reply: Reply | undefined;
    try {
      graph.write(() => {
        for (const write of writes)
          stage(write, (target) => target?.state !== NEW || created.has(target));
        for (const write of writes) begin(write);
      });
      const staged = records.map((write) => [write, sentEdits(write.entry)] as const);
      steps = planAll(writes);
      const path = (dialect.atomicPath ?? 'operations').replace(/^\//, '');
      const url = router.extend(`${router.root}/${path}`, undefined, options);
      const body = { 'atomic:operations': steps.map(toOperation), meta };
      const call = { method: 'POST', url, body, headers, context, signal };
      const sentAt = graph.now();
      if (steps.length) reply = await core.send({ ...call, mediaType: ATOMIC_MEDIA_TYPE });
      core.checkSession(sentAt);
      const answer = reply;
      const documents = answer ? readResults(core, steps, answer) : [];
      graph.batch(() => {
        steps.forEach((step, at) => {
          const document = documents[at] ?? {};
          const contents = settle(step, { document, sentAt, source: url });
          if (answer) keepResponse(step, answer, document, contents, sentAt);
        });
        for (const [write, edits] of staged)
          conclude(write, edits, created.has(write.entry), !!answer);
        afterWrite(core, steps.flatMap(typesOf));
      });
    } catch (error) {
      graph.batch(() => {
        failAll(steps, error, reply ? 'accepted' : outcomeOf(error));
        for (const write of records) unstage(entryFor(write), undefined, write.draft);
      });
      throw error;
    }
    await inPool(records, 4, renewLock);
  };
  return enqueue(entries, send, () => tasks.flatMap(({ write }) => rivalsOf(write)));
}

/** An atomic request goes around the outbox, and would send what waits there a second time. */
function refuseQueued(write: Write): void {
  for (const entry of [write.entry, ...editsOf(write).map((edit) => edit.target)]) {
    if (entry && statusOf(entry)?.isQueued) {
      refuse(`${describe(entry)} has writes in the outbox. Save without atomic, or after flush().`);
    }
  }
}

function planAll(writes: readonly Write[]): Step[] {
  const progress: Progress = { created: new Set(), planned: new Set() };
  // Twice: while the request waited its turn, a record may have been linked to a later one.
  return [...writes, ...writes].flatMap((write) => {
    const steps = planSteps(write, progress);
    if (steps.some(isCreation)) progress.created.add(write.entry);
    for (const edit of steps.flatMap((step) => step.edits)) {
      progress.planned.add(edit);
      // A create that names its parent has sent the parent's edit for it.
      const twins = edit.isImplied ? editsAt(edit.owner, edit.slot, SENT) : [];
      for (const twin of twins) if (twin.owner === edit.target) progress.planned.add(twin);
    }
    return steps;
  });
}

function toOperation(step: Step) {
  const { write, method, slot, data } = step;
  const ref = identifierOf({ entry: write.entry, meta: undefined });
  const op = OPERATIONS[method];
  if (isRemoval(step)) return { op, ref };
  if (!slot) return { op, data };
  return {
    op,
    ref: { ...ref, relationship: slot.key },
    data: slot.kind === 'many' ? [data].flat() : data,
  };
}

/** One document for each step. Some servers leave out the results of removals, or all empty ones. */
function readResults(core: Core, steps: Step[], reply: Reply): JsonApiDocument[] {
  if (reply.status === 202) {
    refuse(
      'The server put the operations off (202), so their outcome is not known.',
      'unconfirmed',
    );
  }
  const given = isObject(reply.body) ? reply.body['atomic:results'] : undefined;
  const results: unknown[] = Array.isArray(given) ? given : [];
  const filled = results.filter((body) => resourceIn({ body }));
  let used = 0;
  // Out of line, a result goes to the first step that it can be the resource of.
  const take = (step: Step) => {
    const { table, id } = step.write.entry;
    const next = resourceIn({ body: filled[used] });
    const isSame = id === undefined ? isCreation(step) : `${next?.id}` === id;
    const isOwn = isSame && next?.type === table.type && !step.slot && !isRemoval(step);
    return isOwn ? filled[used++] : undefined;
  };
  return steps.map((step, at) => {
    const result = results.length === steps.length ? results[at] : take(step);
    const own = { ...reply, body: result, headers: new Headers() };
    if (isCreation(step)) own.body = withIdentity(step, own);
    return resourceIn(own) ? readReply(core, 'POST', own) : {};
  });
}

/** Gives each record the errors that point at its operations, and those that point at none. */
function failAll(steps: Step[], error: unknown, outcome: ReturnType<typeof outcomeOf>): void {
  const errors = error instanceof ResponseError ? error.errors : [];
  const culprits = errors.map(
    ({ source }) => steps[Number(/^\/?atomic:operations\/(\d+)/.exec(`${source?.pointer}`)?.[1])],
  );
  const told = new Set<Entry>();
  for (const step of steps) {
    const { entry } = step.write;
    const own = errors.filter((_, at) => (culprits[at] ? culprits[at] === step : !told.has(entry)));
    fail(step, error, outcome, own);
    told.add(entry);
  }
}
