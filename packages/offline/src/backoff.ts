export const LONGEST_BACKOFF = 60_000;

/** Milliseconds to wait after some failures in a row: about a second, doubling up to a minute. */
export function backoff(failures: number): number {
  return (Math.min(1000 * 2 ** (failures - 1), LONGEST_BACKOFF) * (1 + Math.random())) / 2;
}
