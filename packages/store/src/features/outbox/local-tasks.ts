import { JsonApiError } from '@jsonapi-live/document';
import { LOADED, NEW, REMOVED } from '@jsonapi-live/graph';
import { describe } from '../../kernel/handle';
import { failAll } from '../../saving/send';
import { transition } from '../../saving/transition';
import type { PersistenceContext } from '../persistence/context';
import { misfitOf } from '../persistence/edits';
import type { StoredEdit, StoredReference } from '../persistence/format';
import { itemEntry, type LoadedItem, type QueueItem } from './item';
import { newTargets } from './order';
import type { WriteQueue } from './queue';
import { abandonCreate, settleRefusal } from './refusal';

/** What can be done about a write without the server, if anything. */
export function localTaskFor(
  context: PersistenceContext,
  queue: WriteQueue,
  item: QueueItem,
): (() => void) | undefined {
  const { state, kind, sender } = item.stored;
  if (sender) return;
  if (!item.isLoaded()) return () => queue.delete(item);
  const { write } = item;
  const entry = itemEntry(item);
  if (kind === 'create' && (entry.state === REMOVED || isCancelled(context, queue, item))) {
    return () => abandonCreate(context, queue, item);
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

/** A record that was created and removed here need not trouble the server, unless others name it. */
function isCancelled(context: PersistenceContext, queue: WriteQueue, item: LoadedItem): boolean {
  const { stored } = item;
  const entry = itemEntry(item);
  if (entry.state !== NEW) return false;
  if (!queue.at(entry).some(({ write }) => write.isQueued && write.kind === 'remove')) return false;
  if (item.isRefused) return true;
  if (stored.state !== 'waiting' || stored.mayHaveArrived) return false;
  return !queue.items.some(
    (each) => each.write?.entry !== entry && newTargets(context, each).includes(entry),
  );
}

/** Why a write cannot be sent, if it cannot. */
function problemOf(
  { references }: PersistenceContext,
  queue: WriteQueue,
  item: LoadedItem,
): string | undefined {
  const { stored, write } = item;
  const entry = itemEntry(item);
  if (entry.state === REMOVED) return 'it was removed';
  const isLost = (reference: StoredReference) => {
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
