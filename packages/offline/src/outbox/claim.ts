import { bodyOf, type LoadedItem, type WriteQueue } from '@jsonapi-live/store';
import type { Context } from '../context';
import { fromDisk, toDisk } from '../format/atomic';
import { isWrite, parse } from '../format/checks';

/**
 * Notes on disk that some writes are about to leave, and says whether they are this tab's to send. A
 * tab that passes over a frozen one works out of turn, so two can pick the same write: the row is
 * checked and changed in one transaction, and only one of them gets it. `isSafe`: they may be sent twice.
 */
export async function claim(
  context: Context,
  queue: WriteQueue,
  items: LoadedItem[],
  isSafe: boolean,
): Promise<boolean> {
  const { core, disk, tab, presence } = context;
  const first = items[0] as LoadedItem;
  // If they are refused, a closed tab's edits come back here, before the record's next save.
  const owner = (await presence.isRunning(first.stored.tab)) ? first.stored.tab : tab;
  const claimed = ({ stored, write }: LoadedItem) =>
    ({ ...stored, state: 'sending', sender: tab, tab: owner, body: bodyOf(write) }) as const;
  let isClaimed = false;
  let heldAt: number | undefined = core.graph.now();
  try {
    await disk.save();
    await disk.use((database) =>
      database.update(
        items.map(({ key }) => key),
        (texts) => {
          const rows = texts.map((text) => parse(text, isWrite));
          isClaimed = rows.every((row) => row && fromDisk(row).state === 'waiting');
          return new Map(
            isClaimed ? items.map((item) => [item.key, JSON.stringify(toDisk(claimed(item)))]) : [],
          );
        },
      ),
    );
  } catch (error) {
    // Sending is what frees a full disk, and is safe for a write that may be sent twice.
    if (!isSafe || queue.get(first.key) !== first || !disk.isOpen) throw error;
    isClaimed = true;
    heldAt = undefined;
  }
  for (const item of isClaimed ? items : []) {
    item.isBusy = true;
    item.heldAt = heldAt;
    item.stored = claimed(item);
    item.write.frozen = item.stored.body;
  }
  return isClaimed;
}
