import { afterEach, expect, it, vi } from 'vitest';
import { failureOf, json, reset, scriptedApi } from '../../../test/support/scripted-api';

afterEach(() => vi.useRealTimers());

const delaysOf = (events) =>
  events.filter(({ name }) => name === 'retry').map(({ delay }) => delay);

it.each([
  ...[429, 502, 503, 504].map((status) => [status, json(status)]),
  ['a reset', reset],
  ['a truncated body', (response) => response.write('{', () => response.destroy())],
])('reads again after %s', async (_, answer) => {
  const api = await scriptedApi(answer, answer, json(200));
  expect((await api.client().get()).status).toBe(200);
  expect(api.seen).toHaveLength(3);
});

it.each([
  ['a 500', 500, 'GET', {}, 1],
  ['a write', 503, 'POST', {}, 1],
  ['with retry off', 503, 'GET', { retry: false }, 1],
  ['past the limit', 503, 'GET', {}, 3],
])('does not try again: %s', async (_, status, method, options, tries) => {
  const api = await scriptedApi(json(status));
  expect((await failureOf(api.client(options).get({ method }))).status).toBe(status);
  expect(api.seen).toHaveLength(tries);
});

it('repeats a write, body and all, when asked to', async () => {
  const api = await scriptedApi(json(503), json(201));
  await api.client({ retry: { methods: ['post'], delay: 1 } }).post();
  expect(api.seen.map(({ body }) => body)).toEqual(['{"data":null}', '{"data":null}']);
});

it.each([
  ['seconds', '1'],
  ['a date', 'Mon, 01 Jan 2024 00:00:01 GMT'],
])('waits for a Retry-After in %s', async (_, value) => {
  vi.setSystemTime('2024-01-01T00:00:00Z');
  const api = await scriptedApi(json(429, {}, { 'retry-after': value }), json(200));
  const { get, events } = api.client();
  await get();
  expect(delaysOf(events)).toEqual([1000]);
});

it('backs off as usual when Retry-After makes no sense', async () => {
  const api = await scriptedApi(json(429, {}, { 'retry-after': 'soon' }), json(200));
  const { get, events } = api.client();
  await get();
  expect(delaysOf(events)[0]).toBeLessThanOrEqual(1);
});

it('fails at once when Retry-After is past the longest wait', async () => {
  const api = await scriptedApi(json(429, {}, { 'retry-after': '3600' }));
  expect((await failureOf(api.client().get())).status).toBe(429);
  expect(api.seen).toHaveLength(1);
});
