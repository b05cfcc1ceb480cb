// Test files take turns in one process. This fails the file that leaves something changed, rather
// than whichever file happens to follow it.
import { afterAll, expect, vi } from 'vitest';

/** Globals that tests replace, or that change what the library does when they exist. */
const GLOBALS = `AbortController BroadcastChannel Date EventSource FinalizationRegistry Headers
  Request Response TextDecoder URL WeakRef WebSocket addEventListener clearInterval
  clearTimeout crypto document fetch indexedDB localStorage location navigator performance
  queueMicrotask removeEventListener setImmediate setInterval setTimeout window`.split(/\s+/);

const readState = () => ({
  ...Object.fromEntries(GLOBALS.map((name) => [name, Reflect.get(globalThis, name)])),
  'Date.now': Date.now,
  'Math.random': Math.random,
  'process.env.TZ': process.env.TZ,
  'process.cwd()': process.cwd(),
});

const before = readState();

afterAll(() => {
  // Vitest does this after each file as well, so a spy is no leak.
  vi.restoreAllMocks();
  const changed = Object.entries(readState())
    .filter(([name, value]) => value !== before[name])
    .map(([name]) => name);
  vi.useRealTimers();
  vi.unstubAllGlobals();
  vi.unstubAllEnvs();
  expect(changed, 'Restore these, or name the file *.isolated.test.ts').toEqual([]);
});
