import { unlessAborted } from './abort';

/** The longest wait of a timer. One that is asked to wait longer than 32 bits can count fires at once. */
export const MAX_DELAY = 2 ** 31 - 1;

/** Milliseconds to wait after some failures in a row. It doubles each time, and jitter takes off up to half. */
export function backoff(failures: number, first = 1000, longest = 60_000): number {
  return (Math.min(first * 2 ** (failures - 1), longest) * (1 + Math.random())) / 2;
}

/** Waits, unless a signal fires. */
export function sleep(delay: number, signal: AbortSignal | undefined, subject: string | Request) {
  let timer: ReturnType<typeof setTimeout> | undefined;
  const elapsed = new Promise((resolve) => {
    timer = setTimeout(resolve, Math.min(delay, MAX_DELAY));
  });
  return unlessAborted(elapsed, signal, subject, () => clearTimeout(timer));
}

/** A timer that does not keep a Node process alive. Returns the function that cancels it. */
export function after(delay: number, run: () => void): () => void {
  const timer = setTimeout(run, Math.min(delay, MAX_DELAY));
  timer.unref?.();
  return () => clearTimeout(timer);
}
