import { NetworkError, ResponseError } from '@jsonapi-live/document';
import type { Entry } from '@jsonapi-live/graph';
import { after, enqueue, entryFor, flagged, refresh } from '@jsonapi-live/store';
import type { Context } from '../context';
import { isWrite, parse } from '../format/checks';
import type { Loader } from '../loader';
import { type Item, isRepeatable } from './item';
import { readyItems } from './line';
import { interrupted, recordOutcome } from './outcome';
import type { Queue } from './queue';
import { toWrite, transmit } from './transmit';
import { upkeep } from './upkeep';

export function isOffline(): boolean {
  return globalThis.navigator?.onLine === false;
}

/** Who asked for a pass: the app, which will not wait; the network, which is back; or nobody. */
type Urge = 0 | 1 | 2;
export const DUE = 0;
export const RECONNECTED = 1;
export const ASKED = 2;

/** Sends the queued writes, one at a time and each in a turn that no other tab has. */
export class Drain {
  /** The last request got no answer. */
  isInDoubt = false;
  readonly #context: Context;
  readonly #queue: Queue;
  readonly #loader: Loader;
  readonly #running = new Set<Promise<unknown>>();
  #last: Promise<void> = Promise.resolve();
  #next: { urge: Urge; done: Promise<void> } | undefined;
  #cancelTimer: (() => void) | undefined;
  #isStopped = false;

  constructor(context: Context, queue: Queue, loader: Loader) {
    this.#context = context;
    this.#queue = queue;
    this.#loader = loader;
  }

  /** Resolves when nothing more can be sent. Never rejects: the disk reports its own faults. */
  run(urge: Urge = DUE): Promise<void> {
    const start = () => {
      const asked = this.#next?.urge ?? urge;
      this.#next = undefined;
      return this.#pass(asked).catch(() => this.runIn(30_000));
    };
    this.#next ??= { urge, done: this.#last.then(start) };
    this.#next.urge = Math.max(this.#next.urge, urge) as Urge;
    this.#last = this.#next.done;
    return this.#last;
  }

