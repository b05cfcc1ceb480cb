import { type Edit, type Entry, filedEdits, NEW } from '@jsonapi-live/graph';
import type { PersistenceContext } from '../persistence/context';
import { contradictsSentLink } from './contradictions';
import { itemEntry, type LoadedItem, type QueueItem } from './item';
import type { WriteQueue } from './queue';

// `saving/plan.ts` sorts the records of one save, before they have writes, and may pick any order in
// which each follows what it needs. Queued writes have their order already, from many saves and tabs,
// and must keep it. So nothing is sorted here: this only finds the writes that have to wait.

/**
 * The writes that can be sent, in order. The rest wait for the app, for an item that `isHeld` picks,
 * or for a write that does. A direct write that is not held is left out, unless it is one of the
 * `newcomers`: the writes of one request that ask to go at once. If those cannot, nothing is listed.
 */
export function readyItems(
  context: PersistenceContext,
  queue: WriteQueue,
  isHeld: (item: QueueItem) => boolean = () => false,
  newcomers: LoadedItem[] = [],
): LoadedItem[] {
  if (mustBeQueued(context, queue, newcomers)) return [];
  const [newcomer] = newcomers;
  const blocked = new Set<Entry | undefined>();
  const blockedEdits = new Set<Edit>();
  const created = new Set<Entry>();
  const seen = new Set<QueueItem>();
  const exists = (entry: Entry) => entry.state !== NEW || created.has(entry);

  const isReady = (item: LoadedItem, creates: Entry[]) => {
    const entry = itemEntry(item);
    const { state, kind } = item.stored;
    const needs = [entry, ...newTargets(context, item)].filter(
      (each) => !exists(each) && !creates.includes(each),
    );
    return (
      state !== 'refused' &&
      state !== 'unconfirmed' &&
      !isHeld(item) &&
      !blocked.has(entry) &&
      // In a cycle the first create gives way, and sends that link later.
      needs.every((target) => kind === 'create' && waitsFor(context, queue, target, item)) &&
      !(blockedEdits.size && overtakes(item, blockedEdits))
    );
  };

  return queue.items.flatMap((item) => {
    const { state, record } = item.stored;
    if (state === 'direct' && item !== newcomer && !seen.has(item)) {
      if (isHeld(item)) blocked.add(context.references.find(record));
      return [];
    }
    if (!item.isLoaded() || state === 'returned' || seen.has(item)) return [];
    const group = queue.groupOf(item);
    const creates = group.filter(({ stored }) => stored.kind === 'create').map(itemEntry);
    for (const each of group) seen.add(each);
    if (group.every((each) => isReady(each, creates))) {
      for (const entry of creates) created.add(entry);
      return group;
    }
    for (const each of group) {
      // An update that only waits for its record's create must not hold that create back.
      if (each.stored.kind === 'create' || exists(itemEntry(each))) blocked.add(itemEntry(each));
      for (const edit of each.write.edits) blockedEdits.add(edit);
    }
    return [];
  });
}

/**
 * Whether some writes need a record that they do not create, or follow queued writes of their own
 * records.
 */
function mustBeQueued(
  context: PersistenceContext,
  queue: WriteQueue,
  items: LoadedItem[],
): boolean {
  const own = new Set(items.map(itemEntry));
  return items.some(
    (item) =>
      newTargets(context, item).some((target) => !own.has(target) || !item.write.batch) ||
      // If a create is refused again, the writes behind it may put it right.
      queue.at(itemEntry(item)).some(({ write }) => write.isQueued),
  );
}

/** The records that a write names, and that are not on the server yet. */
export function newTargets(
  { references }: PersistenceContext,
  { stored, write }: QueueItem,
): Entry[] {
  const parents = stored.options.under?.map((parent) => references.find(parent)) ?? [];
  const targets = [...(write?.edits.map(({ target }) => target) ?? []), ...parents];
  return targets.filter((target): target is Entry => target?.state === NEW);
}

/** Whether a record's create comes later than another and needs it. */
function waitsFor(
  context: PersistenceContext,
  queue: WriteQueue,
  start: Entry,
  first: LoadedItem,
): boolean {
  const reached = new Set([start]);
  for (const entry of reached) {
    if (entry === itemEntry(first)) return true;
    for (const item of queue.at(entry)) {
      if (item.stored.kind !== 'create' || item.stored.stamp < first.stored.stamp) continue;
      for (const part of queue.groupOf(item))
        for (const target of newTargets(context, part)) reached.add(target);
    }
  }
  return false;
}

/** Whether sending a write before some edits would change the outcome. */
function overtakes(item: LoadedItem, earlier: ReadonlySet<Edit>): boolean {
  if (item.stored.kind === 'remove')
    return filedEdits(itemEntry(item)).some((edit) => earlier.has(edit));
  return item.write.edits.some((edit) => contradictsSentLink(edit, (rival) => earlier.has(rival)));
}
