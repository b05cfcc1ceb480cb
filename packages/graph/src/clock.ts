/** The smallest step between two stamps that a double holds exactly at today's dates. */
const TICK = 1 / 1024;

/**
 * The stamp after `last`. Stamps are wall-clock milliseconds, so that those of two stores compare,
 * and they rise strictly within one store.
 */
export function nextStamp(last: number): number {
  const wall = Date.now();
  // The precise clock orders two stores within a millisecond, but it stands still during sleep.
  const precise = performance.timeOrigin + performance.now();
  return Math.max(Math.abs(precise - wall) < 5 ? precise : wall, last + TICK);
}