  runIn(delay: number): void {
    this.#cancelTimer?.();
    if (!this.#isStopped) this.#cancelTimer = after(delay, () => this.run());
  }

  /** Runs a task in this tab's turn, on the outbox as the disk has it, and stores what it changes. */
  inTurn<T>(task: () => T | Promise<T>, isFresh = false): Promise<T> {
    const { tabs, disk } = this.#context;
    return tabs.takeTurn(async () => {
      if (!isFresh) await this.#loader.loadWrites();
      const result = await task();
      await disk.save();
      return result;
    });
  }

  hear(error: unknown): void {
    if (error instanceof NetworkError) this.isInDoubt ||= error.code !== 'aborted';
  }

  /** Notes work that `stop` gives a moment to end. */
  track<T>(work: Promise<T>): Promise<T> {
    this.#running.add(work);
    return work.finally(() => this.#running.delete(work));
  }

  /** A request that takes longer than a second is left as a killed page would leave it. */
  async stop(): Promise<void> {
    this.#isStopped = true;
    this.#cancelTimer?.();
    if (!this.#running.size) return;
    await new Promise<void>((resolve) => {
      const timer = setTimeout(resolve, 1000);
      Promise.allSettled(this.#running).then(() => resolve(clearTimeout(timer)));
    });
  }

  async #pass(urge: Urge): Promise<void> {
    const { core, disk } = this.#context;
    const stamp = core.graph.now();
    const tried = new Set<Item>();
    let seen: Set<Item> | undefined;
    let isProven = false;
    const turn = async () => {
      if (this.#isStopped) return false;
      core.checkSession(stamp);
      const isComplete = !seen;
      seen ??= new Set(this.#queue.items);
      if (await upkeep(this.#context, this.#queue, isComplete)) {
        seen = undefined;
        return true;
      }
      const [item] = readyItems(this.#context, this.#queue);
      if (!item || item.isBusy || item.stored.state !== 'waiting') return false;
      // A browser can be wrong about being offline, so the app's word gets a harmless request.
      if (isOffline() && !isProven) {
        isProven = urge === ASKED && !(await this.#probe(item));
        return isProven;
      }
      // One that came since the last full read may have others ahead, whose news is on its way.
      if (!seen.has(item)) {
        seen = undefined;
        return true;
      }
      const wait = (item.stored.retryAt ?? 0) - Date.now();
      if (wait > 0 && (urge === DUE || tried.has(item))) {
        this.runIn(wait);
        return false;
      }
      tried.add(item);
      if (!(await this.track(this.#send(item, urge, stamp, isProven)))) seen = undefined;
      return true;
    };
    while (disk.isOpen && !this.#isStopped && (await this.inTurn(turn, !!seen)));
  }

  /** False if the write was not as this tab thought. `isProven`: online, whatever the browser says. */
  async #send(item: Item, urge: Urge, stamp: number, isProven: boolean): Promise<boolean> {
    const context = this.#context;
    const queue = this.#queue;
    const known = item.stored;
    // Another tab may have sent the writes before it, and so changed what it has to send.
    await this.#loader.load([[item.key, undefined]]);
    if (queue.get(item.key)?.stored !== known) return false;
    // A browser does not say whether a failed request left, so each create that is tried on a dead
    // connection would end unconfirmed.
    const isRisky = this.isInDoubt && urge !== ASKED && !isRepeatable(known);
    const failure = isRisky && (await this.#probe(item));
    if (failure) {
      queue.update(item, interrupted(context, known, false, failure));
      return true;
    }
    const entries = [entryFor({ entry: item.entry as Entry })];
    return enqueue(entries, async () => {
      if (this.#isStopped || item.stored !== known || !(await this.#claim(item))) return false;
      const flag = known.kind === 'remove' ? 'removing' : 'saving';
      await flagged(entries, flag, async () => {
        const write = toWrite(context, item);
        const attempt = await transmit(context, queue, item, write);
        const { error } = attempt;
        if (error instanceof ResponseError && error.status === 412) await refresh(write);
        context.core.checkSession(stamp);
        this.hear(error);
        const mayHaveArrived = isProven && error instanceof NetworkError;
        recordOutcome(context, queue, item, { ...attempt, mayHaveArrived });
      });
      return true;
    });
  }

  /** Notes on disk that a write is about to leave, unless another tab has got to it first. */
  async #claim(item: Item): Promise<boolean> {
    const { disk, tab, tabs } = this.#context;
    const { key, stored } = item;
    // If it is refused, a closed tab's edits come back here, before the record's next save.
    const heir = (await tabs.isOpen(stored.tab)) ? stored.tab : tab;
    const changes = { state: 'sending', sender: tab, tab: heir } as const;
    let isClaimed = false;
    try {
      await disk.save();
      await disk.use((database) =>
        database.update([key], ([text]) => {
          isClaimed = parse(text, isWrite)?.state === 'waiting';
          return new Map(isClaimed ? [[key, JSON.stringify({ ...stored, ...changes })]] : []);
        }),
      );
    } catch (error) {
      // Sending is what frees a full disk, and is safe for a write that may be sent twice.
      if (!isRepeatable(stored) || this.#queue.get(key) !== item || !disk.isOpen) throw error;
      isClaimed = true;
    }
    if (!isClaimed) return false;
    item.isBusy = true;
    item.stored = { ...stored, ...changes };
    this.#queue.show();
    return true;
  }

  /** Asks for nothing where a write would go. Gives the error if no answer comes: any answer will do. */
  async #probe(item: Item): Promise<NetworkError | undefined> {
    const { core } = this.#context;
    const { headers, context } = item.options ?? {};
    try {
      const url = core.router.url({ type: item.stored.record.type, under: [] }, {});
      await core.send({ method: 'HEAD', url, headers, context });
    } catch (error) {
      if (error instanceof NetworkError) return error;
    }
  }
}
