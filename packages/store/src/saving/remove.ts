import { type Entry, REMOVED } from '@jsonapi-live/graph';
import { coreOf } from '../core';
import type { WriteOptions } from '../options';
import { enqueue, flagged, inPool } from './queue';
import { entryFor } from './settle';
import { imply, setHidden } from './staging';
import { dispatch, dropUnsaved } from './write';

/** Deletes an entry on the server, after the writes before it. A new one is simply dropped. */
export async function removeEntry(given: Entry, options: WriteOptions = {}): Promise<void> {
  const core = coreOf(given);
  const { graph } = core;
  const stamp = graph.now();
  const hide = (entry: Entry) => options.optimistic && entry.exists && setHidden(entry, true);
  graph.write(() => hide(given));
  return flagged([given], 'removing', () =>
    enqueue([given], async () => {
      const entry = entryFor({ entry: given });
      core.checkSession(stamp);
      if (entry.state === REMOVED || dropUnsaved(entry)) return;
      graph.write(() => {
        // A create may have merged it with another entry since.
        hide(entry);
        imply(entry, graph.removal, { kind: 'value', value: true });
      });
      return dispatch({ entry, options });
    }),
  );
}

/** Deletes some entries, a few at a time. Tries them all, then throws the first failure. */
export async function removeAll(entries: readonly Entry[], options?: WriteOptions): Promise<void> {
  const failures: unknown[] = [];
  await inPool(entries, 4, (entry) =>
    removeEntry(entry, options).catch((error) => failures.push(error)),
  );
  if (failures.length) throw failures[0];
}
