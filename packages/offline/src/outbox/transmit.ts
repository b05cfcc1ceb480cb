import { ResponseError } from '@jsonapi-live/document';
import {
  dropEdit,
  type Edit,
  type Entry,
  filedEdits,
  fileEdit,
  NEW,
  SENT,
} from '@jsonapi-live/graph';
import { outcomeOf } from '@jsonapi-live/http';
import {
  afterWrite,
  begin,
  changeStatus,
  conclude,
  deliver,
  entryFor,
  planSteps,
  reload,
  type Step,
  sendStep,
  settle,
  statusOf,
  type Write,
} from '@jsonapi-live/store';
import type { Context } from '../context';
import { editsIn, type Item } from './item';
import { restoreOptions } from './options';
import type { Queue } from './queue';

/** What came of sending a write. */
export interface Attempt {
  /** The edits that the server took. */
  sent: Set<Edit>;
  error?: unknown;
  /** A create was refused, but an earlier try of it may have succeeded. */
  isInDoubt?: boolean;
  /** The request may have left, although the browser said that it was offline. */
  mayHaveArrived?: boolean;
}

export function toWrite(context: Context, item: Item): Write {
  const entry = entryFor({ entry: item.entry as Entry });
  const { relationship } = item.stored;
  const only = relationship === undefined ? {} : { slots: [entry.table.slot(relationship)] };
  return { entry, options: restoreOptions(context, item), ...only, isRelationship: !!only.slots };
}

/** Sends one write and no other of its record. Call it in the record's turn. */
export async function transmit(
  context: Context,
  queue: Queue,
  item: Item,
  write: Write,
): Promise<Attempt> {
  const attempt: Attempt = { sent: new Set() };
  const { etag, mayHaveArrived } = item.stored;
  if (etag && !statusOf(write.entry)?.etag) {
    changeStatus(write.entry, (status) => Object.assign(status, { etag }));
  }
  try {
    await sendSteps(context, queue, item, write, attempt.sent);
    return attempt;
  } catch (error) {
    const isRefusal = error instanceof ResponseError && !isTransient(error) && error.status !== 401;
    if (!mayHaveArrived || !isRefusal) return { ...attempt, error };
    return { ...attempt, ...(await reconsider(context, queue, item, write, error)) };
  }
}

/** A repeat may be refused because an earlier try succeeded. Then nothing is left to send. */
async function reconsider(
  context: Context,
  queue: Queue,
  item: Item,
  write: Write,
  error: ResponseError,
): Promise<Partial<Attempt>> {
  const { entry, options } = write;
  const { status } = error;
  const wasNew = entry.state === NEW;
  const edits = readyEdits(item);
  if (entry.id === undefined) {
    // A server that knows a key repeats its first answer: only a verdict on the same body is that.
    const hasLostLink = item.stored.edits.some(
      ({ kind, members }, index) =>
        kind !== 'order' && members?.length && !item.edits[index]?.target,
    );
    return { error, isInDoubt: hasLostLink || (status !== 400 && status !== 422) };
  }
  if (!wasNew && status !== 409 && status !== 412) return { error };
  try {
    const { headers, under } = options;
    await reload(entry, { headers, under, context: options.context, force: true });
    if (!wasNew && planAlone(context, queue, item, write).length) return { error };
  } catch (cause) {
    if (isTransient(cause)) return { error: cause };
    return {
      error,
      isInDoubt: wasNew && !(cause instanceof ResponseError && cause.status === 404),
    };
  }
  begin(write);
  conclude(write, edits, wasNew, true);
  return {};
}

/** Takes a create for done, under the id that the app found it to have. */
export function assumeCreated(context: Context, queue: Queue, item: Item, id: string): Attempt {
  const write = toWrite(context, item);
  const edits = readyEdits(item);
  for (const edit of editsIn(item)) edit.isAccepted = false;
  const steps = planAlone(context, queue, item, write);
  context.core.graph.batch(() => {
    for (const step of steps) assumeDone(context, step, id);
    changeStatus(write.entry, (status) => delete status.create);
    conclude(write, edits, true, true);
  });
  return { sent: new Set(steps.flatMap((step) => step.edits)) };
}

/** Whether a failure says that the server is out of reach, rather than what it thinks of a write. */
export function isTransient(error: unknown): boolean {
  if (!(error instanceof ResponseError)) {
    const { code } = Object(error) as { code?: string };
    return code === 'network' || code === 'timeout';
  }
  return [408, 425, 429, 502, 503, 504].includes(error.status) || error.status >= 520;
}

async function sendSteps(
  context: Context,
  queue: Queue,
  item: Item,
  write: Write,
  sent: Set<Edit>,
) {
  const { id } = write.entry;
  await deliver(write, readyEdits(item), planAlone(context, queue, item, write), async (step) => {
    const reply = await sendStep(step).catch((error): undefined => {
      // Only the answer was unreadable, and nobody waits to hear of that.
      const isKnown = outcomeOf(error) === 'accepted' && id !== undefined;
      if (!isKnown || item.stored.state === 'direct') throw error;
      assumeDone(context, step, id);
    });
    for (const edit of step.edits) sent.add(edit);
    return reply;
  });
}

function assumeDone({ core }: Context, step: Step, id: string): void {
  const { type } = step.write.entry.table;
  const document = step.slot ? {} : { data: { type, id } };
  settle(step, { document, sentAt: core.graph.now(), source: '' });
  afterWrite(core, [type]);
}

/** A write's edits, but for the fields that wait for a new record, which may be its own. */
function readyEdits(item: Item): Edit[] {
  const edits = editsIn(item);
  const waiting = edits.filter((edit) => edit.target?.state === NEW).map((edit) => edit.slot);
  return edits.filter((edit) => !waiting.includes(edit.slot));
}

/** Plans a write as if those behind it were not there. */
function planAlone({ cache }: Context, queue: Queue, item: Item, write: Write): Step[] {
  const own = new Set(item.edits);
  const near = [write.entry, ...editsIn(item).flatMap((edit) => edit.target ?? [])];
  const others = [...new Set(near.flatMap(filedEdits))].filter(
    (edit) =>
      edit.layer === SENT &&
      !own.has(edit) &&
      (queue.holds(edit) || (edit.owner === write.entry && !edit.isAccepted)),
  );
  return cache.quietly(() => {
    for (const edit of others) dropEdit(edit);
    try {
      return planSteps(write);
    } finally {
      for (const edit of others) fileEdit(edit);
    }
  });
}
