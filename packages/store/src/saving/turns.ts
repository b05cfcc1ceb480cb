import { filedEdits, NEW, rivalEdits, SENT } from '@jsonapi-live/graph';
import { unlessAborted } from '@jsonapi-live/http';
import { describe } from '../kernel/handle';
import { listWrite, writesOf } from './record-writes';
import { editsOf } from './staging';
import { entryFor, type Write } from './write';

/** Puts the writes of one call in line, and shows them on their records until the call settles. */
export async function awaiting<T>(writes: readonly Write[], call: () => Promise<T>): Promise<T> {
  const mark = (isAwaited: boolean) =>
    writes[0]?.entry.table.graph.batch(() => {
      for (const write of writes) {
        write.isAwaited = isAwaited;
        if (isAwaited) openTurn(write);
        else if (write.place === undefined) write.endTurn?.();
        listWrite(write);
      }
    });
  mark(true);
  try {
    return await call();
  } finally {
    mark(false);
  }
}

/**
 * Runs a task in the turn of some writes: at once, if nothing is ahead of them. A write waits only
 * for older ones, and for those that have their edits and so wait for nothing: none can deadlock.
 */
export async function inTurn<T>(writes: readonly Write[], task: () => Promise<T>): Promise<T> {
  try {
    for (let other = aheadOf(writes); other; other = aheadOf(writes))
      await waitFor(other, writes[0] as Write);
    for (const write of writes) {
      write.session.check();
      write.entry = entryFor(write);
      if (!write.turn) openTurn(write);
    }
    return await task();
  } finally {
    for (const write of writes) write.endTurn?.();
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

/** A write that counts as saved is past the reach of its caller's signal. */
function waitFor({ turn }: Write, { entry, options, place }: Write) {
  const signal = place === undefined ? options.signal : undefined;
  return turn && signal ? unlessAborted(turn, signal, `A write of ${describe(entry)}`) : turn;
}

function openTurn(write: Write): void {
  write.turn = new Promise((resolve) => {
    write.endTurn = () => {
      write.turn = write.endTurn = undefined;
      resolve();
    };
  });
}

function aheadOf(writes: readonly Write[]): Write | undefined {
  for (const write of writes) {
    const line = writesOf(entryFor(write));
    // One that has a place has had its turn, and an action behind it may be waiting for it.
    const ahead =
      write.place !== undefined
        ? line.find((other) => other.turn && (other.state === 'sending' || other === write))
        : [
            ...line.filter((other) => other.stamp < write.stamp || other.edits.length),
            ...rivalsOf(write),
          ].find((other) => other.turn && !writes.includes(other));
    if (ahead) return ahead;
  }
}

/**
 * The writes of other records that are about the same links as this one would be. Sent together, the
 * two might reach the server in either order, and neither could tell what is left to send. So this
 * goes for edits that agree too, and not only for those that contradict each other.
 */
function rivalsOf(write: Write): Write[] {
  const entry = entryFor(write);
  if (write.kind === 'action' || write.kind === 'remove') return [];
  // A create also sends the links that were made from their other ends.
  const edits = entry.state === NEW ? filedEdits(entry) : editsOf({ ...write, entry });
  return edits.flatMap((edit) => rivalEdits(edit, SENT).map(([rival]) => rival.write as Write));
}
