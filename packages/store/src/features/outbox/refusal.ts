import {
  dropEdit,
  EDITED,
  type Edit,
  LOADED,
  NEW,
  ownEdits,
  REMOVED,
  SENT,
  type Slot,
} from '@jsonapi-live/graph';
import { clearFaults, clearServerFaults } from '../../model/faults';
import { isQueued } from '../../saving/record-writes';
import { failAll } from '../../saving/send';
import { transition } from '../../saving/transition';
import type { PersistenceContext } from '../persistence/context';
import { misfitOf, slotOf } from '../persistence/edits';
import type { StoredWrite } from '../persistence/format';
import { contradictsSentLink } from './contradictions';
import { itemEntry, type LoadedItem, type QueueItem } from './item';
import { joinWrites } from './join';
import type { WriteQueue } from './queue';

// A refused write ends as a failed save does: its edits are unsaved ones again, with their errors,
// in the tab that owns it. Its row stays, for the app to see, until those edits are dealt with.

/**
 * Notes that a try of some queued writes failed. `retry` goes into the rows of those that wait for
 * another.
 */
export function failQueuedWrites(
  context: PersistenceContext,
  queue: WriteQueue,
  items: LoadedItem[],
  error: unknown,
  retry: Pick<StoredWrite, 'failures' | 'retryAt' | 'retryIn'>,
): void {
  context.core.graph.batch(() => {
    failAll(
      items.map(({ write }) => write),
      error,
    );
    for (const item of items) {
      if (item.write.state === 'waiting') queue.update(item, retry);
      else if (item.write.state === 'refused') settleRefusal(context, queue, item);
    }
  });
}

/** Decides about a write that was just refused: a later one of its record may put it right. */
export function settleRefusal(
  context: PersistenceContext,
  queue: WriteQueue,
  item: LoadedItem,
): void {
  const { kind, batch } = item.write;
  const entry = itemEntry(item);
  const later = queue
    .at(entry)
    .filter(
      ({ stored, isBusy }) =>
        stored.stamp > item.stored.stamp && stored.state === 'waiting' && !isBusy,
    );
  // A create keeps its place, and must not carry a link past another record's write about it.
  const isOther = (edit: Edit) => edit.owner !== entry && edit.write?.isQueued;
  const isFixed = ({ write }: LoadedItem) =>
    write.batch ||
    (kind === 'create' && write.edits.some((edit) => contradictsSentLink(edit, isOther)));
  const joining = later.some(isFixed) ? later.slice(0, later.findIndex(isFixed)) : later;
  if (batch) takeBack(context, queue, item);
  else if (later.some(({ write }) => write.kind === 'remove' && !write.batch)) {
    if (kind === 'create') abandonCreate(context, queue, item);
    else queue.delete(item);
  } else if (joining.length && kind !== 'remove') joinWrites(context, queue, [item, ...joining]);
  else takeBack(context, queue, item);
}

/** Gives up a record that the server does not have, with all its writes. */
export function abandonCreate(
  { serverData, references }: PersistenceContext,
  queue: WriteQueue,
  item: LoadedItem,
): void {
  serverData.quietly(() => {
    const items = new Set([item, ...queue.at(itemEntry(item))]);
    references.abandon(item.stored.record);
    queue.delete(...items);
  });
}

/** Makes the edits of a refused write unsaved ones, if it is this tab's. */
export function takeBack(
  { serverData, tab }: PersistenceContext,
  queue: WriteQueue,
  item: QueueItem,
): void {
  if (item.stored.state !== 'refused' || item.stored.tab !== tab || !item.isLoaded()) return;
  serverData.quietly(() => {
    for (const edit of item.write.edits) edit.refusal = item.key;
    item.source = '';
    queue.update(item, { state: 'returned' });
    transition(item.write, { type: 'return' });
  });
}

/** The fields that a write is about. */
export function slotsOf(item: LoadedItem): Slot[] {
  return item.stored.edits.map((edit) => slotOf(itemEntry(item), edit));
}

/** Takes a write that came back out of the outbox, as far as the app has dealt with it. */
export function dropIfDealtWith(queue: WriteQueue, item: LoadedItem): void {
  const entry = itemEntry(item);
  const { kind, edits } = item.stored;
  const misfits = kind === 'create' ? edits.filter((edit) => misfitOf(entry, edit)) : [];
  const isCreated = entry.state === LOADED || isQueued(entry);
  // The record was created without what its schema rules out now, and that stays within reach.
  if (misfits.length && isCreated) queue.replace(item, { kind: 'update', edits: misfits });
  else if (isDealtWith(queue, item)) {
    queue.delete(item);
    if (!entry.edits) clearServerFaults(entry, EDITED);
  }
}

/** Whether that was done by a save, a rollback or a removal. */
function isDealtWith(queue: WriteQueue, item: LoadedItem): boolean {
  const { kind, edits } = item.stored;
  const entry = itemEntry(item);
  const isReplaced = queue.at(entry).some(({ write }) => write.isQueued && write.kind === kind);
  if (kind === 'remove') return isReplaced || entry.state === REMOVED;
  if (kind === 'create' && (entry.state === NEW || entry.state === REMOVED)) return isReplaced;
  // Only the row still has an edit that its record cannot show.
  const isRowOnly = edits.some((edit) =>
    entry.state === REMOVED ? edit.kind !== 'set' : misfitOf(entry, edit) === 'kind',
  );
  // Edits that are in a request again may come back once more.
  const isSent = editsToFieldsOf(item, SENT).some(({ write }) => write?.place === undefined);
  return !isRowOnly && !isSent && !editsToFieldsOf(item).length;
}

/** Drops the edits that came back with a write, and their errors. Call it inside a write. */
export function dropReturned(item: LoadedItem): void {
  editsToFieldsOf(item).forEach(dropEdit);
  clearFaults(itemEntry(item), EDITED);
}

/** A record's own edits to the fields of a write, whether they came back from it or were made since. */
function editsToFieldsOf(item: LoadedItem, layer = EDITED): Edit[] {
  const slots = slotsOf(item);
  return ownEdits(itemEntry(item), layer).filter((edit) => slots.includes(edit.slot));
}
