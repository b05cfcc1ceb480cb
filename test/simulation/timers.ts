/** The `interval` of every `followJob`. No other timer has this delay. */
export const POLL_INTERVAL = 987_654;

/** Takes over the waits between polls, so that no time has to pass. */
export class PollTimers {
  readonly #waiting: (() => void)[] = [];
  readonly #real = globalThis.setTimeout;

  constructor() {
    const real = this.#real;
    globalThis.setTimeout = ((run: () => void, delay: number, ...rest: []) =>
      delay === POLL_INTERVAL ? void this.#waiting.push(run) : real(run, delay, ...rest)) as never;
  }

  /** Ends the waits, and says whether there were any. */
  fire(): boolean {
    const due = this.#waiting.splice(0);
    for (const run of due) run();
    return due.length > 0;
  }

  dispose(): void {
    globalThis.setTimeout = this.#real;
  }
}
