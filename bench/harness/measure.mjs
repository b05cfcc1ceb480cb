// What suites measure with. It runs in Node and in a browser.

export function median(numbers) {
  const sorted = numbers.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** The milliseconds that a function takes, with the promise it may return. */
export async function time(work) {
  const start = performance.now();
  const result = work();
  if (result instanceof Promise) await result;
  return performance.now() - start;
}

/**
 * Repeats `round`, which returns figures by name, for about `budget` milliseconds, and gives the
 * median of each. The first third of the rounds is warm-up. There are at least four, unless the
 * first alone takes `patience` milliseconds: then it stands, as warm-up is a small part of it.
 */
export async function sample(round, { budget = 1500, patience = 4000 } = {}) {
  const start = performance.now();
  const elapsed = () => performance.now() - start;
  const rounds = [await round()];
  if (elapsed() < patience) {
    while (rounds.length < 4 || elapsed() < budget) rounds.push(await round());
  }
  const warm = rounds.slice(Math.floor(rounds.length / 3));
  return Object.fromEntries(
    Object.keys(rounds[0]).map((name) => [name, median(warm.map((figures) => figures[name]))]),
  );
}

/** Bytes of live heap. Node only. */
export async function heapUsed() {
  // Weak references hold on to their targets until the current task ends.
  await new Promise((resolve) => setTimeout(resolve));
  gc();
  gc();
  return process.memoryUsage().heapUsed;
}

/** FNV-1a of a value's JSON. */
export function checksum(value) {
  const text = JSON.stringify(value);
  let hash = 0x811c9dc5;
  for (let index = 0; index < text.length; index++) {
    hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193);
  }
  return hash >>> 0;
}
