/** The `interval` to give `followJob`, by which its timers are told from the others. */
export const POLL = 12_345;

/** A browser's timers. No time passes: one with no delay fires, and a job's poll when it is told to. */
export class Timers {
  readonly #due = new Set<() => void>();
  readonly #polls = new Set<() => void>();

  get isDue(): boolean {
    return this.#due.size > 0;
  }

  readonly set = (run: () => void, delay: number) => {
    if (!delay) this.#due.add(run);
    else if (delay === POLL) this.#polls.add(run);
    return run;
  };

  readonly clear = (run: () => void) => this.#due.delete(run) || this.#polls.delete(run);

  runDue(): void {
    for (const run of this.#due) if (this.#due.delete(run)) run();
  }

  /** Makes every poll due. */
  poll(): void {
    for (const run of this.#polls) this.#due.add(run);
    this.#polls.clear();
  }
}
