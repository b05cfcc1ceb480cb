import {
  dropIfDealtWith,
  localTaskFor,
  readyItems,
  takeBack,
  type WriteQueue,
} from '@jsonapi-live/store';
import type { Context } from '../context';
import type { Owners } from './decisions';
import type { Drain } from './drain';
import { holderOf } from './upkeep';

/** Returns the function that looks at the outbox after a change, and starts what is due. */
export function supervise(
  context: Context,
  queue: WriteQueue,
  drain: Drain,
  owners: Owners,
): () => void {
  const { tab, tabs, presence, disk } = context;
  const watched = new Set([tab]);
  /** What was due at the last look: a pass is started only for something new. */
  let due = { first: {} as object | undefined, tasks: new Set<object>() };
  let isScheduled = false;

  /** When a tab closes, its writes go on here, and its refused ones can be corrected here. */
  const watch = async (other: string) => {
    watched.add(other);
    await tabs.whenClosed(other);
    const hasRefused = queue.items.some(
      ({ stored }) => stored.state === 'returned' && stored.tab === other,
    );
    if (hasRefused && disk.isOpen) await owners.recover(other).catch(() => {});
    else watched.delete(other);
    await drain.run();
  };

  const look = () => {
    isScheduled = false;
    const holders = queue.items.flatMap((item) => holderOf(item) ?? []);
    presence.follow(new Set(holders.filter((each) => disk.isOpen && each !== tab)), () =>
      drain.run(),
    );
    if (!disk.isOpen) return;
    for (const item of queue.items) {
      takeBack(context, queue, item);
      const { state, tab: owner } = item.stored;
      if (state === 'returned' && owner === tab && item.isLoaded()) dropIfDealtWith(queue, item);
      const holder = state === 'returned' ? owner : holderOf(item);
      if (holder && !watched.has(holder)) watch(holder);
    }
    const [head] = readyItems(context, queue, (item) => item.isDirect);
    const first = head?.stored.state === 'waiting' && !head.isBusy ? head.stored : undefined;
    const tasks = queue.items
      .filter((item) => !item.isBusy && localTaskFor(context, queue, item))
      .map((item) => item.stored);
    if ((first && first !== due.first) || tasks.some((row) => !due.tasks.has(row))) drain.run();
    due = { first, tasks: new Set(tasks) };
  };
  return () => {
    if (!isScheduled) queueMicrotask(look);
    isScheduled = true;
  };
}
