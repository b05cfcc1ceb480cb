import { JsonApiError } from '@jsonapi-live/document';
import { LOADED, NEW, REMOVED } from '@jsonapi-live/graph';
import { describe, failAll, transition } from '@jsonapi-live/store';
import type { Context } from '../context';
import { misfitOf } from '../format/edits';
import { restoreError } from '../format/errors';
import type { Reference, StoredEdit } from '../format/format';
import { entryOf, type Item, isLoaded, isRefused, type Loaded } from './item';
import { newTargets } from './line';
import type { Queue } from './queue';
import { abandon, settleRefusal, takeBack } from './refusal';
import { interrupted } from './stored';

/**
 * Deals with the writes that need no request, and says whether there were any. Call it in this
 * tab's turn. It changes nothing unless the whole outbox was just read.
 */
export async function upkeep(context: Context, queue: Queue, isComplete: boolean) {
  const closed = new Set<string | undefined>();
  for (const tab of new Set(queue.items.map(holderOf))) {
    if (tab && !(await context.presence.isRunning(tab))) closed.add(tab);
  }
  let isChanged = false;
  for (const item of queue.items) {
    if (item.isBusy || queue.get(item.key) !== item) continue;
    const task = closed.has(holderOf(item))
      ? () => takeOver(context, queue, item)
      : localTaskFor(context, queue, item);
    if (task && !isComplete) return true;
    task?.();
    isChanged ||= !!task;
  }
  return isChanged;
}

/** The tab that has to act on a write next, if it is one tab's to act on. */
export function holderOf({ stored }: Item): string | undefined {
  return stored.state === 'refused' ? stored.tab : stored.sender;
}

/** What can be done about a write without the server, if anything. */
export function localTaskFor(context: Context, queue: Queue, item: Item): (() => void) | undefined {
  const { state, kind, sender } = item.stored;
  if (sender) return;
  if (!isLoaded(item)) return () => queue.delete(item);
  const { write } = item;
  const entry = entryOf(item);
  if (kind === 'create' && (entry.state === REMOVED || isCancelled(context, queue, item))) {
    return () => abandon(context, queue, item);
  }
  // A read or another tab has shown the record that a job was to create.
  if (
    state === 'unconfirmed' &&
    kind === 'create' &&
    entry.state === LOADED &&
    (write.job || write.kind !== kind)
  ) {
    return () => transition(Object.assign(write, { kind: 'update' }), { type: 'succeed' });
  }
  if (state !== 'waiting') return;
  if (kind === 'remove' && entry.state === REMOVED) return () => queue.delete(item);
  const problem = problemOf(context, queue, item);
  if (!problem) return;
  return () => {
    const group = queue.groupOf(item);
    const error = new JsonApiError('usage', `${describe(entry)} cannot be saved: ${problem}.`);
    write.errors = [{ field: undefined, path: [], message: problem }];
    failAll(
      group.map((each) => each.write),
      error,
    );
    for (const each of group)
      if (each.write.state === 'refused') settleRefusal(context, queue, each);
  };
}

/** Takes over from a tab that closed or froze. */
function takeOver(context: Context, queue: Queue, item: Item): void {
  if (item.stored.state === 'refused') {
    queue.update(item, { tab: context.tab });
    takeBack(context, queue, item);
    return;
  }
  queue.replace(
    item,
    interrupted(
      item.stored,
      queue.items.map(({ stored }) => stored),
    ),
  );
  const error = item.stored.error && restoreError(item.stored.error);
  if (error) context.core.warn(error.message, error);
}

/** A record that was created and removed here need not trouble the server, unless others name it. */
function isCancelled(context: Context, queue: Queue, item: Loaded): boolean {
  const { stored } = item;
  const entry = entryOf(item);
  if (entry.state !== NEW) return false;
  if (!queue.at(entry).some(({ write }) => write.isQueued && write.kind === 'remove')) return false;
  if (isRefused(item)) return true;
  if (stored.state !== 'waiting' || stored.mayHaveArrived) return false;
  return !queue.items.some(
    (each) => each.write?.entry !== entry && newTargets(context, each).includes(entry),
  );
}

/** Why a write cannot be sent, if it cannot. */
function problemOf({ references }: Context, queue: Queue, item: Loaded): string | undefined {
  const { stored, write } = item;
  const entry = entryOf(item);
  if (entry.state === REMOVED) return 'it was removed';
  const isLost = (reference: Reference) => {
    if (references.isLost(reference)) return true;
    const target = references.find(reference);
    return target?.state === NEW && !queue.at(target).some((each) => each.stored.kind === 'create');
  };
  const isDangling = ({ kind, members }: StoredEdit) =>
    (kind === 'point' || kind === 'add') && members?.some(isLost);
  if (stored.edits.some(isDangling) || stored.options.under?.some(isLost)) {
    return 'it points at a record that was never created';
  }
  if (stored.kind !== 'create' && isLost(stored.record)) return 'it was never created';
  // The app may have changed since the write was made.
  const misfit =
    stored.edits.find((edit) => misfitOf(entry, edit))?.field ??
    write.edits.find(({ kind, slot, wire }) => kind === 'value' && slot.name && !wire)?.slot.name;
  if (misfit) return `"${misfit}" can no longer be written as it was saved`;
}
