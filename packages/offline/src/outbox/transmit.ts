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
}

export function toWrite(context: Context, item: Item): Write {
  const entry = entryFor({ entry: item.entry as Entry });
  const { relationship } = item.stored;
  const only = relationship === undefined ? {} : { slots: [entry.table.slot(relationship)] };
  return { entry, options: restoreOptions(context, item), ...only, isRelationship: !!only.slots };
}

/** Sends one write and no other of its record. Call it in the record's turn. */
export async function transmit(context: Context, queue: Queue, item: Item, write: Write) {
  const attempt: Attempt = { sent: new Set() };
  const { etag, mayHaveArrived } = item.stored;
  if (etag && !statusOf(write.entry)?.etag) {
    changeStatus(write.entry, (status) => Object.assign(status, { etag }));
  }
  try {
    await sendSteps(context, queue, item, write, attempt.sent).catch(async (error) => {
      const wasNew = write.entry.state === NEW;
      const status = error instanceof ResponseError && !isTransient(error) && error.status;
      const isSuspect = wasNew ? status : status === 409 || status === 412;
      if (!mayHaveArrived || !isSuspect || write.entry.id === undefined) throw error;
      // It may clash with an earlier try of this very write: then nothing is left to send.
      const { headers, context: extra, under } = write.options;
      await reload(write.entry, { headers, context: extra, under, force: true }).catch((cause) => {
        throw outcomeOf(cause) === 'refused' && !isTransient(cause) ? error : cause;
      });
      if (!wasNew && planAlone(context, queue, item, write).length) throw error;
      begin(write);
      conclude(write, editsIn(item), wasNew, true);
    });
  } catch (error) {
    attempt.error = error;
  }
  return attempt;
}

/** Takes a create for done, under the id that the app found it to have. */
export function assumeCreated(context: Context, queue: Queue, item: Item, id: string): Attempt {
  const write = toWrite(context, item);
  for (const edit of editsIn(item)) edit.isAccepted = false;
  const steps = planAlone(context, queue, item, write);
  context.core.graph.batch(() => {
    for (const step of steps) assumeDone(context, step, id);
    changeStatus(write.entry, (status) => delete status.create);
    conclude(write, editsIn(item), true, true);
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
  await deliver(write, editsIn(item), planAlone(context, queue, item, write), async (step) => {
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
