import { bearer, Collection, NetworkError } from 'jsonapi-live';
import { expect, it, vi } from 'vitest';
import { failureOf, json, reset, scriptedApi, stall } from './support/scripted-api';

const article = { type: 'articles', id: '1', attributes: { title: 'First' } };
const storeOf = ({ baseUrl }, options) =>
  new Collection({ baseUrl, retry: { delay: 1 }, ...options });

it('loads a record through a reset and a 429, and reports each try', async () => {
  const api = await scriptedApi(reset, json(429), json(200, { data: article }));
  const store = storeOf(api);
  const statuses = [];
  store.on('response', ({ status }) => statuses.push(status));
  expect((await store.fetch('articles', '1')).data.title).toBe('First');
  expect(statuses).toEqual([0, 429, 200]);
});

it('keeps an edit whose save was cut off, and sends it only once', async () => {
  const api = await scriptedApi(reset);
  const record = storeOf(api).sync({ data: article });
  record.title = 'Edited';
  expect(await failureOf(record.save())).toBeInstanceOf(NetworkError);
  expect([record.title, record.$.isDirty, api.seen.length]).toEqual(['Edited', true, 1]);
});

it.each([
  ['timeout', stall, { timeout: 50 }],
  ['limit', json(200, { data: article }), { limits: { bytes: 10 } }],
  ['document', (response) => response.end('<html>'), {}],
])('leaves the store empty after a %s error', async (code, answer, options) => {
  const store = storeOf(await scriptedApi(answer), options);
  expect((await failureOf(store.fetch('articles', '1'))).code).toBe(code);
  expect(store.findAll('articles')).toHaveLength(0);
});

it('refreshes a token, and hands middleware the context of the call', async () => {
  const api = await scriptedApi(json(401), json(200, { data: [] }));
  const step = vi.fn((request, next) => next(request));
  const auth = bearer({ token: 'old', refresh: () => 'new' });
  await storeOf(api, { auth, middleware: [step] }).fetchMany('articles', { context: { a: 1 } });
  expect(api.seen.map(({ headers }) => headers.authorization)).toEqual([
    'Bearer old',
    'Bearer new',
  ]);
  expect(step.mock.lastCall[2]).toMatchObject({ a: 1 });
});

it('follows a link to a second origin only when it is trusted', async () => {
  const other = await scriptedApi(json(200, { data: [article] }));
  const api = await scriptedApi(json(200, { data: [], links: { next: other.baseUrl } }));
  const nextPage = async (options) => (await storeOf(api, options).fetchMany('articles')).next;
  expect((await failureOf(nextPage())).code).toBe('link');
  expect(other.seen).toEqual([]);
  expect((await nextPage({ trustedOrigins: [other.baseUrl] })).data).toHaveLength(1);
});
