import { type Entry, NEW, remove } from '@jsonapi-live/graph';
import { coreOf } from '../kernel/core';
import { checkWrites } from './checks';
import { outboxOf } from './outbox';
import { sendOrFail } from './send';
import { isMarked, isSendable, stage } from './staging';
import { transition } from './transition';
import type { Write } from './write';

/** Gives one write its edits, or those of one atomic save theirs, and sends them. Call it in their turn. */
export async function startWrites(all: Write[], isAtomic = false): Promise<void> {
  const core = coreOf((all[0] as Write).entry);
  const { graph } = core;
  const claims = all.flatMap((write) => outboxOf(core)?.claim(write) ?? []);
  if (claims.length) await Promise.all(claims);
  const writes = checkWrites(all).filter((write) => !(isMarked(write) && dropUnsaved(write.entry)));
  for (const write of writes) {
    write.kind = kindOf(write);
    if (isAtomic) write.batch = writes;
  }
  const created = new Set(writes.map(({ entry }) => isAtomic && entry.state === NEW && entry));
  try {
    graph.write(() => {
      for (const write of writes) {
        stage(write, (target) => isSendable(target) || created.has(target as Entry));
      }
    });
  } catch (error) {
    for (const write of writes) transition(write, { type: 'fail', error });
    throw error;
  }
  if (writes.length) await dispatch(writes);
}

/** Sends writes that have their edits, or leaves them with the outbox. */
export function dispatch(writes: Write[]): Promise<void> {
  return outboxOf(coreOf((writes[0] as Write).entry))?.take(writes) ?? sendOrFail(writes);
}

export function kindOf(write: Pick<Write, 'entry' | 'options' | 'draft'>): Write['kind'] {
  return isMarked(write) ? 'remove' : isSendable(write.entry) ? 'update' : 'create';
}

/** Removes an entry without a request, if the server has not heard of it. */
export function dropUnsaved(entry: Entry): boolean {
  const { graph } = entry.table;
  const isUnsaved = !isSendable(entry);
  if (isUnsaved) graph.write(() => remove(entry, graph.now()));
  return isUnsaved;
}
