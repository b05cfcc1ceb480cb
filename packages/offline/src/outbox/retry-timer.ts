import { after } from '@jsonapi-live/http';
import type { StoredWrite } from '@jsonapi-live/store';

/** What a wait is taken to have been that release 0.1.0 set, which did not store it. */
const UNSTATED_WAIT = 60_000;

/** The timer for the next pass, and what is left of a write's wait after a failure. */
export class RetryTimer {
  #cancel: (() => void) | undefined;
  /** The `retryAt` that the timer has waited out, whatever the clock says by now. */
  #waitedFor: number | undefined;
  #isStopped = false;

  constructor(private readonly onDue: () => void) {}

  /** Replaces the timer. `waiting` is the write whose wait it is. */
  set(delay: number, waiting?: StoredWrite): void {
    this.#cancel?.();
    if (this.#isStopped) return;
    this.#cancel = after(delay, () => {
      this.#waitedFor = waiting?.retryAt;
      this.onDue();
    });
  }

  /** Milliseconds until a write's next try, or 0 if it is due. */
  waitFor({ retryAt = 0, retryIn = UNSTATED_WAIT }: StoredWrite): number {
    const wait = retryAt === this.#waitedFor ? 0 : retryAt - Date.now();
    // A longer wait than was set means that the clock has been set back.
    return wait > 0 && wait <= retryIn + 1 ? wait : 0;
  }

  stop(): void {
    this.#isStopped = true;
    this.#cancel?.();
  }
}
