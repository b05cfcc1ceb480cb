import { expect, it, vi } from 'vitest';
import { pressServer } from '../../../../test/support/press-server';

const rename = (label) => ({ data: { type: 'tags', id: '1', attributes: { label } } });

it('logs requests in the order sent, with their answers', async () => {
  const { server, send } = pressServer();
  const [, read] = await Promise.all([
    send('PATCH', '/tags/1', rename('x')),
    send('GET', '/tags/1'),
  ]);
  expect(read.data.attributes.label).toBe('x');
  expect(server.requests).toMatchObject([
    { method: 'PATCH', path: '/tags/1', body: rename('x'), status: 200, state: 'answered' },
    { method: 'GET', body: undefined, document: { data: read.data } },
  ]);
});

it('holds only the next request that matches, before it takes effect', async () => {
  const { server, send } = pressServer();
  const held = server.hold('PATCH /tags/1');
  await send('GET', '/tags/1');
  const first = send('PATCH', '/tags/1', rename('first'));
  await send('PATCH', '/tags/1', rename('second'));
  expect(server.pending).toEqual([await held]);
  (await held).release();
  await first;
  expect(server.find('tags', 1).label).toBe('first');
});

it('keeps back a response, which goes stale', async () => {
  const { server, send } = pressServer();
  const reading = send('GET', '/tags/1');
  const exchange = (await server.hold()).handle();
  server.update('tags', 1, { label: 'newer' });
  exchange.release();
  expect((await reading).data.attributes.label).toBe('engines');
});

it('holds everything while paused, for release in any order', async () => {
  const { server, send } = pressServer();
  server.pause();
  const saves = ['a', 'b', 'c'].map((label) => send('PATCH', '/tags/1', rename(label)));
  (await server.hold(({ body }) => body.data.attributes.label === 'c')).release();
  server.resume();
  await Promise.all(saves);
  expect([server.find('tags', 1).label, server.pending]).toEqual(['b', []]);
});

it.each([
  [false, 'engines'],
  [true, 'x'],
])('drops or fails a request (handled: %s)', async (isHandled, label) => {
  for (const fate of ['drop', 'fail']) {
    const { server, send } = pressServer();
    const saving = send('PATCH', '/tags/1', rename('x'));
    const exchange = await server.hold();
    if (isHandled) exchange.handle();
    exchange[fate](503, { headers: { 'Retry-After': '1' } });
    exchange.release();
    if (fate === 'drop') await expect(saving).rejects.toThrow(TypeError);
    else expect((await saving).headers.get('Retry-After')).toBe('1');
    expect(server.find('tags', 1).label).toBe(label);
  }
});

it('delivers a request twice', async () => {
  const { server, send } = pressServer();
  await send('POST', '/tags', { data: { type: 'tags', attributes: { label: 'x' } } });
  server.requests[0].duplicate().release();
  expect(server.findAll('tags')).toHaveLength(4);
  expect(server.requests).toHaveLength(2);
});

it('honours an abort, though the request may still take effect', async () => {
  const { server } = pressServer();
  const controller = new AbortController();
  const request = () => server.fetch('/tags/1', { method: 'DELETE', signal: controller.signal });
  const removing = request();
  const exchange = await server.hold();
  await new Promise(setImmediate);
  globalThis.gc();
  controller.abort('stop');
  await expect(removing).rejects.toBe('stop');
  await expect(request()).rejects.toBe('stop');
  expect([exchange.state, server.pending, server.requests.length]).toEqual(['aborted', [], 1]);
  exchange.handle();
  expect(server.find('tags', 1)).toBeUndefined();
});

it('needs no timers', async () => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'setInterval', 'setImmediate'] });
  try {
    expect((await pressServer().send('PATCH', '/tags/1', rename('x'))).status).toBe(200);
  } finally {
    vi.useRealTimers();
  }
});

it('answers HEAD with no body', async () => {
  const response = await pressServer().server.fetch('/tags/1', { method: 'HEAD' });
  expect([response.status, await response.text()]).toEqual([200, '']);
});

it('delivers any response in place of the answer', async () => {
  const { server } = pressServer();
  const removing = server.fetch('/tags/1', { method: 'DELETE' });
  const exchange = await server.hold();
  exchange.respond(new Response('<title>Sign in</title>'));
  const response = await removing;
  expect([response.url, await response.text()]).toEqual([exchange.url, '<title>Sign in</title>']);
  expect(exchange).toMatchObject({ state: 'answered', status: 200, isHandled: false });
});
