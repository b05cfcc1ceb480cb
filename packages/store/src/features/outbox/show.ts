import {
  alterEdit,
  dropEdit,
  EDITED,
  type Edit,
  filedEdits,
  intendedValue,
  isFiled,
  isSameBase,
  ownEdits,
  SENT,
  valueAt,
} from '@jsonapi-live/graph';
import type { Core } from '../../kernel/core';
import { clearServerFaults } from '../../model/faults';
import { listWrite } from '../../saving/record-writes';
import type { Write } from '../../saving/write';
import type { PersistenceContext } from '../persistence/context';
import { contraryEdits } from './contradictions';
import { itemEntry, type LoadedItem, type QueueItem } from './item';
import type { WriteQueue } from './queue';
import { restoreWriteEdits, restoreWriteState } from './stored-write';

/**
 * Makes the store show some items as their rows have them, and the `gone` ones no more. Each has its
 * write already, if it can have one. Call it inside a write.
 */
export function showStoredWrites(
  context: PersistenceContext,
  queue: WriteQueue,
  items: QueueItem[],
  gone: QueueItem[],
): void {
  const old: Edit[] = [];
  const hide = (write: Write) => old.push(...write.edits.splice(0).filter(isFiled));
  for (const item of items.filter((item) => item.isLoaded())) {
    restoreWriteState(context, item);
    const source = item.write.isQueued ? JSON.stringify(item.stored.edits) : '';
    if (source === item.source) continue;
    item.source = source;
    hide(item.write);
    restoreWriteEdits(context, item);
    dropOvertaken(queue, item);
  }
  for (const item of gone.filter((item) => item.isLoaded())) {
    hide(item.write);
    Object.assign(item.write, { isQueued: false, state: 'refused', job: undefined });
    // A form here was showing another tab's refused write, which has been dealt with.
    old.push(...editsReturnedBy(item).filter(({ layer }) => layer > EDITED));
  }
  old.forEach(dropEdit);
  for (const edit of old) if (edit.slot.kind !== 'many') rebaseUnsaved(context.core, edit);
  for (const item of [...items, ...gone].filter((item) => item.isLoaded())) {
    const batch = item.stored.atomic && queue.groupOf(item).map(({ write }) => write);
    for (const write of batch ?? [item.write]) write.batch = batch;
    listWrite(item.write);
  }
}

/** Another tab has taken a refused write over, so the edits that it gave back here are there now. */
export function dropTakenOver(item: QueueItem): void {
  const edits = editsReturnedBy(item);
  edits.filter(({ write }) => !write).forEach(dropEdit);
  if (edits[0]) clearServerFaults(edits[0].owner, EDITED);
}

/** The edits that came from a refused write, in whichever layer they are now. */
export function editsReturnedBy(item: QueueItem): Edit[] {
  return item.isLoaded()
    ? filedEdits(itemEntry(item)).filter(({ refusal }) => refusal === item.key)
    : [];
}

/**
 * The user edits a field over a queued value, and another tab then sends that write. The unsaved edit
 * now rests on what is there instead. If that is not the queued value, nothing says whether the server
 * normalized it or someone else changed it, so a lock assumes the worse.
 */
function rebaseUnsaved(core: Core, dropped: Edit): void {
  const { owner, slot } = dropped;
  const [mine, now] = [intendedValue(dropped), valueAt(owner, slot, SENT)];
  const base = core.options.locking && !isSameBase(slot, mine, now) ? dropped.base : now;
  for (const later of ownEdits(owner, EDITED, slot)) {
    if (isSameBase(slot, later.base, mine)) alterEdit(later, { base });
  }
}

/**
 * An update is refused, and its edits come back here, before this tab hears that another has queued
 * a later write of the same field. They give way to that write, or they would hide it.
 */
function dropOvertaken(queue: WriteQueue, { stored, write }: LoadedItem): void {
  for (const edit of write.edits) {
    for (const rival of contraryEdits(edit, EDITED)) {
      const older = queue.get(rival.refusal ?? '')?.stored;
      if (older?.kind === 'update' && older.stamp < stored.stamp) dropEdit(rival);
    }
  }
}
