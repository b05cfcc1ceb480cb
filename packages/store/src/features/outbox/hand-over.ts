import { ResponseError, refuse } from '@jsonapi-live/document';
import { alterEdit, type Edit, fileEdit, NEW, rivalEdits, SENT } from '@jsonapi-live/graph';
import { abortError } from '@jsonapi-live/http';
import { describe } from '../../kernel/handle';
import { isQueued } from '../../saving/record-writes';
import { failAll, send } from '../../saving/send';
import { toWrite, type Write } from '../../saving/write';
import { storeError } from '../persistence/errors';
import { contradictsSentLink } from './contradictions';
import type { OutboxDriver } from './driver';
import { PLACE_STEP, toItems } from './new-items';

/** Leaves writes that have their edits with the outbox, or sends them if it cannot hold them. */
export async function handOver(driver: OutboxDriver, writes: Write[]): Promise<void> {
  const { queue } = driver;
  // A create that was refused keeps its place, ahead of the writes that wait for it.
  const creates = writes.filter(({ kind }) => kind === 'create');
  const place = Math.min(
    ...creates.map(({ entry }) => queue.at(entry)[0]?.stored.stamp ?? Infinity),
  );
  const late = place < Infinity ? writes.flatMap(splitLate) : [];
  try {
    await route(driver, writes, place < Infinity ? place - writes.length * PLACE_STEP : undefined);
    for (const write of late) await route(driver, [write]);
  } catch (error) {
    const open = [...writes, ...late].filter(
      ({ isQueued, state }) => !isQueued && /waiting|sending/.test(state),
    );
    failAll(open, error);
    for (const item of error instanceof ResponseError
      ? open.flatMap(({ entry }) => queue.at(entry))
      : []) {
      if (item.stored.state === 'returned') queue.update(item, { error: storeError(error) });
    }
    throw error;
  }
}

async function route(driver: OutboxDriver, writes: Write[], place?: number): Promise<void> {
  const { entry, session, options } = writes[0] as Write;
  session.check();
  if (options.signal?.aborted) throw abortError(`A write of ${describe(entry)}`, options.signal);
  const named = writes.flatMap((write) => [
    write.entry,
    ...write.edits.flatMap(({ target }) => target ?? []),
  ]);
  const follows =
    writes.some((write) => isQueued(write.entry)) ||
    writes.some(({ edits }) => edits.some((edit) => contradictsSentLink(edit, isQueuedEdit))) ||
    named.some((each) => each.state === NEW && isQueued(each));
  const isUsable = driver.isStorageOpen && !driver.isClosed;
  const items = isUsable && (driver.options || follows) && toItems(driver, writes, place);
  if (items) return driver.hold(items);
  if (follows) {
    const reason = isUsable ? 'it holds a value that may not be stored' : 'the storage is closed';
    refuse(
      `${describe(entry)} has to wait for the outbox, but ${reason}. Save it later.`,
      'storage',
    );
  }
  // The record's row of unsaved edits says that it may have been created, in case no answer is heard.
  if (isUsable && writes.some(({ kind }) => kind === 'create')) await driver.save().catch(() => {});
  return send(writes);
}

/**
 * A refused create is saved again, and takes its old place, ahead of writes that were queued since.
 * Those would undo its newer edits to the same fields, so these follow them as a write of their own.
 */
function splitLate(write: Write): Write[] {
  const links = write.edits.filter(
    (edit) => !edit.refusal && contradictsSentLink(edit, isQueuedEdit),
  );
  const values = write.edits.filter(
    (edit) =>
      edit.wire &&
      edit.slot.name &&
      !edit.refusal &&
      rivalEdits(edit, SENT).some(([rival]) => isQueuedEdit(rival)),
  );
  if (!links.length && !values.length) return [];
  const late = {
    ...toWrite({ entry: write.entry, options: write.options, draft: write.draft }, 'update'),
    key: undefined,
  };
  write.entry.table.graph.write(() => {
    write.edits = write.edits.filter((edit) => !links.includes(edit));
    for (const edit of links) alterEdit(edit, { write: late });
    // A create needs all its values, so these go twice.
    late.edits = [...links, ...values.map((edit) => fileEdit({ ...edit, write: late }))];
  });
  return [late];
}

function isQueuedEdit({ write }: Edit): boolean {
  return !!write?.isQueued;
}
