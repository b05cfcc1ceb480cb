import { type Call, type Reply, requireApplied, verdictOf, withVerdict } from '@jsonapi-live/http';
import { afterWrite } from '../fetching/invalidation';
import { coreOf } from '../kernel/core';
import type { RequestOptions } from '../kernel/options';
import { joinHeaders } from '../transport/headers';
import { builtUrl, isRouted, otherRoute } from '../transport/routes';
import { addressFor, selfLink, selfUrl } from '../transport/urls';
import { planBatch, readResults, toAtomicCall } from './atomic';
import { deriveKey } from './keys';
import { checkLocks, renewLock } from './locking';
import { outboxOf } from './outbox';
import { receive } from './receive';
import { isNotFound, recover } from './recovery';
import { noteErrors } from './server-errors';
import { asOf, isCreation, isRemoval, planSteps, type SaveRequest, typesOf } from './steps';
import { transition } from './transition';
import { inPool } from './turns';
import { entryFor, type Write } from './write';

/** Sends some writes. If that fails, they have their next state before it rejects. */
export async function sendOrFail(writes: Write[]): Promise<void> {
  try {
    await send(writes);
  } catch (error) {
    failAll(writes, error);
    throw error;
  }
}

export function failAll(writes: readonly Write[], error: unknown): void {
  writes[0]?.entry.table.graph.batch(() => {
    for (const write of writes) transition(write, { type: 'fail', error });
  });
}

/**
 * Sends one write, request by request, or the writes of an atomic save as one request. Call it in
 * their turn. If it rejects they are still `sending`, with the edits that the server has not taken.
 */
export async function send(writes: Write[]): Promise<void> {
  const first = writes[0] as Write;
  const core = coreOf(first.entry);
  const { graph } = core;
  const created = writes.filter(({ kind }) => kind === 'create');
  const plan = () => (first.batch ? [planBatch(writes)] : planSteps(first).map((step) => [step]));
  graph.batch(() => {
    for (const write of writes) transition(write, { type: 'send' });
  });
  if (core.options.locking) await checkLocks(plan().flat());

  const requests = plan().filter((steps) => steps.length);
  let isConfirmed = requests.length > 0;
  let etag: unknown;
  for (let steps = requests.shift(); steps; steps = requests.shift()) {
    try {
      const reply = await exchange(steps);
      isConfirmed &&= reply.status !== 202;
      etag = !first.batch && !steps[0]?.slot && reply.headers.get('etag');
    } catch (error) {
      first.session.check();
      if (verdictOf(error).applied !== 'no') afterWrite(core, steps.flatMap(typesOf));
      noteErrors(steps, error);
      await recover(steps, error, () => plan().flat());
      // What an earlier try has done needs no request now.
      for (const write of writes) write.errors = undefined;
      if (core.options.locking) await checkLocks(plan().flat());
      requests.splice(0, Infinity, ...plan().filter((left) => left.length));
    }
  }
  graph.batch(() => {
    for (const write of writes) {
      const saved = isConfirmed ? { isNew: created.includes(write) } : undefined;
      if (write.state === 'sending') transition(write, { type: 'succeed', saved });
    }
  });
  if (isConfirmed && !etag && core.options.locking) await inPool(writes, 4, renewLock);
}

/** Sends one request, and takes in its answer. */
async function exchange(steps: SaveRequest[]): Promise<Reply> {
  const step = steps[0] as SaveRequest;
  const { batch, options, session } = step.write;
  const core = coreOf(step.write.entry);
  const call = batch ? toAtomicCall(steps) : toCall(step);
  const route = secondRoute(step);
  const built = route ? toCall(step, route) : call;
  const confirm = () => outboxOf(core)?.confirm?.(step.write);
  const sentAt = core.graph.now();
  const sendCall = (each: Call) =>
    session
      .send({ ...each, context: options.context, signal: options.signal, confirm })
      .finally(confirm);
  // The 404 at the first of two routes is no sign that the resource is gone.
  const reply = await (built.url === call.url
    ? sendCall(call)
    : sendCall({ ...call, removal: undefined }).catch((error) => {
        if (!isNotFound(error)) throw error;
        return sendCall(built);
      }));
  session.check();
  requireApplied(call.method, call.url, reply);
  try {
    const bodies = batch ? readResults(steps, reply) : [reply.body];
    core.graph.batch(() => receive(steps, reply, bodies, sentAt));
  } catch (error) {
    throw withVerdict(Object(error), reply.verdict);
  }
  return reply;
}

/** The options of a URL to build after a 404: a link may be stale, and a parent may be in the path. */
function secondRoute(step: SaveRequest): RequestOptions | undefined {
  const { options, batch } = step.write;
  const entry = entryFor(step.write);
  if (batch || isCreation(step)) return;
  if (!selfLink(entry, options, step.slot)) return otherRoute(entry, options);
  return coreOf(entry).dialect.staleLinks && builtUrl(entry, {}) ? options : undefined;
}

function toCall(step: SaveRequest, route?: RequestOptions): Call {
  const { write, method, slot, data } = step;
  const { options, lock, key, frozen } = write;
  const { meta } = options;
  const entry = entryFor(write);
  const core = coreOf(entry);
  const url = isCreation(step)
    ? core.router.url({ ...addressFor(entry, options, asOf(write)), id: undefined }, options, {
        operation: 'create',
      })
    : selfUrl(entry, route ?? options, slot, isRemoval(step) ? 'delete' : 'update', !!route);
  // A key stands for one request: the resource's own, or the only one that the write needs.
  const isMain = !slot || step.isOnly;
  const isLocked = core.options.locking && core.dialect.ifMatch !== false;
  const headers = joinHeaders(
    { 'if-match': isLocked && !slot && !isCreation(step) ? lock?.etag : undefined },
    options.headers,
    { 'idempotency-key': key && (isMain ? key : deriveKey(key, [method, slot?.key, data])) },
  );
  const subject = slot ? undefined : entry.table.type;
  if (!isRemoval(step))
    return { method, url, headers, subject, body: { data: (!slot && frozen) || data, meta } };
  const isKnown = isRouted(entry, options) || selfLink(entry, options);
  return {
    method,
    url,
    headers,
    subject,
    body: meta && { meta },
    removal: isKnown ? 'known' : 'guessed',
  };
}
