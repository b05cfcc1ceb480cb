// @vitest-environment happy-dom
import { PassThrough } from 'node:stream';
import { text } from 'node:stream/consumers';
import { readStateScript, toStateScript } from 'jsonapi-live';
import { StoreProvider, useLocal, useQuery, useStore, useSuspenseQuery } from 'jsonapi-live/react';
import { Suspense } from 'react';
import { hydrateRoot } from 'react-dom/client';
import { renderToPipeableStream, renderToString } from 'react-dom/server';
import { beforeEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { calm, newsroom } from '../../../test/support/newsroom';
import { settle, watchConsole } from '../../../test/support/react';

beforeEach(() => void watchConsole());

const listed = (store) => store.query('articles').include('author');

function List({ useResult }) {
  const store = useStore();
  const { data, status, isFetching } = useResult(listed(store), { pollInterval: 60_000 });
  const { count } = useLocal(store.query('people'));
  const rows = data?.map((article) => `${article.title} by ${article.author.name}`);
  return <p>{`${status} ${isFetching} ${count}: ${rows}`}</p>;
}

const app = (store, useResult) => (
  <StoreProvider store={store}>
    <Suspense>
      <List useResult={useResult} />
    </Suspense>
  </StoreProvider>
);

async function fetchThenRender(store) {
  await listed(store).fetch();
  return renderToString(app(store, useQuery));
}

function stream(store) {
  return new Promise((resolve, onError) => {
    const onAllReady = () => resolve(text(pipe(new PassThrough())));
    const { pipe } = renderToPipeableStream(app(store, useSuspenseQuery), { onAllReady, onError });
  });
}

describe.each([
  ['a string', fetchThenRender, useQuery],
  ['a stream', stream, useSuspenseQuery],
])('React rendered to %s', (_, render, useResult) => {
  it('hydrates with no second fetch and no mismatch', async () => {
    const { store, server, connect } = newsroom();
    const html = await render(store);
    expect(html).toContain('success false 2: Notes by Ada,Letters by Ada,Novel by Mary');
    document.body.innerHTML = `<main>${html}</main>${toStateScript(store.dehydrate())}`;
    const paragraph = document.querySelector('p');

    const browser = connect();
    browser.hydrate(readStateScript());
    const onRecoverableError = vi.fn();
    await settle(() => {
      const element = document.querySelector('main');
      const root = hydrateRoot(element, app(browser, useResult), { onRecoverableError });
      onTestFinished(() => settle(() => root.unmount()));
    });
    await settle(() => browser.find('people', '2').$.set('name', 'Emmy'));
    expect(paragraph.textContent).toContain('Novel by Emmy');
    expect([server.requests.length, onRecoverableError.mock.calls]).toEqual([1, []]);
  });

  it('shares nothing between two requests at once', async () => {
    const [first, second] = [newsroom(), newsroom()];
    second.server.update('people', '1', { name: 'Emmy' });
    first.server.pause();
    const slow = render(first.store);
    expect(await render(second.store)).toContain('Notes by Emmy');
    first.server.resume();
    expect(await slow).toContain('Notes by Ada');
  });

  it('leaves no timer behind', async () => {
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'setInterval', 'clearInterval'] });
    onTestFinished(() => void vi.useRealTimers());
    await render(newsroom().store);
    await calm();
    expect(vi.getTimerCount()).toBe(0);
  });
});

it('renders a query that was not fetched as loading, and sends nothing', async () => {
  const { store, server } = newsroom();
  expect(renderToString(app(store, useQuery))).toContain('loading true 0');
  await calm();
  expect(server.requests).toEqual([]);
});
