import { type JsonApiDocument, ResponseError, refuse } from '@jsonapi-live/document';
import { type Edit, fileEdit, isFiled, REMOVED } from '@jsonapi-live/graph';
import {
  describeRequest,
  type HeaderValues,
  type Reply,
  type RequestContext,
  requireApplied,
  retryAfter,
  sleep,
  verdictOf,
  withVerdict,
} from '@jsonapi-live/http';
import { absorb } from '../ingest/sync';
import { coreOf } from '../kernel/core';
import { describe, requireHandle } from '../kernel/handle';
import { forReading } from '../transport/headers';
import { readReply } from '../transport/reply';
import { selfUrl } from '../transport/urls';
import { failureIn, hasSucceeded, isResource, productOf } from './job-signs';
import { refresh, renewLock } from './locking';
import { assumeApplied, receive, resourceIn, showJob } from './receive';
import { isPending, writesOf } from './record-writes';
import { noteErrors } from './server-errors';
import { planSteps } from './steps';
import { transition } from './transition';
import { inTurn } from './turns';
import { entryFor, layerOf, type Write } from './write';

/** The options of `followJob`. */
export interface FollowJobOptions {
  /** Milliseconds between two looks at the job, where the server gives no `Retry-After`. 1,000 by default. */
  interval?: number;
  /** Stops following. The job goes on, and the record stays pending. */
  signal?: AbortSignal;
  /** Whether the job's document says that it has succeeded. By default its `status` or `state` tells. */
  isDone?: (document: JsonApiDocument) => boolean;
  /** Whether the job's document says that it has failed. By default its `status` or `state` tells. */
  isFailed?: (document: JsonApiDocument) => boolean;
  /** By default, those of the write. */
  headers?: HeaderValues;
  /** For middleware. By default, that of the write. */
  context?: RequestContext;
}

/**
 * Follows the jobs of a record whose write was answered with 202, and resolves to the record once
 * it is settled. If a job fails, it rejects and the record has its edits back.
 */
export async function followJob<R extends object>(
  record: R,
  options: FollowJobOptions = {},
): Promise<R> {
  const handle = requireHandle(record);
  const { interval = 1000 } = options;
  if (!(interval >= 0)) refuse('interval has to be a number of milliseconds.');
  const { session } = handle.core;
  await Promise.all(writesOf(handle.entry).map(({ turn }) => turn));
  session.check();
  for (const write of writesOf(handle.entry).filter(({ job }) => job)) {
    const { headers, context } = write.options;
    await follow(write, {
      headers: forReading(headers),
      context,
      ...options,
      interval,
      draft: handle.draft,
    });
  }
  return record;
}

type Polling = FollowJobOptions & { interval: number; draft: Write['draft'] };

/** An answer about a job, and when it was asked for. */
interface Look {
  reply: Reply;
  sentAt: number;
}

async function follow(write: Write, watch: Polling): Promise<void> {
  const core = coreOf(write.entry);
  const { href, source, wait: first } = write.job ?? {};
  // A read that shows another value ends the wait, but only the job can say whether that was its work.
  const isOpen = () => {
    if (write.error) throw write.error;
    return !!write.job && (isPending(write) || (!!href && write.edits.length > 0));
  };
  if (!isOpen()) return;
  const advice =
    'waits for a job, but the server did not say where it is. Fetch the resource instead.';
  const url = core.client.resolve(
    href ?? refuse(`${describe(entryFor(write))} ${advice}`, 'link'),
    source,
  );
  for (let wait = first || undefined; ; ) {
    if (wait !== undefined) await sleep(wait, watch.signal, describeRequest('GET', url));
    write.session.check();
    if (!isOpen()) return;
    let look: Look;
    try {
      look = await lookAt(write, watch, url);
      write.session.check();
    } catch (error) {
      if (verdictOf(error).objection) return end(write, () => fail(write, error, watch));
      // An error that says nothing of the job leaves the record pending, to be followed again.
      if (isPending(write) || !(error instanceof ResponseError)) throw error;
      return;
    }
    const { reply, sentAt } = look;
    const error = failureIn(write, reply, watch.isFailed);
    if (!error && hasSucceeded(write, reply, url, watch.isDone))
      return end(write, () => finish(write, look));
    core.graph.batch(() => {
      showJob(write, reply, sentAt);
      if (isResource(write, reply)) {
        absorb(core, readReply(core, 'GET', reply), { stamp: sentAt, source: reply.url });
      }
    });
    if (error) return end(write, () => fail(write, error, watch));
    // A resource that is its own job ends the wait by showing the outcome.
    if (!isOpen() || (isResource(write, reply) && !isPending(write))) return;
    wait = retryAfter(reply.headers) || watch.interval;
  }
}

