import { inspect } from 'node:util';
import { gzipSync } from 'node:zlib';
import { DEFAULT_LIMITS } from '@jsonapi-live/document';
import { DocumentError, JsonApiError, logger, NetworkError, ResponseError } from 'jsonapi-live';
import { describe, expect, it, vi } from 'vitest';
import { failureOf, json, reset, scriptedApi, stall } from '../../../test/support/scripted-api';
import { verdictOf } from '.';

const raw = (status, body, headers) => (response) => response.writeHead(status, headers).end(body);
const truncated = (status) => (response) =>
  response.writeHead(status, { 'content-length': 99 }).write('{"data":', () => response.destroy());

describe('a request', () => {
  it('sends JSON and reads the answer', async () => {
    const api = await scriptedApi(json(201, { meta: { a: 1 } }, { location: '/articles/1' }));
    const reply = await api.client().post({ method: 'patch' });
    expect(api.seen[0]).toMatchObject({
      method: 'PATCH',
      body: '{"data":null}',
      headers: { accept: 'application/vnd.api+json', 'content-type': 'application/vnd.api+json' },
    });
    expect(reply).toMatchObject({ status: 201, body: { meta: { a: 1 } } });
    expect(reply.headers.get('location')).toBe('/articles/1');
  });

  it('sends text, bytes and forms as they are', async () => {
    const api = await scriptedApi(json(200));
    const form = new FormData();
    form.set('file', new Blob(['content']));
    for (const body of ['"text"', new Uint8Array([65]), form]) await api.client().post({ body });
    expect(api.seen.map(({ body }) => body)).toEqual([
      '"text"',
      'A',
      expect.stringMatching(/content/),
    ]);
    expect(api.seen[2].headers['content-type']).toMatch(/^multipart\/form-data; boundary=/);
  });

  it("lays the call's headers over the store's, and those over the defaults", async () => {
    const api = await scriptedApi(json(200));
    const headers = async () => ({ Accept: 'a/b', 'X-One': 'store', 'X-None': undefined });
    await api.client({ headers }).post({ headers: [['x-one', 'call']], mediaType: 'c/d' });
    expect(api.seen[0].headers).toMatchObject({
      accept: 'a/b',
      'x-one': 'call',
      'content-type': 'c/d',
    });
    expect(api.seen[0].headers).not.toHaveProperty('x-none');
  });

  it.each([
    ['no content', raw(204), undefined],
    ['a blank body', raw(200, ' '), undefined],
    ['UTF-16', raw(200, Buffer.from('\ufeff["é"]', 'utf16le')), ['é']],
    [
      'a declared charset',
      raw(200, Buffer.from('["é"]', 'latin1'), {
        'content-type': 'application/json; charset=ISO-8859-1',
      }),
      ['é'],
    ],
    ['empty errors beside data', json(200, { data: [], errors: [] }), { data: [], errors: [] }],
  ])('reads %s', async (_, answer, body) => {
    const api = await scriptedApi(answer);
    expect((await api.client().get()).body).toEqual(body);
  });
});

