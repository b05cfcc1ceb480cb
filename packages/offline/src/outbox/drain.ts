import { NetworkError, ResponseError } from '@jsonapi-live/document';
import { after, backoff, retryAfter, verdictOf, withVerdict } from '@jsonapi-live/http';
import { failAll, inTurn, isRepeatable, planSteps, send } from '@jsonapi-live/store';
import type { Context } from '../context';
import { fromDisk, toDisk } from '../format/atomic';
import { isWrite, parse } from '../format/checks';
import type { Loader } from '../loader';
import type { Item, Loaded } from './item';
import { isDirect, readyItems } from './line';
import type { Queue } from './queue';
import { settleRefusal } from './refusal';
import { confirmHeld, mayHaveFrozen } from './takeover';
import { upkeep } from './upkeep';

export function isOffline(): boolean {
  return globalThis.navigator?.onLine === false;
}

/** What started a pass: a timer or a change; the network, which is back; or the app, which will not wait. */
type Trigger = 0 | 1 | 2;
const DUE = 0;
export const RECONNECTED = 1;
export const ASKED = 2;

/** After this many failures in a row, a write lets those pass that do not depend on it. */
const PATIENCE = 3;
/** What a wait is taken to have been that release 0.1.0 set, which did not store it. */
const UNSTATED_WAIT = 60_000;
const LONGEST_WAIT = 3_600_000;

/** Sends the queued writes, one at a time and each in a turn that no other tab has. */
export class Drain {
  /** The last request got no answer from the API. */
  isInDoubt = false;
  readonly #running = new Set<Promise<unknown>>();
  /** The writes that were tried since the app or the network last asked for a pass. */
  #tried = new WeakSet<Item>();
  #last: Promise<void> = Promise.resolve();
  #next: { trigger: Trigger; done: Promise<void> } | undefined;
  #cancelTimer: (() => void) | undefined;
  /** The `retryAt` that a timer has waited out, whatever the clock says by now. */
  #waitedFor: number | undefined;
  #isStopped = false;

  constructor(
    private readonly context: Context,
    private readonly queue: Queue,
    private readonly loader: Loader,
  ) {}

  /** Resolves when nothing more can be sent. Never rejects: the disk reports its own faults. */
  run(trigger: Trigger = DUE): Promise<void> {
    if (trigger !== DUE) this.#tried = new WeakSet();
    const start = () => {
      const asked = this.#next?.trigger ?? trigger;
      this.#next = undefined;
      return this.#pass(asked).catch(() => this.runIn(30_000));
    };
    this.#next ??= { trigger, done: this.#last.then(start) };
    this.#next.trigger = Math.max(this.#next.trigger, trigger) as Trigger;
    this.#last = this.#next.done;
    return this.#last;
  }

