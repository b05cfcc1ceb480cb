import { JsonApiError } from '@jsonapi-live/document';
import { LOADED, NEW, REMOVED } from '@jsonapi-live/graph';
import { describe } from '@jsonapi-live/store';
import type { Context } from '../context';
import type { Reference, StoredEdit } from '../format/format';
import { type Item, isRefused } from './item';
import { newTargets } from './line';
import { asUpdate, interrupted } from './outcome';
import type { Queue } from './queue';
import { abandon, refuseItem, takeBack } from './refusal';

/**
 * Deals with the writes that need no request, and says whether there were any. Call it in this
 * tab's turn. It changes nothing unless the whole outbox was just read.
 */
export async function upkeep(context: Context, queue: Queue, isComplete: boolean) {
  const closed = new Set<string | undefined>();
  for (const tab of new Set(queue.items.map(holderOf))) {
    if (tab && !(await context.tabs.isOpen(tab))) closed.add(tab);
  }
  let isChanged = false;
  for (const item of queue.items) {
    if (item.isBusy || queue.get(item.key) !== item) continue;
    const chore = closed.has(holderOf(item))
      ? () => adopt(context, queue, item)
      : choreFor(context, queue, item);
    if (chore && !isComplete) return true;
    chore?.();
    isChanged ||= !!chore;
  }
  return isChanged;
}

/** The tab that has to act on a write next, if it is one tab's to act on. */
export function holderOf({ stored }: Item): string | undefined {
  return stored.state === 'refused' ? stored.tab : stored.sender;
}

/** Whether a write can be dealt with while offline. */
export function choreFor(context: Context, queue: Queue, item: Item): (() => void) | undefined {
  const { entry, stored } = item;
  const { state, kind } = stored;
  if (stored.sender) return;
  if (!entry) return () => queue.delete(item);
  if (kind === 'create' && (entry.state === REMOVED || isCancelled(context, queue, item))) {
    return () => abandon(context, queue, item);
  }
  if (kind === 'create' && entry.state === LOADED && state === 'unconfirmed') {
    const links = stored.edits.filter((edit) => edit.members?.some(({ lid }) => lid));
    return () => queue.update(item, asUpdate(stored, links));
  }
  if (state !== 'waiting') return;
  if (kind === 'remove' && entry.state === REMOVED) return () => queue.delete(item);
  const problem = problemOf(context, queue, item);
  if (!problem) return;
  const error = new JsonApiError('usage', `${describe(entry)} cannot be saved: ${problem}.`);
  return () =>
    refuseItem(context, queue, item, error, [{ field: undefined, path: [], message: problem }]);
}

/** Takes over from a tab that closed. */
function adopt(context: Context, queue: Queue, item: Item): void {
  if (item.stored.state !== 'refused') queue.update(item, interrupted(context, item.stored, true));
  else {
    queue.update(item, { tab: context.tab });
    takeBack(context, queue, item);
  }
}

/** A record that was created and removed here need not trouble the server, unless others name it. */
function isCancelled(context: Context, queue: Queue, item: Item): boolean {
  const { entry, stored } = item;
  if (entry?.state !== NEW) return false;
  if (!queue.at(entry).some((each) => each.shown && each.stored.kind === 'remove')) return false;
  if (isRefused(item)) return true;
  if (stored.state !== 'waiting' || stored.mayHaveArrived) return false;
  return !queue.items.some(
    (each) => each.entry !== entry && newTargets(context, each).includes(entry),
  );
}

function problemOf({ references }: Context, queue: Queue, { entry, stored }: Item) {
  if (entry?.state === REMOVED) return 'it was removed';
  const isLost = (reference: Reference) => {
    if (!references.resolve(reference).lid) return false;
    const target = references.find(reference);
    if (!target || references.isAbandoned(reference)) return true;
    return target.state === NEW && !queue.at(target).some((each) => each.stored.kind === 'create');
  };
  const isDangling = ({ kind, members }: StoredEdit) =>
    (kind === 'point' || kind === 'add') && members?.some(isLost);
  if (stored.edits.some(isDangling) || stored.options.under?.some(isLost))
    return 'it points at a record that was never created';
  if (stored.kind !== 'create' && isLost(stored.record)) return 'it was never created';
}
