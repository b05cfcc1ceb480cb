import { refuse } from '@jsonapi-live/document';
import { resultsOf } from '../../fetching/results';
import type { Core } from '../../kernel/core';
import { outboxOf, setOutbox } from '../../saving/outbox';
import { sendOrFail } from '../../saving/send';
import type { OutboxDriver } from './driver';
import { StoreOutbox } from './store-outbox';

/**
 * Gives a store an outbox, in place of one that was closed. `load` reads what is stored, and calls
 * `connect` as soon as it has a driver. Until it ends, writes wait: the disk may hold older ones that
 * go first. If it fails, they are sent as they would be without an outbox.
 */
export function attachOutbox<T>(
  core: Core,
  load: (connect: (driver: OutboxDriver) => void) => Promise<T>,
): Promise<T> {
  const previous = outboxOf(core) as Partial<StoreOutbox> | undefined;
  if (previous && !previous.isClosed) refuse('The store is persisted already. close() that first.');
  previous?.retire?.();
  // The disk may hold a save from an earlier visit, and reads do not wait for it to load.
  resultsOf(core).distrustsHttpCache = true;

  let outbox: StoreOutbox | undefined;
  const loading = load((driver) => {
    outbox = new StoreOutbox(driver);
  }).finally(() => setOutbox(core, outbox));
  const loaded = loading.then(
    () => outbox,
    () => undefined,
  );
  setOutbox(core, {
    take: async (writes) => (await loaded)?.take(writes) ?? sendOrFail(writes),
    sendFor: async (entry) => (await loaded)?.sendFor(entry),
    note: (write) => outbox?.note(write),
    refusedSlots: () => [],
    showRefused() {},
    claim: async (write) => (await loaded)?.claim(write),
  });
  return loading;
}