/** `fetch` follows a 303 itself, unless the request has a custom credential. */
async function lookAt(write: Write, watch: Polling, url: string, isFirst = true): Promise<Look> {
  const core = coreOf(write.entry);
  const { headers, context, signal } = watch;
  const sentAt = core.graph.now();
  try {
    const reply = await write.session.send({ method: 'GET', url, headers, context, signal });
    requireApplied('GET', url, reply);
    return { reply, sentAt };
  } catch (error) {
    if (!(error instanceof ResponseError)) throw error;
    const location = error.status === 303 && error.headers.get('location');
    if (location && isFirst) {
      const look = await lookAt(write, watch, core.client.resolve(location, url), false);
      if (look.reply.status === 204 || resourceIn(look.reply)) return look;
    }
    if (write.kind !== 'remove' || ![404, 410].includes(error.status)) throw error;
    // What is gone may be only the job, so the resource has the last word.
    const own = selfUrl(entryFor(write), write.options);
    if (url !== own) {
      const look = await lookAt(write, watch, own, false);
      if (look.reply.status === 204) return look;
      throw error;
    }
    const verdict = { applied: 'yes', retry: 'never' } as const;
    const reply = {
      status: 204,
      headers: error.headers,
      url,
      body: undefined,
      duration: 0,
      verdict,
    };
    return { reply, sentAt };
  }
}

/** Ends a job once, between the record's other writes. */
function end(write: Write, run: () => unknown): Promise<void> {
  return inTurn([write], async () => {
    if (write.error) throw write.error;
    if (write.job) await run();
  });
}

async function finish(write: Write, { reply, sentAt }: Look): Promise<void> {
  const { graph } = write.entry.table;
  const isNew = write.kind === 'create';
  // A deletion since the 202 stands, whatever the job did before it.
  if (entryFor(write).state === REMOVED) return transition(write, { type: 'succeed' });
  const wasOvertaken = write.kind === 'update' && !write.edits.every(isFiled);
  const isOwn = isResource(write, reply);
  const headers = isOwn ? reply.headers : new Headers();
  try {
    graph.batch(() => {
      const steps = planSteps(write);
      const main = steps.filter(({ slot }) => !slot);
      const body = isOwn ? reply.body : { data: isNew ? productOf(write, reply) : null };
      if (main.length) receive(main, { ...reply, headers }, [body], sentAt);
      assumeApplied(steps.filter(({ slot }) => slot));
      if (!isOwn || !main.length) showJob(write, reply, sentAt);
      transition(write, { type: 'succeed', saved: { isNew } });
    });
  } catch (error) {
    fail(write, withVerdict(Object(error), reply.verdict));
  }
  if (wasOvertaken) await refresh(write);
  else if (!headers.has('etag') && coreOf(write.entry).options.locking) await renewLock(write);
}

function fail(write: Write, error: unknown, watch?: Polling): never {
  // The draft that was saved may be closed by now, unless it is the one that follows the job.
  if (write.draft !== watch?.draft) write.draft = undefined;
  for (const edit of write.edits) edit.home = layerOf(write);
  noteErrors([{ write }], error);
  write.entry.table.graph.write(() => {
    // The edits that gave way to a read were not the job's work after all.
    for (const edit of write.edits) if (!isFiled(edit) && canReturn(edit)) fileEdit(edit);
    transition(write, { type: 'fail', error });
  }, 'server');
  throw error;
}

function canReturn({ owner, target }: Edit): boolean {
  return owner.state !== REMOVED && target?.state !== REMOVED;
}
