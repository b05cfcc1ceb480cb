import { randomId } from '@jsonapi-live/document';
import {
  alterEdit,
  dropEdit,
  EDITED,
  type Edit,
  isFiled,
  LOADED,
  NEW,
  noteDoubt,
  ownEdits,
  REMOVED,
  SENT,
  type Slot,
} from '@jsonapi-live/graph';
import {
  clearFaults,
  clearServerFaults,
  dropOverruled,
  isQueued,
  transition,
} from '@jsonapi-live/store';
import type { Context } from '../context';
import { misfitOf, slotOf } from '../format/edits';
import { entryOf, type Item, isLoaded, type Loaded } from './item';
import { contradictsSome } from './line';
import type { Queue } from './queue';

// A refused write ends as a failed save does: its edits are unsaved ones again, with their errors,
// in the tab that owns it. Its row stays, for the app to see, until those edits are dealt with.

/** Decides about a write that was just refused: a later one of its record may put it right. */
export function settleRefusal(context: Context, queue: Queue, item: Loaded): void {
  const { kind, batch } = item.write;
  const entry = entryOf(item);
  const later = queue
    .at(entry)
    .filter(
      ({ stored, isBusy }) =>
        stored.stamp > item.stored.stamp && stored.state === 'waiting' && !isBusy,
    );
  // A create keeps its place, and must not carry a link past another record's write about it.
  const isOther = (edit: Edit) => edit.owner !== entry && edit.write?.isQueued;
  const isFixed = ({ write }: Loaded) =>
    write.batch ||
    (kind === 'create' && write.edits.some((edit) => contradictsSome(edit, isOther)));
  const joining = later.some(isFixed) ? later.slice(0, later.findIndex(isFixed)) : later;
  if (batch) takeBack(context, queue, item);
  else if (later.some(({ write }) => write.kind === 'remove' && !write.batch)) {
    if (kind === 'create') abandon(context, queue, item);
    else queue.delete(item);
  } else if (joining.length && kind !== 'remove') join(context, queue, [item, ...joining]);
  else takeBack(context, queue, item);
}

/** Gives up a record that the server does not have, with all its writes. */
export function abandon({ cache, references }: Context, queue: Queue, item: Loaded): void {
  cache.quietly(() => {
    const items = new Set([item, ...queue.at(entryOf(item))]);
    references.abandon(item.stored.record);
    queue.delete(...items);
  });
}

/** Makes the edits of a refused write unsaved ones, if it is this tab's. */
export function takeBack({ cache, tab }: Context, queue: Queue, item: Item): void {
  if (item.stored.state !== 'refused' || item.stored.tab !== tab || !isLoaded(item)) return;
  cache.quietly(() => {
    for (const edit of item.write.edits) edit.refusal = item.key;
    item.source = '';
    queue.update(item, { state: 'returned' });
    transition(item.write, { type: 'return' });
  });
}

/** The fields that a write is about. */
export function slotsOf(item: Loaded): Slot[] {
  return item.stored.edits.map((edit) => slotOf(entryOf(item), edit));
}

/** Takes a write that came back out of the outbox, as far as the app has dealt with it. */
export function dropIfDealtWith(queue: Queue, item: Loaded): void {
  const entry = entryOf(item);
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
function isDealtWith(queue: Queue, item: Loaded): boolean {
  const { kind, edits } = item.stored;
  const entry = entryOf(item);
  const isReplaced = queue.at(entry).some(({ write }) => write.isQueued && write.kind === kind);
  if (kind === 'remove') return isReplaced || entry.state === REMOVED;
  if (kind === 'create' && (entry.state === NEW || entry.state === REMOVED)) return isReplaced;
  // Only the row still has an edit that its record cannot show.
  const isRowOnly = edits.some((edit) =>
    entry.state === REMOVED ? edit.kind !== 'set' : misfitOf(entry, edit) === 'kind',
  );
  // Edits that are in a request again may come back once more.
  const isSent = returnedEdits(item, SENT).some(({ write }) => write?.place === undefined);
  return !isRowOnly && !isSent && !returnedEdits(item).length;
}

/** Drops the edits that came back with a write, and their errors. Call it inside a write. */
export function dropReturned(item: Loaded): void {
  returnedEdits(item).forEach(dropEdit);
  clearFaults(entryOf(item), EDITED);
}

function returnedEdits(item: Loaded, layer = EDITED): Edit[] {
  const slots = slotsOf(item);
  return ownEdits(entryOf(item), layer).filter((edit) => slots.includes(edit.slot));
}

/** Joins writes into one, as the next save takes the edits of a failed one along. */
function join({ cache, core }: Context, queue: Queue, items: Loaded[]): void {
  const [first, last] = [items[0], items.at(-1)] as [Loaded, Loaded];
  const writes = items.map(({ write }) => write);
  const { kind, arrived, lock } = first.write;
  // Other writes wait for a create, so it keeps its place. An update must not pass those it follows.
  const newOwner = kind === 'create' ? first : last;
  const { write } = newOwner;
  const lists = writes.filter(({ edits }) => edits.some(({ slot }) => slot.kind === 'many'));
  const replace = lists.length > 0 && lists.every(({ options }) => options.replace);
  const counts = (edit: Edit) =>
    edit.layer === SENT &&
    (edit.owner !== entryOf(first) || writes.some((each) => each === edit.write));
  cache.quietly(() => {
    const stamp = core.graph.now();
    if (arrived && kind !== 'create') for (const edit of first.write.edits) noteDoubt(edit, stamp);
    for (const each of writes) dropOverruled(each, counts);
    const edits = writes.flatMap((each) => each.edits.splice(0));
    for (const edit of edits.filter(isFiled)) alterEdit(edit, { write });
    newOwner.rest = items.flatMap(({ rest }) => rest);
    Object.assign(write, {
      edits,
      lock,
      options: { ...write.options, replace },
      isRelationship: false,
    });
    write.slots = write.arrived = write.errors = undefined;
    write.key &&= randomId();
    queue.delete(...items.filter((item) => item !== newOwner));
    transition(write, { type: 'retry' });
    queue.update(newOwner, { tab: last.stored.tab });
  });
}
