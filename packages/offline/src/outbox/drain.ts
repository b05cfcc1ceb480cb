import type { LoadedItem, QueueItem, WriteQueue } from '@jsonapi-live/store';
import type { Context } from '../context';
import type { Loader } from '../loader';
import type { Connectivity } from './connectivity';
import { DUE, Pass, type PassHost, type Trigger } from './pass';
import { RetryTimer } from './retry-timer';
import { Sender } from './sender';
import { mayHaveFrozen } from './takeover';

/**
 * Runs the passes that send the queued writes: one at a time, and each step in a turn that no
 * other tab has.
 */
export class Drain implements PassHost {
  readonly timer = new RetryTimer(() => this.run());
  tried = new WeakSet<QueueItem>();
  readonly #sender: Sender;
  readonly #running = new Set<Promise<unknown>>();
  #last: Promise<void> = Promise.resolve();
  #next: { trigger: Trigger; done: Promise<void> } | undefined;
  #isStopped = false;

  constructor(
    readonly context: Context,
    readonly queue: WriteQueue,
    private readonly loader: Loader,
    readonly connectivity: Connectivity,
  ) {
    this.#sender = new Sender(context, queue, loader, connectivity, () => this.#isStopped);
  }

  /** Resolves when nothing more can be sent. Never rejects: the disk reports its own faults. */
  run(trigger: Trigger = DUE): Promise<void> {
    if (trigger !== DUE) this.tried = new WeakSet();
    const start = () => {
      const asked = this.#next?.trigger ?? trigger;
      this.#next = undefined;
      return this.#pass(asked).catch(() => this.timer.set(30_000));
    };
    this.#next ??= { trigger, done: this.#last.then(start) };
    this.#next.trigger = Math.max(this.#next.trigger, trigger) as Trigger;
    this.#last = this.#next.done;
    return this.#last;
  }

  /** Runs a task in this tab's turn, on the outbox as the disk has it, and stores what it changes. */
  inTurn<T>(task: () => T | Promise<T>, isFresh = false): Promise<T> {
    const { core, presence, disk } = this.context;
    return presence.takeTurn(async () => {
      const start = core.graph.now();
      if (!isFresh) await this.loader.loadWrites();
      // If this tab froze in that read, another has gone on without it, and the rows are old already.
      if (mayHaveFrozen(this.context, start)) await this.loader.loadWrites();
      const result = await task();
      await disk.save();
      return result;
    });
  }

  send(items: LoadedItem[], isRisky: boolean, isProven: boolean): Promise<boolean> {
    return this.track(this.#sender.send(items, isRisky, isProven));
  }

  /** Notes work that `stop` gives a moment to end. */
  track<T>(work: Promise<T>): Promise<T> {
    this.#running.add(work);
    return work.finally(() => this.#running.delete(work));
  }

  /** A request that takes longer than a second is left as a killed page would leave it. */
  async stop(): Promise<void> {
    this.#isStopped = true;
    this.timer.stop();
    if (!this.#running.size) return;
    await new Promise<void>((resolve) => {
      const timer = setTimeout(resolve, 1000);
      Promise.allSettled(this.#running).then(() => resolve(clearTimeout(timer)));
    });
  }

  async #pass(trigger: Trigger): Promise<void> {
    const { core, disk } = this.context;
    const { session } = core;
    const pass = new Pass(this, trigger);
    const step = () => {
      if (this.#isStopped) return false;
      session.check();
      return pass.step();
    };
    while (disk.isOpen && !this.#isStopped && (await this.inTurn(step, pass.isFresh)));
  }
}