describe('a failure', () => {
  it.each([
    [
      'an HTML error page',
      raw(500, '<html>Oops</html>'),
      ResponseError,
      'unknown',
      /failed with 500$/,
    ],
    ['a gateway error', raw(502, 'Bad Gateway'), ResponseError, 'unknown', /502/],
    ['a gateway timeout', raw(504), ResponseError, 'unknown', /504/],
    [
      'error objects',
      json(422, { errors: [{ detail: 'is long' }] }),
      ResponseError,
      'no',
      /422: is long/,
    ],
    ['errors as a string', json(400, { errors: 'No' }), ResponseError, 'no', /400: No/],
    [
      'errors as an object',
      json(422, { errors: { title: ['is long'] } }),
      ResponseError,
      'no',
      /is long/,
    ],
    [
      'errors under a 200',
      json(200, { errors: [{ title: 'No' }] }),
      ResponseError,
      'no',
      /200: No/,
    ],
    ['a truncated refusal', truncated(403), ResponseError, 'no', /403/],
    ['HTML under a 200', raw(200, '<html>'), DocumentError, 'unknown', /200.*HTML/],
    ['half a document', raw(201, '{"data":'), DocumentError, 'yes', /201.*JSON/],
    ['invalid UTF-8', raw(200, Buffer.from([34, 255, 34])), DocumentError, 'yes', /200.*utf-8/],
    ['a truncated success', truncated(201), NetworkError, 'yes', /201/],
    ['a reset', reset, NetworkError, 'unknown', /no answer/],
  ])('is typed for %s, and the write is not repeated', async (_, answer, kind, outcome, words) => {
    const api = await scriptedApi(answer);
    const error = await failureOf(api.client().post({ url: `${api.baseUrl}/a?token=hush` }));
    expect(error).toBeInstanceOf(kind);
    expect(error.message).toContain(`POST ${api.baseUrl}/a?token=***`);
    expect(error.message).toMatch(words);
    expect(inspect(error)).not.toContain('hush');
    expect(verdictOf(error).applied).toBe(outcome);
    expect(api.seen).toHaveLength(1);
  });

  it('is known to be unsent when the connection is refused', async () => {
    const api = await scriptedApi();
    await api.close();
    const error = await failureOf(api.client().post());
    expect([error.code, verdictOf(error).applied]).toEqual(['network', 'no']);
  });

  it("carries the headers and meta, and the dialect's reading of the body", async () => {
    const api = await scriptedApi(json(409, { why: 'Taken', meta: { a: 1 } }, { etag: 'x' }));
    const error = await failureOf(api.client({ readErrors: ({ why }) => [{ title: why }] }).get());
    expect(error).toMatchObject({ status: 409, meta: { a: 1 }, errors: [{ title: 'Taken' }] });
    expect(error.headers.get('etag')).toBe('x');
  });

  it('hangs up on an endless body', async () => {
    const closed = vi.fn();
    const api = await scriptedApi((response) => {
      const write = () => response.write(' '.repeat(100_000));
      response.on('drain', write).on('close', closed);
      write();
    });
    const error = await failureOf(api.client({ limits: { ...DEFAULT_LIMITS, bytes: 1e6 } }).get());
    expect(error).toMatchObject({ name: 'DocumentError', code: 'limit' });
    expect(error.message).toMatch(/^GET .* 200.*limits\.bytes/);
    await vi.waitFor(() => expect(closed).toHaveBeenCalledOnce());
  });

  it('counts a compressed body at its full size', async () => {
    const api = await scriptedApi(
      raw(200, gzipSync(' '.repeat(2000)), { 'content-encoding': 'gzip' }),
    );
    const { get } = api.client({ limits: { ...DEFAULT_LIMITS, bytes: 1000 } });
    expect((await failureOf(get())).code).toBe('limit');
  });

  it('names bad input without printing it', async () => {
    const api = await scriptedApi(json(200));
    const { post } = api.client();
    for (const call of [
      { headers: { authorization: 'hush\nhush' } },
      { url: api.baseUrl.replace('//', '//user:hush@') },
      { url: '/articles?token=hush' },
      { body: { views: 1n } },
    ]) {
      const error = await failureOf(post(call));
      expect(error).toBeInstanceOf(JsonApiError);
      expect(inspect(error)).not.toContain('hush');
      expect(verdictOf(error).applied).toBe('no');
    }
    expect(api.seen).toEqual([]);
  });
});

