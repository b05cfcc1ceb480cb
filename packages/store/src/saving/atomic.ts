import {
  ATOMIC_MEDIA_TYPE,
  isObject,
  type JsonApiDocument,
  ResponseError,
} from '@jsonapi-live/document';
import { NEW, remove } from '@jsonapi-live/graph';
import { outcomeOf, type Reply } from '@jsonapi-live/http';
import type { Core } from '../core';
import type { WriteOptions } from '../options';
import { afterWrite, readReply } from '../reading/read';
import { identifierOf } from '../records/handle';
import type { Task } from './plan';
import { enqueue } from './queue';
import { fail, typesOf, withIdentity } from './send';
import { entryFor, isCreation, isRemoval, settle } from './settle';
import { sentEdits, stage, unstage, type Write } from './staging';
import { type Progress, planSteps, type Step } from './steps';
import { begin, checkWrite, conclude } from './write';

const OPERATIONS = { POST: 'add', PATCH: 'update', DELETE: 'remove' };

/** Sends tasks as one Atomic Operations request: all of them happen, or none. */
export function saveAtomically(core: Core, tasks: readonly Task[], options: WriteOptions) {
  const { graph, router, dialect } = core;
  const { meta, headers, context, signal } = options;
  const calledAt = graph.now();
  const entries = [...new Set(tasks.map(({ write }) => write.entry))];
  return enqueue(entries, async () => {
    core.checkSession(calledAt);
    const writes = tasks
      .map(({ write }): Write => ({ ...write, entry: entryFor(write) }))
      .filter(checkWrite);
    const created = new Set(writes.map(({ entry }) => entry).filter(({ state }) => state === NEW));
    let steps: Step[] = [];
    let reply: Reply | undefined;
    try {
      graph.write(() => {
        for (const write of writes)
          stage(write, (target) => target?.state !== NEW || created.has(target));
        for (const write of writes) begin(write);
      });
      const all = planAll(writes);
      const dropped = all.filter((step) => isRemoval(step) && created.has(step.write.entry));
      steps = all.filter((step) => !dropped.includes(step));
      const path = (dialect.atomicPath ?? 'operations').replace(/^\//, '');
      const url = router.extend(`${router.root}/${path}`, undefined, options);
      const body = { 'atomic:operations': steps.map(toOperation), meta };
      const call = { method: 'POST', url, body, headers, context, signal };
      const sentAt = graph.now();
      if (steps.length) reply = await core.send({ ...call, mediaType: ATOMIC_MEDIA_TYPE });
      core.checkSession(sentAt);
      const documents = reply ? readResults(core, steps, reply) : [];
      graph.batch(() => {
        steps.forEach((step, at) => {
          settle(step, { document: documents[at] ?? {}, sentAt, source: url });
        });
        for (const { write } of dropped) graph.write(() => remove(write.entry, graph.now()));
        const byEntry = new Map(writes.map((write) => [write.entry, write]));
        for (const write of byEntry.values()) conclude(write, created.has(write.entry), true);
        afterWrite(core, steps.flatMap(typesOf));
      });
    } catch (error) {
      graph.batch(() => {
        failAll(steps, error, reply ? 'accepted' : outcomeOf(error));
        for (const { entry, draft } of writes) unstage(entry, sentEdits(entry), draft);
      });
      throw error;
    }
  });
}

function planAll(writes: readonly Write[]): Step[] {
  const progress: Progress = { created: new Set(), planned: new Set() };
  return writes.flatMap((write) => {
    const steps = planSteps(write, progress);
    if (steps.some(isCreation)) progress.created.add(write.entry);
    for (const { edits } of steps) for (const edit of edits) progress.planned.add(edit);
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
  const given = isObject(reply.body) ? reply.body['atomic:results'] : undefined;
  const results = (Array.isArray(given) ? given : []) as (JsonApiDocument | null)[];
  const isAligned = results.length === steps.length;
  const filled = results.filter((result) => result?.data);
  return steps.map((step, at) => {
    const { table, id } = step.write.entry;
    const [next] = [filled[0]?.data].flat();
    // Out of line, a result goes to the first step that it can be the resource of.
    const isOwn =
      isCreation(step) && id === undefined
        ? next?.type === table.type
        : next?.type === table.type && `${next.id}` === id;
    const result = isAligned
      ? results[at]
      : isOwn && !step.slot && !isRemoval(step)
        ? filled.shift()
        : undefined;
    const body = isCreation(step)
      ? withIdentity(step, { body: result, headers: new Headers() })
      : result;
    return body?.data ? readReply(core, 'POST', { ...reply, body }) : {};
  });
}

/** Gives each record the errors that point at its operations, and those that point at none. */
function failAll(steps: Step[], error: unknown, outcome: ReturnType<typeof outcomeOf>): void {
  const errors = error instanceof ResponseError ? error.errors : [];
  const positions = errors.map(
    (each) => /^\/?atomic:operations\/(\d+)/.exec(each.source?.pointer ?? '')?.[1],
  );
  // A record's errors are replaced by each of its steps, so the step at fault goes last.
  const order = [...steps.keys()].sort(
    (a, b) => +positions.includes(`${a}`) - +positions.includes(`${b}`),
  );
  for (const at of order) {
    const own = errors.filter((_, index) => (positions[index] ?? `${at}`) === `${at}`);
    fail(steps[at] as Step, error, outcome, own);
  }
}
