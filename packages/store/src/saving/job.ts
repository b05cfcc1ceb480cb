import { type JsonApiDocument, ResponseError, refuse } from '@jsonapi-live/document';
import { EDITED, isFiled } from '@jsonapi-live/graph';
import {
  describeRequest,
  type HeaderValues,
  type Reply,
  type RequestContext,
  retryAfter,
} from '@jsonapi-live/http';
import type { Core } from '../core';
import { readReply } from '../reading/read';
import { unlessAborted } from '../reading/sharing';
import { selfUrl } from '../reading/urls';
import { type Handle, requireHandle } from '../records/handle';
import { changeStatus, statusOf } from '../records/status';
import { absorb } from '../sync';
import { failureIn, hasSucceeded, isResource, isVerdict, productOf, urlOf } from './job-signs';
import { renewLock } from './locking';
import { enqueue } from './queue';
import { fail, isAwaited, receive, showJob } from './send';
import { entryFor, isCreation, isRemoval } from './settle';
import { unstage } from './staging';
import type { Job, Step } from './steps';
import { conclude } from './write';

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
  const stamp = handle.core.graph.now();
  await statusOf(handle.entry)?.queue;
  for (const job of statusOf(handle.entry)?.jobs ?? []) {
    const { headers, context } = job.step.write.options;
    const watch = { headers, context, ...options, interval, core: handle.core, job, stamp };
    if (isAwaited(job)) await follow(handle, watch);
  }
  return record;
}

/** One caller's watch over one job. */
interface Watch extends FollowJobOptions {
  interval: number;
  core: Core;
  job: Job;
  stamp: number;
}

/** An answer about a job, and when it was asked for. */
interface Look {
  reply: Reply;
  sentAt: number;
}

async function follow(handle: Handle, watch: Watch): Promise<void> {
  const { core, job, interval, signal, stamp } = watch;
  const url = urlOf(core, job);
  const asked = ({ headers }: Reply) =>
    Math.max(retryAfter(headers.get('retry-after')), 0) || undefined;
  for (let wait = asked(job.reply); ; ) {
    if (wait !== undefined) await sleep(wait, signal, describeRequest('GET', url));
    core.checkSession(stamp);
    if (job.error) throw job.error;
    if (!isAwaited(job)) return;
    let look: Look;
    try {
      look = await lookAt(watch, url);
    } catch (error) {
      // An error that says nothing of the job leaves the record pending, to be followed again.
      if (!(error instanceof ResponseError) || !isVerdict(error.status)) throw error;
      return end(watch, () => giveBack(handle, job, error));
    }
    const error = failureIn(job, look.reply, watch.isFailed);
    if (!error && hasSucceeded(job, look.reply, url, watch.isDone)) return finish(watch, look);
    core.graph.batch(() => {
      showJob(job.step, look.reply, look.sentAt);
      // The resource itself ends the wait by showing what was sent.
      if (isResource(job.step, look.reply)) {
        const { reply, sentAt } = look;
        absorb(core, readReply(core, 'GET', reply), { stamp: sentAt, source: reply.url });
      }
    });
    if (error) return end(watch, () => giveBack(handle, job, error));
    if (!isAwaited(job) && !job.error) return;
    wait = asked(look.reply) ?? interval;
  }
}

/** `fetch` follows a 303 itself, unless the request has a custom credential. */
async function lookAt(watch: Watch, url: string, isFirst = true): Promise<Look> {
  const { core, job, headers, context, signal } = watch;
  const sentAt = core.graph.now();
  try {
    const reply = await core.send({ method: 'GET', url, headers, context, signal });
    core.checkSession(sentAt);
    return { reply, sentAt };
  } catch (error) {
    core.checkSession(sentAt);
    if (!(error instanceof ResponseError)) throw error;
    const location = error.status === 303 && error.headers.get('location');
    if (location && isFirst) return lookAt(watch, core.client.resolve(location, url), false);
    if (!isRemoval(job.step) || ![404, 410].includes(error.status)) throw error;
    // What is gone may be only the job, so the resource has the last word.
    const own = selfUrl(entryFor(job.step.write), job.step.write.options);
    if (url !== own) {
      const look = await lookAt(watch, own, false);
      if (look.reply.status === 204) return look;
      throw error;
    }
    const reply = { status: 204, headers: error.headers, url, body: undefined, duration: 0 };
    return { reply, sentAt };
  }
}

function finish(watch: Watch, { reply, sentAt }: Look): Promise<void> {
  const { core, job } = watch;
  const { write } = job.step;
  return end(watch, async () => {
    const step = remainderOf(job.step);
    const isOwn = isResource(step, reply) && !step.slot;
    const body = isOwn ? reply.body : { data: isCreation(step) ? productOf(step, reply) : null };
    const headers = isOwn ? reply.headers : new Headers();
    try {
      core.graph.batch(() => {
        receive(step, { ...reply, headers, body }, sentAt);
        if (!isOwn) showJob(step, reply, sentAt);
        conclude(write, [], isCreation(step), true);
      });
    } catch (error) {
      job.error = error;
      fail(step, error, 'accepted');
      unstage(entryFor(write), step.edits, write.draft);
      throw error;
    }
    if (!headers.has('etag')) await renewLock(write);
  });
}

/** Ends a job once, between the record's other writes. */
function end({ core, job, stamp }: Watch, run: () => unknown): Promise<void> {
  const entry = entryFor(job.step.write);
  return enqueue([entry], async () => {
    core.checkSession(stamp);
    if (job.error) throw job.error;
    if (!statusOf(entry)?.jobs?.includes(job)) return;
    changeStatus(entry, (status) => {
      status.jobs = status.jobs?.filter((each) => each !== job);
    });
    await run();
  });
}

function giveBack({ entry, draft, core }: Handle, job: Job, error: unknown): never {
  const { step } = job;
  // The draft that was saved may be closed by now, unless it is the one that follows the job.
  const home = draft === step.write.draft ? draft : undefined;
  job.error = error;
  core.graph.batch(() => {
    for (const edit of home ? [] : step.edits) edit.home = EDITED;
    if (isCreation(step)) changeStatus(entry, (status) => delete status.create);
    unstage(entry, step.edits, home);
    fail({ ...step, write: { ...step.write, draft: home } }, error, 'refused');
  });
  throw error;
}

/** A step without the fields that a later write, a refresh or a rollback has dealt with. */
function remainderOf(step: Step): Step {
  if (isCreation(step)) return step;
  const edits = step.edits.filter(isFiled);
  const keys = new Set(edits.map((edit) => edit.slot.key));
  const attributes = Object.entries(step.attributes ?? {}).filter(([key]) => keys.has(key));
  const links = step.links.filter(([slot]) => keys.has(slot.key));
  return { ...step, edits, attributes: Object.fromEntries(attributes), links };
}

function sleep(delay: number, signal: AbortSignal | undefined, subject: string): Promise<unknown> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  const elapsed = new Promise((resolve) => {
    // A longer delay overflows, and fires at once.
    timer = setTimeout(resolve, Math.min(delay, 2 ** 31 - 1));
  });
  return unlessAborted(elapsed, signal, subject, () => clearTimeout(timer));
}
