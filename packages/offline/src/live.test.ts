import { once } from 'node:events';
import { EventSource } from 'eventsource';
import { Collection } from 'jsonapi-live';
import { listen } from 'jsonapi-live/offline';
import { autorun } from 'mobx';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { WebSocket, WebSocketServer } from 'ws';
import { createBrowser, eventually } from '../../../test/support/offline';
import { serve } from '../../../test/support/socket-server';

const article = (id, title) => ({ data: { type: 'articles', id: `${id}`, attributes: { title } } });
const toText = (message) => (typeof message === 'string' ? message : JSON.stringify(message));

async function socketFeed() {
  const server = new WebSocketServer({ host: '127.0.0.1', port: 0 });
  await once(server, 'listening');
  const each = (act) => [...server.clients].map(act);
  const drop = () => each((client) => client.terminate());
  onTestFinished(() => {
    drop();
    server.close();
  });
  return {
    connect: () => new WebSocket(`ws://127.0.0.1:${server.address().port}`),
    send: (message) => each((client) => client.send(toText(message))),
    sendBytes: (message) => each((client) => client.send(Buffer.from(toText(message)))),
    count: () => server.clients.size,
    drop,
  };
}

async function eventFeed() {
  const clients = new Set();
  const feed = {
    refusals: 0,
    connect: () => new EventSource(server.baseUrl),
    send: (message, name = 'message') =>
      [...clients].map((client) => client.write(`event: ${name}\ndata: ${toText(message)}\n\n`)),
    count: () => clients.size,
    drop: () => [...clients].map((client) => client.destroy()),
  };
  const server = await serve((_, response) => {
    if (feed.refusals-- > 0) return void response.writeHead(503).end();
    response.writeHead(200, { 'content-type': 'text/event-stream' }).write('retry: 10\n\n');
    clients.add(response.on('close', () => clients.delete(response)));
  });
  onTestFinished(server.close);
  return feed;
}

async function connect(feed, options?) {
  const { server } = createBrowser();
  const warnings = [];
  const onWarning = (message) => warnings.push(message);
  const store = new Collection({ baseUrl: server.baseUrl, fetch: server.fetch, onWarning });
  const live = listen(store, feed.connect, options);
  onTestFinished(live.close);
  await eventually(() => expect(live.isConnected).toBe(true));
  return { server, store, live, warnings };
}

/** A source whose events the test fires, for where the order of things matters. */
function scriptedFeed() {
  const source = Object.assign(new EventTarget(), { readyState: 1, close() {} });
  const send = (message) => source.dispatchEvent(new MessageEvent('message', { data: message }));
  return { connect: async () => source, send };
}

describe.each([
  ['a WebSocket', socketFeed],
  ['server-sent events', eventFeed],
])('live updates over %s', (_, createFeed) => {
  it('take in documents and removals, and leave out what cannot be read', async () => {
    const feed = await createFeed();
    const { store, warnings } = await connect(feed);
    feed.send([article(1, 'a'), article(2, 'b')]);
    for (const bad of ['{"data":', { data: { type: 'articles' } }, { op: 'remove' }])
      feed.send(bad);
    feed.send({ op: 'remove', ref: { type: 'articles', id: 1 } });
    feed.send({ op: 'update', ...article(2, 'c') });
    await eventually(() => expect(store.findAll('articles')).toMatchObject([{ title: 'c' }]));
    expect(warnings).toHaveLength(3);
  });

  it('make a burst one transaction', async () => {
    const feed = await createFeed();
    let count = 0;
    const counting = () => {
      const source = feed.connect();
      source.addEventListener('message', () => count++);
      return source;
    };
    const { store, live } = await connect({ connect: counting }, { delay: 60_000 });
    const sizes = [];
    store.subscribe((changes) => sizes.push(changes.length));
    for (let id = 0; id < 100; id++) feed.send(article(id, 'a'));
    await eventually(() => expect(count).toBe(100));
    live.close();
    expect(sizes).toEqual([100]);
  });

  it('reload what is watched after a reconnect, and not before', async () => {
    const feed = await createFeed();
    const { server, store, live } = await connect(feed);
    const states = [];
    autorun(() => states.push(live.isConnected));
    const watch = store.query('articles').watch();
    await eventually(() => expect(watch.data).toHaveLength(2));
    server.add('articles', { title: 'Missed' });
    feed.drop();
    await eventually(() => expect(watch.data).toHaveLength(3));
    expect([states, server.requests.length, feed.count()]).toEqual([[true, false, true], 2, 1]);
    watch.dispose();
  });

  it('show a change between a read and their first opening', async () => {
    const feed = await createFeed();
    const { server, open } = createBrowser();
    const { store } = await open();
    const watch = store.query('articles').watch();
    await watch.refetch();
    server.update('articles', '1', { title: 'Missed' });
    onTestFinished(listen(store, feed.connect).close);
    await eventually(() => expect(watch.data[0].title).toBe('Missed'));
  });

  it('end at a reset', async () => {
    const feed = await createFeed();
    const { store, live } = await connect(feed);
    feed.send(article(1, 'Private'));
    store.reset();
    await eventually(() => expect(feed.count()).toBe(0));
    expect([live.isConnected, store.findAll('articles')]).toEqual([false, []]);
  });
});

it('reads binary frames', async () => {
  const feed = await socketFeed();
  const { store } = await connect(feed);
  feed.sendBytes(article(1, 'é'));
  await eventually(() => expect(store.find('articles', '1').title).toBe('é'));
});

it("reads a server's own events, after an EventSource has given up once", async () => {
  const feed = Object.assign(await eventFeed(), { refusals: 1 });
  const read = (message, event) =>
    event === 'deleted' ? { op: 'remove', ref: message } : message.document;
  const { store, warnings } = await connect(feed, { events: ['changed', 'deleted'], read });
  feed.send({ document: [article(1, 'a'), article(2, 'b')] }, 'changed');
  feed.send({ ping: true }, 'changed');
  feed.send({ type: 'articles', id: '1' }, 'deleted');
  await eventually(() => expect(store.findAll('articles')).toMatchObject([{ id: '2' }]));
  expect(warnings).toEqual([]);
});

it('does not undo a write that ended while a message waited', async () => {
  const feed = scriptedFeed();
  const { store, live } = await connect(feed, { delay: 60_000 });
  const { data } = await store.fetch('articles', '1');
  feed.send(article(1, 'Older'));
  data.title = 'Saved';
  await data.save();
  live.close();
  expect(data.title).toBe('Saved');
});

it('reloads watched lists for an added resource', async () => {
  const feed = scriptedFeed();
  const { server, store } = await connect(feed);
  const watch = store.query('articles').watch();
  await eventually(() => expect(watch.data).toHaveLength(2));
  feed.send({ op: 'add', ...article(server.add('articles', { title: 'New' }).id, 'New') });
  await eventually(() => expect(watch.data).toHaveLength(3));
  watch.dispose();
});

it('waits longer after each failure to connect, but not once the network is back', async () => {
  const browser = createBrowser();
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const failing = vi.fn(() => Promise.reject(new Error('No ticket')));
  const live = listen(new Collection({ onWarning() {} }), failing);
  await vi.advanceTimersByTimeAsync(15_000);
  expect([5, 6]).toContain(failing.mock.calls.length);
  failing.mockClear();
  browser.setOnline(true);
  live.close();
  await vi.advanceTimersByTimeAsync(600_000);
  expect(failing).toHaveBeenCalledOnce();
});

it('refuses a connection in place of a function that makes one', () => {
  expect(() => listen(new Collection(), {})).toThrow(/takes a function/);
});
