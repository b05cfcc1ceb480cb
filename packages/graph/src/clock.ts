/** The smallest step between two stamps that a double holds exactly at today's dates. */
const TICK = 1 / 1024;
/** Two clocks that differ by less than this many milliseconds count as agreeing. */
export const CLOCK_SLACK = 1000;

/**
 * Gives the stamps that order one store's data. They are wall-clock milliseconds, so that those of
 * two stores compare, for as long as the wall clock is right. When it is set back, or another store
 * is seen to be further on, the stamps run on ahead of it at the usual pace. So a stamp is no date:
 * `timeOf` gives that.
 */
export class Clock {
  #last = 0;
  #lastUptime = performance.now();
  /** From which stamp on the stamps were how far ahead of the wall clock, latest first. */
  readonly #leads: [from: number, lead: number][] = [];

  /** A stamp later than every one before it, and than `seen`, which is another store's. */
  now(seen = 0): number {
    const wall = Date.now();
    const uptime = performance.now();
    // The precise clock orders two stores within a millisecond, but it stands still during sleep.
    const precise = performance.timeOrigin + uptime;
    const steady = this.#last + uptime - this.#lastUptime;
    const past = Math.max(this.#last, seen);
    const stamp = Math.max(
      steady - wall > CLOCK_SLACK ? steady : Math.abs(precise - wall) < 5 ? precise : wall,
      // Far in the future, a double has no room for a tick.
      past + Math.max(TICK, past * 2 ** -51),
    );
    if (Math.abs(this.timeOf(stamp) - wall) > CLOCK_SLACK)
      this.#leads.unshift([stamp, stamp - wall]);
    this.#lastUptime = uptime;
    this.#last = stamp;
    return stamp;
  }

  /** What the wall clock said at one of this clock's stamps. */
  timeOf(stamp: number): number {
    return stamp - (this.#leads.find(([from]) => from <= stamp)?.[1] ?? 0);
  }
}
