import { type Edit, type Entry, endsOf, filedEdits, NEW, otherEnd } from '@jsonapi-live/graph';
import type { Context } from '../context';
import { editsIn, type Item } from './item';
import type { Queue } from './queue';

/** The writes that can be sent, in order. The rest wait for the app, or for one that does. */
export function readyItems(context: Context, queue: Queue, newcomer?: Item): Item[] {
  const stuck = new Set<Entry>();
  const stuckEdits = new Set<Edit>();
  const created = new Set<Entry>();
  const exists = (entry: Entry) => entry.state !== NEW || created.has(entry);

  /** The records that have to be created before a write, but for those that wait for its own. */
  const needsOf = (item: Item, entry: Entry) => {
    const needs = newTargets(context, item).filter((target) => !exists(target));
    if (item.stored.kind !== 'create') return exists(entry) ? needs : [entry];
    return needs.filter((target) => !waitsFor(context, queue, target, item));
  };

  return queue.items.filter((item) => {
    const { entry, stored } = item;
    const { state, kind } = stored;
    if (!entry || state === 'returned' || (state === 'direct' && item !== newcomer)) return false;
    const isReady =
      state !== 'refused' &&
      state !== 'unconfirmed' &&
      !stuck.has(entry) &&
      !needsOf(item, entry).length &&
      !(stuckEdits.size && overtakes(item, entry, stuckEdits));
    if (isReady && kind === 'create') created.add(entry);
    if (isReady) return true;
    // An update that only waits for its record's create must not hold that create back.
    if (kind === 'create' || exists(entry)) stuck.add(entry);
    for (const edit of editsIn(item)) stuckEdits.add(edit);
    return false;
  });
}

/** The records that a write names, and that are not on the server yet. */
export function newTargets({ references }: Context, item: Item): Entry[] {
  const parents = item.stored.options.under?.map((parent) => references.find(parent));
  const targets: Entry[] = [];
  for (const edit of item.edits) if (edit?.target?.state === NEW) targets.push(edit.target);
  for (const parent of parents ?? []) if (parent?.state === NEW) targets.push(parent);
  return targets;
}

/** Whether a record's create comes later than another and needs it, so that the first gives way. */
function waitsFor(context: Context, queue: Queue, start: Entry, first: Item): boolean {
  const reached = new Set([start]);
  for (const entry of reached) {
    if (entry === first.entry) return true;
    for (const item of queue.at(entry)) {
      if (item.stored.kind !== 'create' || item.stored.stamp < first.stored.stamp) continue;
      for (const target of newTargets(context, item)) reached.add(target);
    }
  }
  return false;
}

/** Whether sending a write before some edits would change the outcome. */
function overtakes(item: Item, owner: Entry, earlier: ReadonlySet<Edit>): boolean {
  if (item.stored.kind === 'remove') return filedEdits(owner).some((edit) => earlier.has(edit));
  return editsIn(item).some((edit) => contradicts(edit, (rival) => earlier.has(rival)));
}

/** Whether an edit to a link, at either of its ends, contradicts one of some others. */
export function contradicts(edit: Edit, isOther: (rival: Edit) => boolean): boolean {
  if (edit.kind !== 'link' && edit.kind !== 'unlink') return false;
  return endsOf(edit).some(([entry, slot]) => {
    const isContrary = (rival: Edit) =>
      otherEnd(rival, entry, slot) === otherEnd(edit, entry, slot)
        ? rival.kind !== edit.kind
        : slot.kind === 'one' && rival.kind === 'link' && edit.kind === 'link';
    const filed = slot.isRelationship ? [...(entry.edits?.get(slot) ?? [])] : [];
    return filed.some((rival) => isOther(rival) && isContrary(rival));
  });
}
