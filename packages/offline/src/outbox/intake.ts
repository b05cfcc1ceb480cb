import { refuse } from '@jsonapi-live/document';
import { verdictOf } from '@jsonapi-live/http';
import {
  bodyOf,
  isRepeatable,
  type LoadedItem,
  type QueueItem,
  readyItems,
  send,
  transition,
  type Write,
  type WriteQueue,
} from '@jsonapi-live/store';
import type { Context } from '../context';
import type { Loader } from '../loader';
import { type Connectivity, isOffline } from './connectivity';
import { recordFailure } from './sender';
import { confirmHeld } from './takeover';

/** Takes writes from the store. Each is noted on disk first, and then sent at once or queued. */
export class Intake {
  isClosed = false;

  constructor(
    private readonly context: Context,
    private readonly queue: WriteQueue,
    private readonly loader: Loader,
    private readonly connectivity: Connectivity,
  ) {}

  /** Resolves once the writes of one request are sent or queued. */
  async hold(items: LoadedItem[]): Promise<void> {
    const { context, queue, connectivity } = this;
    const { disk } = context;
    const writes = items.map(({ write }) => write);
    const { session } = writes[0] as Write;
    // A full disk stops only the writes that depend on it.
    const store = async () => {
      try {
        await disk.save();
        if (!disk.isOpen) refuse('The storage was closed, so the write was not queued.', 'storage');
      } catch (error) {
        return error;
      }
    };
    for (const item of items) queue.add(item);
    let fault: unknown;
    if (this.#mayGoFirst(items)) {
      for (const { write } of items) {
        // If the page is killed in the request, a repeat has to send the same body under the same key.
        write.frozen = bodyOf(write);
        queue.note(write);
      }
      const heldAt = context.core.graph.now();
      fault = await store();
      for (const item of fault ? [] : items) item.heldAt = heldAt;
      // Another tab may have queued an older write, whose news is still on its way.
      if (!fault) await this.loader.loadWrites().catch(() => {});
      await confirmHeld(context, items)?.catch(() => {});
    }
    session.check();
    if (items[0]?.isTakenOver) return this.#follow(items);
    if (!this.#mayGoFirst(items)) {
      for (const item of items) queue.update(item, { state: 'waiting', sender: undefined });
      fault = await store();
      session.check();
      if (fault) throw fault;
      for (const write of writes) write.frozen = undefined;
      return this.#enqueue(items);
    }
    try {
      await send(writes);
    } catch (error) {
      session.check();
      if (items[0]?.isTakenOver) return this.#follow(items);
      connectivity.noteFailure(error);
      const { applied, retry } = verdictOf(error);
      // A create that `pending` lists as refused must not stay so once it may have arrived.
      const isListed = (item: LoadedItem) =>
        !isRepeatable(item.write) &&
        queue.at(item.write.entry.current).some((each) => each.isRefused);
      const isKept = retry === 'later' || (applied !== 'no' && items.some(isListed));
      if (fault || this.isClosed || !isKept) throw error;
      this.#enqueue(items, error);
      if (retry !== 'later' && writes[0]?.state !== 'waiting') throw error;
    }
    // If this fails the row still says "direct", which the next start takes as good as queued.
    await store();
  }

  /** Writes that another tab has taken over count as queued, and are from now on as the disk has them. */
  #follow(items: LoadedItem[]): Promise<void> {
    this.#enqueue(items);
    return this.loader.loadWrites().catch(() => {});
  }

  #mayGoFirst(items: LoadedItem[]): boolean {
    const { context, queue } = this;
    const isRisky =
      this.connectivity.isInDoubt && !items.every(({ write }) => isRepeatable(write, true));
    if (isOffline() || isRisky) return false;
    const isHeld = (item: QueueItem) => item.isDirect && !items.includes(item as LoadedItem);
    return readyItems(context, queue, isHeld, items)[0] === items[0];
  }

  #enqueue(items: LoadedItem[], error?: unknown): void {
    this.context.core.graph.batch(() => {
      for (const { write, stored, options } of items) {
        write.options = options ?? write.options;
        transition(write, { type: 'queue', place: stored.stamp });
      }
      if (error) recordFailure(this.context, this.queue, items, error);
      for (const item of items) item.isBusy = false;
      this.queue.notify();
    });
  }
}