describe('stopping', () => {
  it.each([
    ['before the headers', stall],
    ['in the body', (response) => response.write('{')],
  ])('times out a stall %s', async (_, answer) => {
    const api = await scriptedApi(answer);
    const { get, events } = api.client({ timeout: 100 });
    expect(await failureOf(get())).toMatchObject({ name: 'NetworkError', code: 'timeout' });
    expect(events.filter(({ name }) => name === 'request')).toHaveLength(1);
  });

  it('closes the socket on abort, even after a garbage collection', async () => {
    const controller = new AbortController();
    const closed = vi.fn();
    const api = await scriptedApi((response) => {
      response.on('close', closed);
      gc();
      controller.abort('left');
    });
    const error = await failureOf(api.client().get({ signal: controller.signal }));
    expect(error).toMatchObject({ code: 'aborted', cause: 'left' });
    expect(verdictOf(error).applied).toBe('unknown');
    await vi.waitFor(() => expect(closed).toHaveBeenCalled());
  });

  it('sends nothing once aborted, even while headers are on their way', async () => {
    const api = await scriptedApi(json(200));
    const controller = new AbortController();
    const fetch = vi.fn();
    const { post } = api.client({ fetch, headers: async () => controller.abort() });
    for (const _ of ['during', 'before']) {
      const error = await failureOf(post({ signal: controller.signal }));
      expect([error.code, verdictOf(error).applied]).toEqual(['aborted', 'no']);
    }
    await new Promise(setImmediate);
    expect(fetch).not.toHaveBeenCalled();
  });

  it('does not wait for a fetch that ignores its signal', async () => {
    const api = await scriptedApi();
    const { get } = api.client({ timeout: 20, fetch: () => new Promise(() => setImmediate(gc)) });
    expect((await failureOf(get())).code).toBe('timeout');
  });
});

describe('middleware', () => {
  it('runs in order, with the context of the call', async () => {
    const api = await scriptedApi(json(200));
    const tag = (name) => (request, next, context) => {
      request.headers.append('x-steps', `${name} ${context.label}`);
      return next(request);
    };
    await api.client({ middleware: [tag('a'), tag('b')] }).get({ context: { label: 'x' } });
    expect(api.seen[0].headers['x-steps']).toBe('a x, b x');
  });

  it('goes before, after or in place of a named step', async () => {
    const api = await scriptedApi(json(503), json(200), json(503));
    const [outer, inner] = [0, 1].map(() => vi.fn((request, next) => next(request)));
    await api.client({ middleware: ({ retry }) => [outer, retry, inner] }).get();
    expect([outer.mock.calls.length, inner.mock.calls.length]).toEqual([1, 2]);
    await failureOf(api.client({ middleware: ({ timeout }) => [timeout] }).get());
    expect(api.seen).toHaveLength(3);
  });

  it('may answer by itself', async () => {
    const api = await scriptedApi();
    const reply = await api.client({ middleware: [async () => Response.json([1])] }).get();
    expect(reply).toMatchObject({ body: [1], url: `${api.baseUrl}/articles` });
  });

  it('does not hide that a write went through when it throws', async () => {
    const api = await scriptedApi(json(201));
    const cause = new Error('Bug');
    const middleware = [(request, next) => next(request).then(() => Promise.reject(cause))];
    const error = await failureOf(api.client({ middleware }).post());
    expect(error).toMatchObject({ code: 'usage', cause });
    expect(verdictOf(error).applied).toBe('yes');
  });
});

it('gives the events of each call an id of their own, though calls overlap', async () => {
  const api = await scriptedApi(json(503), json(503), json(200), json(200));
  const { get, events } = api.client({ retry: { delay: 1, limit: 3 } });
  await Promise.all([get(), get()]);
  const calls = [1, 2].map((id) => events.filter((event) => event.id === id));
  expect(calls.flat()).toHaveLength(events.length);
  for (const call of calls) {
    expect(call.map(({ name }) => name).join()).toMatch(
      /^(request,response,retry,)*request,response$/,
    );
  }
  expect(events.filter(({ name }) => name === 'retry')).toHaveLength(2);
});

it('reports and logs every try, without secrets', async () => {
  const api = await scriptedApi(reset, json(200));
  const lines = [];
  const { get, events } = api.client({
    headers: { authorization: 'hush' },
    middleware: [logger({ log: (line) => lines.push(line) })],
  });
  await get({ url: `${api.baseUrl}/a?api_key=hush` });
  const url = `${api.baseUrl}/a?api_key=***`;
  expect(events).toMatchObject([
    { name: 'request', method: 'GET', url },
    { name: 'response', status: 0, error: { code: 'network' } },
    { name: 'retry', url, attempt: 1 },
    { name: 'request' },
    { name: 'response', url, status: 200, duration: expect.any(Number) },
  ]);
  expect(lines.map((line) => line.replace(/ \(\d+ ms\)$/, ''))).toEqual([
    `GET ${url} failed: network`,
    `GET ${url} 200`,
  ]);
  expect(inspect(events, { depth: 9 })).not.toContain('hush');
});
