import { dropEdit, type Entry, isFiled, noteDoubt, type Slot } from '@jsonapi-live/graph';
import { lockStatus } from '../fetching/locks';
import { coreOf } from '../kernel/core';
import { conflictUnder, ownAt, valueBeneath } from '../model/conflicts';
import { outboxOf } from './outbox';
import { writesOf } from './record-writes';
import { rebase } from './staging';
import { transition } from './transition';
import type { Write } from './write';

// What a user can still decide about edits that a write has taken. Call these inside a write.

/** Drops the edits that wait for a job, which would cover the server's value for as long as it lasts. */
export function forgetJobs(entry: Entry, slot?: Slot): void {
  for (const write of writesOf(entry).filter(({ job }) => job)) {
    const dropped = write.edits.filter((edit) => !slot || edit.slot === slot);
    for (const edit of dropped.filter(isFiled)) {
      // The job goes on, and may yet write it.
      noteDoubt(edit, entry.table.graph.now());
      dropEdit(edit);
    }
    write.edits = write.edits.filter((edit) => !dropped.includes(edit));
    if (!write.edits.length) transition(write, { type: 'discard' });
  }
}

/** Settles the conflict in a field, in whichever of its edits that is: a draft's, the store's or a queued one. */
export function resolveConflict(entry: Entry, slot: Slot, layer: number, side: 'mine' | 'theirs') {
  const edits = ownAt(entry, slot, layer);
  const top = edits.at(-1);
  const lowest = top && conflictUnder(top)?.edit;
  for (const edit of edits.slice(lowest ? edits.indexOf(lowest) : edits.length)) {
    const write = edit.write as Write | undefined;
    // A request in flight cannot be changed.
    if (write && !write.job && (!write.isQueued || write.state !== 'waiting')) continue;
    if (side === 'mine') rebase(edit, valueBeneath(edit));
    else dropEdit(edit);
    if (!write) continue;
    // The user has now seen the change that the write's ETag would have stopped it for.
    write.lock &&= lockStatus.of(entry)?.lock;
    write.edits = write.edits.filter((each) => each !== edit || side === 'mine');
    if (!write.edits.length && write.kind === 'update') transition(write, { type: 'discard' });
    else outboxOf(coreOf(entry))?.note(write);
  }
}
