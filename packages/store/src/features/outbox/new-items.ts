import { isEqual, randomId } from '@jsonapi-live/document';
import { unsettledCreate } from '../../saving/record-writes';
import { planSteps } from '../../saving/steps';
import type { Write } from '../../saving/write';
import type { StoredWrite } from '../persistence/format';
import type { OutboxDriver } from './driver';
import { type LoadedItem, QueueItem } from './item';
import { storeOptions } from './options';
import { toStoredWrite } from './stored-write';

/** The smallest step between two places in line. */
export const PLACE_STEP = 1 / 1024;

/** The items for some writes, unless a part of one cannot or may not be stored. */
export function toItems(
  driver: OutboxDriver,
  writes: Write[],
  place?: number,
): LoadedItem[] | undefined {
  const { context, queue } = driver;
  const { core, tab, storage, privacy, references } = context;
  const isAllowed = ({ entry: { table }, edits }: Write) =>
    privacy.allowsType(table.type) && edits.every(({ slot }) => privacy.allowsField(table, slot));
  if (!writes.every(isAllowed)) return;
  const first = place ?? core.graph.clock.now(queue.items.at(-1)?.stored.stamp);
  const time = core.graph.clock.timeOf(first);
  const atomic = writes[0]?.batch && { key: randomId() };
  const needsKey = driver.options?.idempotencyKey && writes.some(({ kind }) => kind === 'create');
  const key = writes[0]?.key ?? (needsKey ? keyFor(writes[0] as Write) : undefined);
  try {
    return writes.map((write, at) => {
      const { signal: _, ...given } = write.options;
      const options = storeOptions(context, given, driver.options?.headers);
      const record = references.to(write.entry);
      const stored: StoredWrite = {
        stamp: first + at * PLACE_STEP,
        time: time === first ? undefined : time,
        tab,
        kind: 'update',
        record,
        edits: [],
        options,
        atomic,
        state: 'direct',
      };
      write.key = key;
      const item = Object.assign(new QueueItem(storage.newWriteKey(), stored), {
        write,
        options: given,
        isBusy: true,
      });
      item.stored = toStoredWrite(context, item);
      item.source = JSON.stringify(item.stored.edits);
      return item;
    });
  } catch {
    return;
  }
}

/** A create that the app repeats unchanged keeps the key of the try that may have arrived. */
function keyFor(write: Write): string {
  const { key, frozen } = unsettledCreate(write.entry) ?? {};
  return key && frozen && isEqual(frozen, bodyOf(write, key)) ? key : randomId();
}

/**
 * The `data` that a create sends under an `Idempotency-Key`: that of a try which may have arrived,
 * if there was one.
 */
export function bodyOf(write: Write, key = write.key): unknown {
  if (write.kind !== 'create' || !key || write.batch) return;
  try {
    return (write.arrived && write.frozen) || planSteps(write)[0]?.data;
  } catch {
    // Sending it fails in the same way, and says why.
  }
}
