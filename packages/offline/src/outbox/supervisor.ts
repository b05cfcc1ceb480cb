import { dropEdit, type Entry, ownEdits, SENT } from '@jsonapi-live/graph';
import { changeStatus, setHidden, statusOf } from '@jsonapi-live/store';
import type { Context } from '../context';
import type { Drain } from './drain';
import { readyItems } from './line';
import type { Queue } from './queue';
import { isDealtWith, takeBack } from './refusal';
import { choreFor, holderOf } from './upkeep';

/** Returns the function that looks at the outbox after a change, and starts what is due. */
export function supervise(context: Context, queue: Queue, drain: Drain): () => void {
  const { tab, tabs, disk } = context;
  const watched = new Set([tab]);
  /** What was due at the last look: a pass is started only for something new. */
  let due = { first: {} as object | undefined, chores: new Set<object>() };
  let isScheduled = false;

  const look = () => {
    isScheduled = false;
    if (!disk.isOpen) return;
    for (const item of queue.items) {
      const { state, tab: owner } = item.stored;
      const holder = holderOf(item);
      takeBack(context, queue, item);
      if (state === 'returned' && owner === tab && isDealtWith(queue, item)) queue.delete(item);
      if (!holder || watched.has(holder)) continue;
      watched.add(holder);
      tabs.whenClosed(holder).then(() => {
        watched.delete(holder);
        return drain.run();
      });
    }
    const [head] = readyItems(context, queue);
    const first = head?.stored.state === 'waiting' && !head.isBusy ? head.stored : undefined;
    const chores = queue.items
      .filter((item) => !item.isBusy && choreFor(context, queue, item))
      .map((item) => item.stored);
    if ((first && first !== due.first) || chores.some((row) => !due.chores.has(row))) drain.run();
    due = { first, chores: new Set(chores) };
  };
  return () => {
    if (!isScheduled) queueMicrotask(look);
    isScheduled = true;
  };
}

/** Takes out what an earlier `persist` of the same store left showing. Call it inside a write. */
export function clearLeftovers(entries: readonly Entry[]): void {
  for (const entry of entries) {
    if (!statusOf(entry)?.isQueued) continue;
    for (const edit of ownEdits(entry, SENT)) if (edit.home === SENT) dropEdit(edit);
    if (entry.isHidden) setHidden(entry, false);
    changeStatus(entry, (status) => delete status.isQueued);
  }
}
