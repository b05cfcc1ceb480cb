import { onTestFinished, vi } from 'vitest';

export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;
export const YEAR = 365 * 24 * HOUR;

/** Returns the function that sets how far the wall clock is off, until the test ends. Time goes on. */
export function wrongClock() {
  const real = Date.now;
  let offset = 0;
  const spy = vi.spyOn(Date, 'now').mockImplementation(() => real() + offset);
  onTestFinished(() => spy.mockRestore());
  return (milliseconds) => {
    offset = milliseconds;
  };
}
