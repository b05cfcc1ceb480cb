// Ways to start something that each return the function which stops it.

/** Adds an item to a set until the returned function is called. */
export function enlist<T>(set: Set<T>, item: T): () => void {
  set.add(item);
  return () => void set.delete(item);
}

/** Calls a listener when a signal fires, or now if it has, until the returned function is called. */
export function onAbort(signal: AbortSignal | undefined, listener: () => void): () => void {
  if (signal?.aborted) listener();
  signal?.addEventListener('abort', listener);
  return () => signal?.removeEventListener('abort', listener);
}

/** A timer that does not keep a Node process alive. Returns the function that cancels it. */
export function after(delay: number, run: () => void): () => void {
  // Timers fire at once when asked to wait longer than 32 bits can count.
  const timer = setTimeout(run, Math.min(delay, 2 ** 31 - 1));
  timer.unref?.();
  return () => clearTimeout(timer);
}
