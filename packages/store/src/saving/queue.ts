import type { Entry } from '@jsonapi-live/graph';
import { changeStatus, type Status, statusOf } from '../records/status';

type Flag = 'saving' | 'removing';

/** Raises a flag on some entries until a task ends. */
export async function flagged<T>(entries: Entry[], flag: Flag, task: () => Promise<T>): Promise<T> {
  const count = (step: number) =>
    entries[0]?.table.graph.batch(() => {
      for (const entry of entries) {
        changeStatus(entry, (status) => {
          status[flag] += step;
        });
      }
    });
  count(1);
  try {
    return await task();
  } finally {
    count(-1);
  }
}

/** Runs a task for each item, in order and a few at a time. The tasks must not fail. */
export function inPool<T>(items: readonly T[], size: number, task: (item: T) => Promise<unknown>) {
  const queue = items.values();
  const work = async () => {
    for (const item of queue) await task(item);
  };
  return Promise.all(items.slice(0, size).map(work));
}

/**
 * Runs a task once the earlier writes to some entries have ended, and the running writes of its
 * `rivals`: at once, if there are none. A running write waits for nothing, so none can deadlock.
 */
export async function enqueue<T>(
  entries: Entry[],
  task: () => Promise<T>,
  rivals = (): Entry[] => [],
): Promise<T> {
  const earlier = entries.flatMap((entry) => statusOf(entry)?.queue ?? []);
  let finish = () => {};
  const queue = new Promise<void>((resolve) => {
    finish = resolve;
  });
  const note = (news: Partial<Status>) => {
    for (const entry of entries) changeStatus(entry, (status) => Object.assign(status, news));
  };
  note({ queue });
  try {
    if (earlier.length) await Promise.all(earlier);
    const running = () => rivals().find((rival) => statusOf(rival)?.turn);
    for (let rival = running(); rival; rival = running()) await statusOf(rival)?.turn;
    note({ turn: queue });
    return await task();
  } finally {
    for (const entry of entries) {
      changeStatus(entry, (status) => {
        if (status.queue === queue) delete status.queue;
        delete status.turn;
      });
    }
    finish();
  }
}
