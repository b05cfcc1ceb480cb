import { DEFAULT_LIMITS } from '@jsonapi-live/document';
import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { failureOf } from '../../../test/support/scripted-api';
import { createClient } from '.';

// No sockets here: the timers of Node's fetch would be counted too.
beforeEach(() => vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] }));
afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
});

function readFromBusyServer(retry, signal) {
  const url = 'https://api.example.com';
  const delays = [];
  const { send } = createClient({
    origins: [url],
    limits: DEFAULT_LIMITS,
    retry,
    fetch: async () => new Response(null, { status: 503 }),
    emit: (name, { delay }) => name === 'retry' && delays.push(delay),
  });
  return { delays, failure: failureOf(send({ method: 'GET', url, signal })) };
}

it('doubles a jittered wait up to the longest, and leaves no timer', async () => {
  vi.spyOn(Math, 'random').mockReturnValue(0.5);
  const { delays, failure } = readFromBusyServer({ limit: 4, delay: 100, maxDelay: 400 });
  await vi.advanceTimersByTimeAsync(825);
  expect((await failure).status).toBe(503);
  expect(delays).toEqual([75, 150, 300, 300]);
  expect(vi.getTimerCount()).toBe(0);
});

it('stops waiting on abort, and leaves no timer', async () => {
  const controller = new AbortController();
  const { delays, failure } = readFromBusyServer({}, controller.signal);
  await vi.advanceTimersByTimeAsync(0);
  expect([delays.length, vi.getTimerCount()]).toEqual([1, 1]);
  controller.abort();
  expect((await failure).code).toBe('aborted');
  expect(vi.getTimerCount()).toBe(0);
});
