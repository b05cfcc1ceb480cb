/** Milliseconds to wait after some failures in a row: about a second, doubling up to a minute. */
export function backoff(failures: number): number {
  return (Math.min(1000 * 2 ** (failures - 1), 60_000) * (1 + Math.random())) / 2;
}
