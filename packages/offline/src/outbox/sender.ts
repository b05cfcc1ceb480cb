import { NetworkError, ResponseError } from '@jsonapi-live/document';
import { backoff, retryAfter, verdictOf, withVerdict } from '@jsonapi-live/http';
import {
  failQueuedWrites,
  inTurn,
  isRepeatable,
  type LoadedItem,
  send,
  type WriteQueue,
} from '@jsonapi-live/store';
import type { Context } from '../context';
import type { Loader } from '../loader';
import { claim } from './claim';
import type { Connectivity } from './connectivity';
import { confirmHeld } from './takeover';

/** No `Retry-After` is honoured for longer. */
const LONGEST_WAIT = 3_600_000;

/** Makes one try of a queued write, or of the parts of an atomic save. */
export class Sender {
  constructor(
    private readonly context: Context,
    private readonly queue: WriteQueue,
    private readonly loader: Loader,
    private readonly connectivity: Connectivity,
    private readonly isStopped: () => boolean,
  ) {}

  /**
   * False if the writes were not as this tab thought. `isRisky`: the connection may be dead.
   * `isProven`: it is online, whatever the browser says.
   */
  async send(items: LoadedItem[], isRisky: boolean, isProven: boolean): Promise<boolean> {
    const { context, queue, connectivity } = this;
    const known = items.map(({ stored }) => stored);
    const isUnchanged = () => items.every(({ key }, at) => queue.get(key)?.stored === known[at]);
    const writes = items.map(({ write }) => write);
    // Another tab may have sent the writes before these, and so changed what they have to send.
    await this.loader.load(items.map(({ key }) => [key, undefined]));
    // A browser does not say whether a failed request left, so each create that is tried on a dead
    // connection would end unconfirmed.
    const isSafe = writes.every((write) => isRepeatable(write));
    const failure =
      isRisky && !isSafe && isUnchanged() && (await connectivity.probe(items[0] as LoadedItem));
    return inTurn(writes, async () => {
      if (this.isStopped() || !isUnchanged()) return false;
      if (failure)
        recordFailure(
          context,
          queue,
          items,
          withVerdict(failure, { applied: 'no', retry: 'later' }),
        );
      if (failure || !(await claim(context, queue, items, isSafe))) return !!failure;
      try {
        await confirmHeld(context, items);
        await send(writes);
      } catch (error) {
        if (items[0]?.isTakenOver) return false;
        // A later write of another tab may put it right.
        if (verdictOf(error).retry === 'never') await this.loader.loadWrites().catch(() => {});
        for (const { session } of writes) session.check();
        connectivity.noteFailure(error);
        if (isProven && error instanceof NetworkError)
          withVerdict(error, { applied: 'unknown', retry: 'later' });
        recordFailure(context, queue, items, error);
      } finally {
        for (const item of items) item.isBusy = false;
        queue.notify();
      }
      return true;
    });
  }
}

/** Notes that a try of some queued writes failed, and when the next is due. */
export function recordFailure(
  context: Context,
  queue: WriteQueue,
  items: LoadedItem[],
  error: unknown,
): void {
  const failures = (items[0]?.stored.failures ?? 0) + 1;
  const asked = error instanceof ResponseError ? retryAfter(error.headers) : 0;
  const retryIn = Math.min(Math.max(asked, backoff(failures)), LONGEST_WAIT);
  const retryAt = Date.now() + retryIn;
  failQueuedWrites(context, queue, items, error, { failures, retryAt, retryIn });
}
