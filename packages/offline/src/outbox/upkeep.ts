import {
  interrupted,
  localTaskFor,
  type QueueItem,
  takeBack,
  type WriteQueue,
} from '@jsonapi-live/store';
import type { Context } from '../context';

/**
 * Deals with the writes that need no request, and says whether there were any. Call it in this
 * tab's turn. It changes nothing unless the whole outbox was just read.
 */
export async function upkeep(context: Context, queue: WriteQueue, isComplete: boolean) {
  const closed = new Set<string | undefined>();
  for (const tab of new Set(queue.items.map(holderOf))) {
    if (tab && !(await context.presence.isRunning(tab))) closed.add(tab);
  }
  let isChanged = false;
  for (const item of queue.items) {
    if (item.isBusy || queue.get(item.key) !== item) continue;
    const task = closed.has(holderOf(item))
      ? () => takeOver(context, queue, item)
      : localTaskFor(context, queue, item);
    if (task && !isComplete) return true;
    task?.();
    isChanged ||= !!task;
  }
  return isChanged;
}

/** The tab that has to act on a write next, if it is one tab's to act on. */
export function holderOf({ stored }: QueueItem): string | undefined {
  return stored.state === 'refused' ? stored.tab : stored.sender;
}

/** Takes over from a tab that closed or froze. */
function takeOver(context: Context, queue: WriteQueue, item: QueueItem): void {
  if (item.stored.state === 'refused') {
    queue.update(item, { tab: context.tab });
    takeBack(context, queue, item);
    return;
  }
  const { next, warning } = interrupted(
    item.stored,
    queue.items.map(({ stored }) => stored),
  );
  queue.replace(item, next);
  if (warning) context.core.warn(warning.message, warning);
}
