import { ATOMIC_MEDIA_TYPE, isObject } from '@jsonapi-live/document';
import { editsAt, SENT } from '@jsonapi-live/graph';
import type { Call, Reply } from '@jsonapi-live/http';
import { coreOf } from '../kernel/core';
import { identifierOf } from '../kernel/handle';
import { joinHeaders } from '../transport/headers';
import { resourceIn } from './receive';
import { isCreation, isRemoval, type Progress, planSteps, type SaveRequest } from './steps';
import { entryFor, type Write } from './write';

// Atomic Operations: the steps of several writes as one request, and its results as one for each.

const OPERATIONS = { POST: 'add', PATCH: 'update', DELETE: 'remove' };

export function planBatch(writes: readonly Write[]): SaveRequest[] {
  const progress: Progress = { created: new Set(), planned: new Set() };
  const saves = writes.filter(({ kind }) => kind !== 'remove');
  // Twice, for the links to records that come later.
  return [...saves, ...saves, ...writes.filter(({ kind }) => kind === 'remove')].flatMap(
    (write) => {
      const steps = planSteps(write, progress);
      if (steps.some(isCreation)) progress.created.add(entryFor(write));
      for (const edit of steps.flatMap((step) => step.edits)) {
        progress.planned.add(edit);
        // A create that names its parent has sent the parent's edit for it.
        const twins = edit.isImplied ? editsAt(edit.owner, edit.slot, SENT) : [];
        for (const twin of twins) if (twin.owner === edit.target) progress.planned.add(twin);
      }
      return steps;
    },
  );
}

export function toAtomicCall(steps: SaveRequest[]): Call {
  const { entry, options, key } = (steps[0] as SaveRequest).write;
  const { router, dialect } = coreOf(entry);
  const path = (dialect.atomicPath ?? 'operations').replace(/^\//, '');
  return {
    method: 'POST',
    url: router.extend(`${router.root}/${path}`, undefined, options, { operation: 'atomic' }),
    body: { 'atomic:operations': steps.map(toOperation), meta: options.meta },
    headers: joinHeaders(options.headers, { 'idempotency-key': key }),
    isAtomic: true,
    subject: '',
    mediaType: ATOMIC_MEDIA_TYPE,
  };
}

/** One body for each step. Some servers leave out the results of removals, or all empty ones. */
export function readResults(steps: SaveRequest[], reply: Reply): unknown[] {
  const given = isObject(reply.body) ? reply.body['atomic:results'] : undefined;
  const results: unknown[] = Array.isArray(given) ? given : [];
  const filled = results.filter((body) => resourceIn({ body }));
  let used = 0;
  // Out of line, a result goes to the first step that it can be the resource of.
  const take = (step: SaveRequest) => {
    const { table, id } = entryFor(step.write);
    const next = resourceIn({ body: filled[used] });
    const isSame = id === undefined ? isCreation(step) : `${next?.id}` === id;
    const isOwn = isSame && next?.type === table.type && !step.slot && !isRemoval(step);
    return isOwn ? filled[used++] : undefined;
  };
  return steps.map((step, at) => {
    const result = results.length === steps.length ? results[at] : take(step);
    return resourceIn({ body: result }) && result;
  });
}

function toOperation(step: SaveRequest) {
  const { write, method, slot, data } = step;
  const ref = identifierOf({ entry: entryFor(write), meta: undefined });
  const op = OPERATIONS[method];
  if (isRemoval(step)) return { op, ref };
  if (!slot) return { op, data };
  return {
    op,
    ref: { ...ref, relationship: slot.key },
    data: slot.kind === 'many' ? [data].flat() : data,
  };
}
