import { intendedValue, isInDoubt, NEW } from '@jsonapi-live/graph';
import { absorb } from '../../ingest/sync';
import type { Core } from '../../kernel/core';
import { handleOf, recordOf } from '../../kernel/handle';
import { assumeApplied } from '../../saving/receive';
import { removeEntry } from '../../saving/remove';
import { saveRecord } from '../../saving/save';
import { saveAll } from '../../saving/save-all';
import { planSteps } from '../../saving/steps';
import { transition } from '../../saving/transition';
import { isRepeatable, turnIntoUpdate } from '../../saving/write';
import { joinHeaders } from '../../transport/headers';
import type { PersistenceContext } from '../persistence/context';
import { storeError } from '../persistence/errors';
import { itemEntry, type LoadedItem } from './item';
import type { WriteQueue } from './queue';
import { abandonCreate, dropReturned } from './refusal';

// What the app's decisions about a write in the outbox do to the store.

/** Drops a write with its edits. A record that it was to create is removed. */
export function discardWrite(
  context: PersistenceContext,
  queue: WriteQueue,
  item: LoadedItem,
): void {
  context.serverData.quietly(() => {
    if (item.stored.state === 'returned') dropReturned(item);
    if (item.stored.kind === 'create' && itemEntry(item).state === NEW)
      abandonCreate(context, queue, item);
    else queue.delete(item);
    context.storage.deleteWrite(item.key, true);
  });
}

/**
 * Takes the app's word that an unconfirmed create arrived. What is still to be sent goes to
 * `sendAgain`.
 */
export function confirmCreate(
  { core }: PersistenceContext,
  queue: WriteQueue,
  item: LoadedItem,
  id: string,
  sendAgain: (item: LoadedItem) => void,
): void {
  const { write } = item;
  const group = queue.groupOf(item);
  const isNew = write.kind === 'create';
  core.graph.batch(() => {
    // The whole of an atomic save arrived. Each other part is now repeated, or confirmed, on its own.
    for (const each of write.batch ? group : []) each.write.batch = each.write.key = undefined;
    for (const each of group.filter((other) => other !== item)) {
      if (isRepeatable(each.write)) sendAgain(each);
      else queue.note(each.write);
    }
    // Under a client id, what arrived may be an earlier try with other values.
    const isOther = !write.arrived || write.edits.some(isInDoubt);
    if (itemEntry(item).id === id && isNew && isOther && !write.job) {
      continueAsUpdate(core, item, id);
      return sendAgain(item);
    }
    assumeApplied(planSteps(write), id);
    transition(write, { type: 'succeed', saved: { isNew } });
  });
}

/** Saves the records of refused writes as they are by now. A failure goes into the writes' rows. */
export async function saveAgain(
  { core }: PersistenceContext,
  queue: WriteQueue,
  items: LoadedItem[],
): Promise<void> {
  const item = items[0] as LoadedItem;
  const { slots, options: given } = item.write;
  // The edits may differ by now, and a key stands for one request.
  const options = { ...given, headers: joinHeaders(given.headers, { 'idempotency-key': null }) };
  try {
    if (item.stored.atomic) {
      const records = items.map((each) => recordOf(itemEntry(each)));
      const [outcome] = await saveAll(core, records, { ...options, atomic: true });
      if (outcome?.error) throw outcome.error;
    } else if (item.stored.kind === 'remove') await removeEntry(itemEntry(item), options);
    else await saveRecord(handleOf(itemEntry(item)), options, slots?.[0]);
  } catch (error) {
    for (const each of items) queue.update(each, { error: storeError(error) });
  }
}

function continueAsUpdate(core: Core, { write, stored }: LoadedItem, id: string): void {
  // With a lock, any other value that the resource holds is a conflict.
  for (const edit of write.edits) if (edit.slot.kind !== 'many') edit.base ??= intendedValue(edit);
  absorb(core, { data: { type: stored.record.type, id } }, { stamp: core.graph.now(), source: '' });
  turnIntoUpdate(write);
}
