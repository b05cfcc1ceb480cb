import { NetworkError, ResponseError } from '@jsonapi-live/document';
import { type LoadedItem, type QueueItem, readyItems, type WriteQueue } from '@jsonapi-live/store';
import type { Context } from '../context';
import { type Connectivity, isOffline } from './connectivity';
import type { RetryTimer } from './retry-timer';
import { upkeep } from './upkeep';

/**
 * What started a pass: a timer or a change; the network, which is back; or the app, which will not
 * wait.
 */
export type Trigger = 0 | 1 | 2;
export const DUE = 0;
export const RECONNECTED = 1;
export const ASKED = 2;

/** After this many failures in a row, a write lets those pass that do not depend on it. */
const FAILURES_BEFORE_SKIPPING = 3;

/** What a pass shares with the passes before and after it. */
export interface PassHost {
  readonly context: Context;
  readonly queue: WriteQueue;
  readonly connectivity: Connectivity;
  readonly timer: RetryTimer;
  /** The writes that were tried since the app or the network last asked for a pass. */
  readonly tried: WeakSet<QueueItem>;
  /** As `Sender.send`. */
  send(items: LoadedItem[], isRisky: boolean, isProven: boolean): Promise<boolean>;
}

/** One run through the outbox. Each step picks the next write, and decides whether to send it now. */
export class Pass {
  /** The items at the last full read of the outbox. Absent when another is due. */
  #known: Set<QueueItem> | undefined;
  #lastTried: QueueItem | undefined;
  readonly #skipped = new Set<QueueItem>();
  /** The API has answered, although the browser says that it is offline. */
  #isProven = false;

  constructor(
    private readonly host: PassHost,
    private readonly trigger: Trigger,
  ) {}

  /** Whether the next step can do without reading the whole outbox again. */
  get isFresh(): boolean {
    return !!this.#known;
  }

  /** Says whether to go on. Call it in this tab's turn. */
  async step(): Promise<boolean> {
    const { host, trigger } = this;
    const { context, queue, connectivity, timer } = host;
    const isComplete = !this.#known;
    this.#known ??= new Set(queue.items);
    if (await upkeep(context, queue, isComplete)) return this.#readAgain();
    const item = this.#firstReady();
    if (!item || item.isBusy || item.stored.state !== 'waiting') return false;
    // A browser can be wrong about being offline, so the app's word gets a harmless request.
    if (isOffline() && !this.#isProven) {
      this.#isProven =
        trigger === ASKED && !((await connectivity.probe(item)) instanceof NetworkError);
      return this.#isProven;
    }
    // Two tabs each queue a write, and the message about the later one arrives first. So a write that
    // came since the last full read may have others ahead of it, which only the disk shows.
    if (!this.#known.has(item)) return this.#readAgain();
    const wait = timer.waitFor(item.stored);
    if (wait && (trigger === DUE || host.tried.has(item))) {
      timer.set(wait, item.stored);
      const { failures = 0 } = item.stored;
      if (item !== this.#lastTried || failures < FAILURES_BEFORE_SKIPPING) return false;
      return await this.#skip(item);
    }
    host.tried.add(item);
    this.#lastTried = item;
    const isRisky = connectivity.isInDoubt && trigger !== ASKED;
    return (await host.send(queue.groupOf(item), isRisky, this.#isProven)) || this.#readAgain();
  }

  #readAgain(): true {
    this.#known = undefined;
    return true;
  }

  #firstReady(): LoadedItem | undefined {
    const { context, queue } = this.host;
    return readyItems(context, queue, (item) => item.isDirect || this.#skipped.has(item))[0];
  }

  /** In an outage the queue keeps its order. Only where the API answers is the write itself at fault. */
  async #skip(item: LoadedItem): Promise<boolean> {
    const { connectivity } = this.host;
    this.#skipped.add(item);
    const next = this.#firstReady();
    if (!next) return false;
    const failure = await connectivity.probe(next);
    // Some gateways leave a HEAD without an answer that a browser may read.
    const ignoresHead =
      failure && !(failure instanceof ResponseError) && item.write.error instanceof ResponseError;
    return !(ignoresHead ? await connectivity.probe(next, 'GET') : failure);
  }
}
