import type { FieldError } from '@jsonapi-live/document';
import {
  dropEdit,
  dropRedundant,
  EDITED,
  type Edit,
  type Entry,
  editsAt,
  fileEdit,
  membersAt,
  moveEdit,
  NEW,
  ownEdits,
  REMOVED,
  SENT,
} from '@jsonapi-live/graph';
import { changeFaults, changeStatus, clearFaults } from '@jsonapi-live/store';
import type { Context } from '../context';
import { restoreEdit, subjectOf } from '../format/edits';
import type { StoredEdit, StoredWrite } from '../format/format';
import { randomKey } from '../random';
import { editsIn, type Item, storeError } from './item';
import { contradicts } from './line';
import type { Queue } from './queue';

// A refused write ends as a failed save does: its edits are unsaved ones again, with their errors,
// in the tab that made them. Its row stays, for the app to see, until those edits are dealt with.

/** Marks a write as refused, unless a later one of its record can put it right. */
export function refuseItem(
  context: Context,
  queue: Queue,
  item: Item,
  error: unknown,
  errors?: readonly FieldError[],
): void {
  const { stored } = item;
  const others = queue.at(item.entry).filter((each) => each !== item);
  const later = others.filter((each) => each.stored.state === 'waiting' && !each.isBusy);
  const isLeaving = later.some((each) => each.stored.kind === 'remove');
  // A create keeps its place, and must not carry a link past another record's write about it.
  const isOther = (edit: Edit) => edit.owner !== item.entry && queue.holds(edit);
  const isFixed = (each: Item) => editsIn(each).some((edit) => contradicts(edit, isOther));
  const joining = later.slice(
    0,
    stored.kind === 'create' && later.some(isFixed) ? later.findIndex(isFixed) : undefined,
  );
  if (isLeaving && stored.kind === 'create') abandon(context, queue, item);
  else if (isLeaving) queue.delete(item);
  else if (joining.length && stored.kind !== 'remove') fold(context, queue, [item, ...joining]);
  else {
    const edits = stillWanted(item);
    queue.update(item, {
      state: 'refused',
      sender: undefined,
      error: storeError(error),
      errors,
      edits,
    });
    takeBack(context, queue, item);
  }
}

/** A write's edits, but for those that later writes have overruled: of its record, or of a link's other end. */
function stillWanted({ stored, edits }: Item): StoredEdit[] {
  return stored.edits.flatMap((each, index) => {
    const edit = edits[index];
    // A create needs all its values, whatever follows it.
    if (edit?.kind === 'value' && stored.kind !== 'create') {
      return editsAt(edit.owner, edit.slot, SENT).pop() === edit ? each : [];
    }
    if (edit?.kind !== 'link' && edit?.kind !== 'unlink') return each;
    const shown = membersAt(edit.owner, edit.slot, SENT)?.map((member) => member.entry) ?? [];
    const isHeld = edit.target ? shown.includes(edit.target) : !shown.length;
    if (isHeld === (edit.kind === 'link')) return each;
    // A to-one whose target went elsewhere still means "not what it was".
    return each.kind === 'point' && !shown.length ? { ...each, members: [] } : [];
  });
}

/** Gives up a record that the server does not have, with all its writes. */
export function abandon({ cache, references }: Context, queue: Queue, item: Item): void {
  cache.quietly(() => {
    const items = new Set([item, ...queue.at(item.entry)]);
    references.abandon(item.stored.record);
    queue.delete(...items);
  });
}

/** Makes the edits of a refused write unsaved ones, if it is this tab's. */
export function takeBack(context: Context, queue: Queue, item: Item): void {
  const { cache, references } = context;
  const { entry, stored } = item;
  if (stored.state !== 'refused' || stored.tab !== context.tab || !entry) return;
  cache.quietly(() => {
    const edits = stillWanted(item).flatMap((each) => {
      const edit = !each.isImplied && restoreEdit(references, entry, each, EDITED);
      // Older than any edit that was made since, which therefore wins.
      return edit ? { ...edit, stamp: edit.stamp / 2 } : [];
    });
    for (const edit of edits) moveEdit(fileEdit(edit), EDITED);
    queue.update(item, { state: 'returned' });
    dropRedundant(ownEdits(entry, EDITED));
    changeStatus(entry, (status) => delete status.create);
    changeFaults(entry, EDITED, (faults) => Object.assign(faults, { server: stored.errors ?? [] }));
  });
}

/** Whether the app has dealt with a write that came back: by a save, a rollback or a removal. */
export function isDealtWith(queue: Queue, item: Item): boolean {
  const { entry, stored } = item;
  if (!entry) return true;
  if (stored.kind === 'update')
    return !returnedEdits(item, entry).length && !isInFlight(queue, item);
  const isReplaced = queue
    .at(entry)
    .some((each) => each !== item && each.shown && each.stored.kind === stored.kind);
  const isOver =
    stored.kind === 'create'
      ? entry.state !== NEW && entry.state !== REMOVED
      : entry.state === REMOVED;
  return isReplaced || isOver;
}

/** Drops the edits that came back with a write, and their errors. Call it inside a write. */
export function dropReturned(item: Item, entry: Entry): void {
  for (const edit of returnedEdits(item, entry)) dropEdit(edit);
  clearFaults(entry, EDITED);
}

function returnedEdits({ stored }: Item, entry: Entry, layer = EDITED): Edit[] {
  const fields = new Set(stored.edits.map((edit) => edit.field));
  return ownEdits(entry, layer).filter((edit) => fields.has(edit.slot.name));
}

/** Its edits are in a request again, and may come back once more. */
function isInFlight(queue: Queue, item: Item): boolean {
  const queued = new Set(queue.at(item.entry).flatMap((each) => (each.shown ? each.edits : [])));
  const sent = returnedEdits(item, item.entry as Entry, SENT);
  return sent.some((edit) => !queued.has(edit) && !edit.isAccepted);
}

/** Joins writes into one, as the next save takes the edits of a failed one along. */
function fold({ references }: Context, queue: Queue, items: Item[]): void {
  const [first, last] = [items[0], items.at(-1)] as [Item, Item];
  const edits = new Map<string, StoredEdit>();
  for (const edit of items.flatMap(stillWanted)) {
    const subject = subjectOf(references, edit);
    const earlier = edits.get(subject);
    edits.delete(subject);
    edits.set(subject, { ...edit, base: (earlier ?? edit).base });
  }
  const isCreate = first.stored.kind === 'create';
  const hasLists = ({ stored }: Item) =>
    stored.edits.some(({ kind }) => /add|remove|order/.test(kind));
  const replace =
    items.some(hasLists) && items.every((item) => item.stored.options.replace || !hasLists(item));
  // Other writes wait for a create, so it keeps its place. An update must not pass those it follows.
  const heir = isCreate ? first : last;
  const options = { ...heir.stored.options, replace };
  if (options.headers?.['idempotency-key']) {
    options.headers = { ...options.headers, 'idempotency-key': randomKey() };
  }
  const { tab } = last.stored;
  const fresh: Partial<StoredWrite> = {
    state: 'waiting',
    sender: undefined,
    relationship: undefined,
  };
  queue.update(heir, {
    ...fresh,
    tab,
    options,
    edits: [...edits.values()],
    etag: first.stored.etag,
  });
  queue.delete(...items.filter((item) => item !== heir));
}