  runIn(delay: number, waiting?: Item['stored']): void {
    this.#cancelTimer?.();
    if (this.#isStopped) return;
    this.#cancelTimer = after(delay, () => {
      this.#waitedFor = waiting?.retryAt;
      this.run();
    });
  }

  /** Runs a task in this tab's turn, on the outbox as the disk has it, and stores what it changes. */
  inTurn<T>(task: () => T | Promise<T>, isFresh = false): Promise<T> {
    const { core, presence, disk } = this.context;
    return presence.takeTurn(async () => {
      const start = core.graph.now();
      if (!isFresh) await this.loader.loadWrites();
      if (mayHaveFrozen(this.context, start)) await this.loader.loadWrites();
      const result = await task();
      await disk.save();
      return result;
    });
  }

  hear(error: unknown): void {
    const { applied, retry } = verdictOf(error);
    this.isInDoubt ||=
      retry === 'later' && (applied === 'unknown' || error instanceof NetworkError);
  }

  /** Notes that a try of some queued writes failed, and when the next is due. */
  recordFailure(items: Loaded[], error: unknown): void {
    const { context, queue } = this;
    const failures = (items[0]?.stored.failures ?? 0) + 1;
    const asked = error instanceof ResponseError ? retryAfter(error.headers) : 0;
    const retryIn = Math.min(Math.max(asked, backoff(failures)), LONGEST_WAIT);
    const retryAt = Date.now() + retryIn;
    context.core.graph.batch(() => {
      failAll(
        items.map(({ write }) => write),
        error,
      );
      for (const item of items) {
        if (item.write.state === 'waiting') queue.update(item, { failures, retryAt, retryIn });
        else if (item.write.state === 'refused') settleRefusal(context, queue, item);
      }
    });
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

  async #pass(trigger: Trigger): Promise<void> {
    const { context, queue } = this;
    const { core, disk } = context;
    const { session } = core;
    let last: Item | undefined;
    const passed = new Set<Item>();
    const firstReady = () =>
      readyItems(context, queue, (item) => isDirect(item) || passed.has(item))[0];
    let seen: Set<Item> | undefined;
    let isProven = false;
    const turn = async () => {
      if (this.#isStopped) return false;
      session.check();
      const isComplete = !seen;
      seen ??= new Set(queue.items);
      if (await upkeep(context, queue, isComplete)) {
        seen = undefined;
        return true;
      }
      const item = firstReady();
      if (!item || item.isBusy || item.stored.state !== 'waiting') return false;
      // A browser can be wrong about being offline, so the app's word gets a harmless request.
      if (isOffline() && !isProven) {
        isProven = trigger === ASKED && !((await this.#probe(item)) instanceof NetworkError);
        return isProven;
      }
      // One that came since the last full read may have others ahead, whose news is on its way.
      if (!seen.has(item)) {
        seen = undefined;
        return true;
      }
      const { retryAt = 0, retryIn = UNSTATED_WAIT, failures = 0 } = item.stored;
      const wait = retryAt === this.#waitedFor ? 0 : retryAt - Date.now();
      // A longer wait than was set means that the clock has been set back.
      if (wait > 0 && wait <= retryIn + 1 && (trigger === DUE || this.#tried.has(item))) {
        this.runIn(wait, item.stored);
        if (item !== last || failures < PATIENCE) return false;
        // In an outage the line keeps its order. Only where the API answers is the write itself at fault.
        passed.add(item);
        const next = firstReady();
        if (!next) return false;
        const failure = await this.#probe(next);
        // Some gateways leave a HEAD without an answer that a browser may read.
        const isMute =
          failure &&
          !(failure instanceof ResponseError) &&
          item.write.error instanceof ResponseError;
        return !(isMute ? await this.#probe(next, 'GET') : failure);
      }
      this.#tried.add(item);
      last = item;
      const isRisky = this.isInDoubt && trigger !== ASKED;
      if (!(await this.track(this.#send(queue.groupOf(item), isRisky, isProven)))) seen = undefined;
      return true;
    };
    while (disk.isOpen && !this.#isStopped && (await this.inTurn(turn, !!seen)));
  }

  /** False if the writes were not as this tab thought. `isProven`: online, whatever the browser says. */
  async #send(items: Loaded[], isRisky: boolean, isProven: boolean): Promise<boolean> {
    const { queue } = this;
    const known = items.map(({ stored }) => stored);
    const isUnchanged = () => items.every(({ key }, at) => queue.get(key)?.stored === known[at]);
    const writes = items.map(({ write }) => write);
    // Another tab may have sent the writes before these, and so changed what they have to send.
    await this.loader.load(items.map(({ key }) => [key, undefined]));
    // A browser does not say whether a failed request left, so each create that is tried on a dead
    // connection would end unconfirmed.
    const isSafe = writes.every((write) => isRepeatable(write));
    const failure = isRisky && !isSafe && isUnchanged() && (await this.#probe(items[0] as Loaded));
    return inTurn(writes, async () => {
      if (this.#isStopped || !isUnchanged()) return false;
      if (failure)
        this.recordFailure(items, withVerdict(failure, { applied: 'no', retry: 'later' }));
      if (failure || !(await this.#claim(items, isSafe))) return !!failure;
      try {
        await confirmHeld(this.context, items);
        await send(writes);
      } catch (error) {
        if (items[0]?.isTakenOver) return false;
        // A later write of another tab may put it right.
        if (verdictOf(error).retry === 'never') await this.loader.loadWrites().catch(() => {});
        for (const { session } of writes) session.check();
        this.hear(error);
        if (isProven && error instanceof NetworkError)
          withVerdict(error, { applied: 'unknown', retry: 'later' });
        this.recordFailure(items, error);
      } finally {
        for (const item of items) item.isBusy = false;
        queue.tell();
      }
      return true;
    });
  }

  /** Notes on disk that some writes are about to leave, unless another tab has got to them first. */
  async #claim(items: Loaded[], isSafe: boolean): Promise<boolean> {
    const { core, disk, tab, presence } = this.context;
    const { queue } = this;
    const first = items[0] as Loaded;
    // If they are refused, a closed tab's edits come back here, before the record's next save.
    const owner = (await presence.isRunning(first.stored.tab)) ? first.stored.tab : tab;
    const claimed = ({ stored, write }: Loaded) =>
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
              isClaimed
                ? items.map((item) => [item.key, JSON.stringify(toDisk(claimed(item)))])
                : [],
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

  /** Asks for nothing where a write would go. Gives the error if the API does not answer, yes or no. */
  async #probe({ stored, options, write }: Item, method = 'HEAD'): Promise<Error | undefined> {
    const { core } = this.context;
    const { headers, context } = options ?? {};
    try {
      const url = core.router.url({ type: stored.record.type, under: [] }, {});
      await (write ?? core).session.send({ method, url, headers, context });
    } catch (error) {
      if (verdictOf(error).retry !== 'never') return error as Error;
    }
  }
}

/** Fixes the body that a create is about to send under its key, for any repeat of it. */
export function freeze(queue: Queue, { write }: Loaded): void {
  write.frozen = bodyOf(write);
  queue.note(write);
}

export function bodyOf(write: Loaded['write'], key = write.key): unknown {
  if (write.kind !== 'create' || !key || write.batch) return;
  try {
    return (write.arrived && write.frozen) || planSteps(write)[0]?.data;
  } catch {
    // Sending it fails in the same way, and says why.
  }
}
