import { type Entry, REMOVED } from '@jsonapi-live/graph';
import type { WriteOptions } from '../kernel/options';
import { deriveKey } from './keys';
import { imply } from './staging';
import { dispatch, dropUnsaved } from './start';
import { awaiting, inPool, inTurn } from './turns';
import { toWrite, type Write } from './write';

/** Deletes an entry on the server, after the writes before it. A new one is simply dropped. */
export async function removeEntry(entry: Entry, options: WriteOptions = {}): Promise<void> {
  return runRemoval(toWrite({ entry, options }, 'remove'));
}

/** Deletes some entries, a few at a time. Tries them all, then throws the first failure. */
export async function removeAll(
  entries: readonly Entry[],
  options: WriteOptions = {},
): Promise<void> {
  const failures: unknown[] = [];
  await inPool(entries, 4, (entry) => {
    const write = toWrite({ entry, options }, 'remove');
    write.key &&= deriveKey(write.key, [entry.table.type, entry.id]);
    return runRemoval(write).catch((error) => failures.push(error));
  });
  if (failures.length) throw failures[0];
}

function runRemoval(write: Write): Promise<void> {
  const { graph } = write.entry.table;
  return awaiting([write], () =>
    inTurn([write], async () => {
      if (write.entry.state === REMOVED || dropUnsaved(write.entry)) return;
      graph.write(() => imply(write, { kind: 'value', slot: graph.removal, value: true }));
      return dispatch([write]);
    }),
  );
}
