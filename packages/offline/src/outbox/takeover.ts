import { JsonApiError } from '@jsonapi-live/document';
import { withVerdict } from '@jsonapi-live/http';
import type { QueueItem } from '@jsonapi-live/store';
import type { Context } from '../context';
import { fromDisk } from '../format/atomic';
import { isWrite, parse } from '../format/checks';
import { readRows } from '../loader';
import { ANSWER_TIME } from '../presence';

// A tab freezes while it sends a write. Another takes the write over, sends it, and goes on to a
// later save of the same field. When the first tab thaws, it must neither send its request nor take
// in its answer, or the older value would be back.

/** Whether so much time has passed since a stamp that other tabs may have taken this one for frozen. */
export function mayHaveFrozen({ core }: Context, since = Infinity): boolean {
  return core.graph.now() - since > ANSWER_TIME / 2;
}

/**
 * Rejects, and marks the items, if another tab has taken over the writes that this one is sending.
 * Gives nothing if too little time has passed for that.
 */
export function confirmHeld(context: Context, items: QueueItem[]): Promise<void> | undefined {
  return mayHaveFrozen(context, items[0]?.heldAt) ? requireHeld(context, items) : undefined;
}

async function requireHeld(context: Context, items: QueueItem[]): Promise<void> {
  const { core, disk, tab } = context;
  const [first] = items as [QueueItem];
  if (!disk.isOpen || disk.isAhead(first.key)) return;
  const heldAt = core.graph.now();
  const rows = await disk.use((database) => readRows(database, [first.key])).catch(() => {});
  if (!rows) return;
  const stored = parse(rows[0]?.[1], isWrite);
  const row = stored && fromDisk(stored);
  // Nobody repeats an unconfirmed create unasked, and only this tab can still learn its id.
  const isHeld = row?.sender === tab || row?.state === 'unconfirmed';
  for (const item of items) Object.assign(item, { heldAt, isTakenOver: !isHeld });
  if (isHeld) return;
  const error = new JsonApiError('unconfirmed', 'Another tab has taken this write over.');
  throw withVerdict(error, { applied: 'unknown', retry: 'later' });
}
