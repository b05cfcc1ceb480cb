import {
  contradicts,
  type Edit,
  type Entry,
  filedEdits,
  NEW,
  rivalEdits,
  SENT,
} from '@jsonapi-live/graph';
import type { Context } from '../context';
import { entryOf, type Item, isLoaded, type Loaded } from './item';
import type { Queue } from './queue';

/**
 * The writes that can be sent, in order. The rest wait for the app, for an item that `isHeld` picks,
 * or for a write that does. A direct write that is not held is left out, unless it is the `newcomer`.
 */
export function readyItems(
  context: Context,
  queue: Queue,
  isHeld: (item: Item) => boolean = () => false,
  newcomer?: Item,
): Loaded[] {
  const stuck = new Set<Entry | undefined>();
  const stuckEdits = new Set<Edit>();
  const created = new Set<Entry>();
  const seen = new Set<Item>();
  const exists = (entry: Entry) => entry.state !== NEW || created.has(entry);

  const isReady = (item: Loaded, creates: Entry[]) => {
    const entry = entryOf(item);
    const { state, kind } = item.stored;
    const needs = [entry, ...newTargets(context, item)].filter(
      (each) => !exists(each) && !creates.includes(each),
    );
    return (
      state !== 'refused' &&
      state !== 'unconfirmed' &&
      !isHeld(item) &&
      !stuck.has(entry) &&
      // In a cycle the first create gives way, and sends that link later.
      needs.every((target) => kind === 'create' && waitsFor(context, queue, target, item)) &&
      !(stuckEdits.size && overtakes(item, stuckEdits))
    );
  };

  return queue.items.flatMap((item) => {
    const { state, record } = item.stored;
    if (state === 'direct' && item !== newcomer && !seen.has(item)) {
      if (isHeld(item)) stuck.add(context.references.find(record));
      return [];
    }
    if (!isLoaded(item) || state === 'returned' || seen.has(item)) return [];
    const group = queue.groupOf(item);
    const creates = group.filter(({ stored }) => stored.kind === 'create').map(entryOf);
    for (const each of group) seen.add(each);
    if (group.every((each) => isReady(each, creates))) {
      for (const entry of creates) created.add(entry);
      return group;
    }
    for (const each of group) {
      // An update that only waits for its record's create must not hold that create back.
      if (each.stored.kind === 'create' || exists(entryOf(each))) stuck.add(entryOf(each));
      for (const edit of each.write.edits) stuckEdits.add(edit);
    }
    return [];
  });
}

export function isDirect({ stored }: Item): boolean {
  return stored.state === 'direct';
}

/** The records that a write names, and that are not on the server yet. */
export function newTargets({ references }: Context, { stored, write }: Item): Entry[] {
  const parents = stored.options.under?.map((parent) => references.find(parent)) ?? [];
  const targets = [...(write?.edits.map(({ target }) => target) ?? []), ...parents];
  return targets.filter((target): target is Entry => target?.state === NEW);
}

/** Whether an edit to a link, at either of its ends, contradicts one of some sent edits. */
export function contradictsSome(edit: Edit, isOther: (rival: Edit) => unknown): boolean {
  if (edit.kind !== 'link' && edit.kind !== 'unlink') return false;
  return rivalEdits(edit, SENT).some(
    ([rival, end]) => isOther(rival) && contradicts(rival, edit, end),
  );
}

/** Whether a record's create comes later than another and needs it. */
function waitsFor(context: Context, queue: Queue, start: Entry, first: Loaded): boolean {
  const reached = new Set([start]);
  for (const entry of reached) {
    if (entry === entryOf(first)) return true;
    for (const item of queue.at(entry)) {
      if (item.stored.kind !== 'create' || item.stored.stamp < first.stored.stamp) continue;
      for (const part of queue.groupOf(item))
        for (const target of newTargets(context, part)) reached.add(target);
    }
  }
  return false;
}

/** Whether sending a write before some edits would change the outcome. */
function overtakes(item: Loaded, earlier: ReadonlySet<Edit>): boolean {
  if (item.stored.kind === 'remove')
    return filedEdits(entryOf(item)).some((edit) => earlier.has(edit));
  return item.write.edits.some((edit) => contradictsSome(edit, (rival) => earlier.has(rival)));
}
