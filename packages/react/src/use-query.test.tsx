// @vitest-environment happy-dom
import { useLocal, useQuery, useSuspenseQuery } from 'jsonapi-live/react';
import { Component, StrictMode, Suspense, startTransition, useEffect, useState } from 'react';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { loadedNewsroom, newsroom } from '../../../test/support/newsroom';
import { mount, settle } from '../../../test/support/react';

const titles = (records) => records?.map((record) => record.title).join();

describe('useQuery', () => {
  function setup(options) {
    const room = newsroom();
    const seen = { shown: [], result: undefined };
    function List({ scope = (query) => query }) {
      seen.result = useQuery(scope(room.store.query('articles')), options && { ...options });
      seen.shown.push(`${seen.result.status} ${titles(seen.result.data) ?? ''}`.trim());
      return seen.shown.at(-1);
    }
    return { ...room, seen, List };
  }
  const titled = (title) => (query) => query.where({ title });

  it('fetches an inline query once, however often it renders', async () => {
    const { List, server, seen } = setup({ refetchOnFocus: true });
    const { render } = await mount(<List />);
    expect(seen.shown).toEqual(['loading', 'success Notes,Letters,Novel']);
    await render(<List />);
    expect(server.requests).toHaveLength(1);
  });

  it('makes one request under StrictMode', async () => {
    const { List, server } = setup();
    const { text } = await mount(
      <StrictMode>
        <List />
      </StrictMode>,
    );
    expect(text()).toBe('success Notes,Letters,Novel');
    expect(server.requests).toHaveLength(1);
  });

  it('never shows a late answer to the query before', async () => {
    const { List, server, seen, store } = setup();
    const held = server.hold();
    const { render } = await mount(<List scope={titled('Notes')} />);
    // Another caller keeps the request alive.
    const other = store.query('articles').where({ title: 'Notes' }).fetch();
    await render(<List scope={titled('Novel')} />);
    await settle(async () => (await held).release());
    expect((await other).data).toHaveLength(1);
    expect(new Set(seen.shown)).toEqual(new Set(['loading', 'success Novel']));
  });

  it('aborts when it unmounts', async () => {
    const { List, server, store } = setup();
    server.pause();
    const { render } = await mount(<List />);
    expect(server.pending).toHaveLength(1);
    await render(null);
    expect([server.pending, store.findAll('articles')]).toEqual([[], []]);
  });

  it('is idle until it has a query', async () => {
    const { List, server, seen } = setup();
    const { text, render } = await mount(<List scope={() => null} />);
    await seen.result.refetch();
    expect([text(), seen.result.isFetching, server.requests]).toEqual(['idle', false, []]);
    await render(<List scope={titled('Novel')} />);
    expect(text()).toBe('success Novel');
  });

  it('loads more, through a function that keeps its identity', async () => {
    const { List, seen } = setup();
    const { text } = await mount(<List scope={(query) => query.page({ size: 2 })} />);
    const { loadMore, hasNext } = seen.result;
    await settle(loadMore);
    expect([text(), hasNext, seen.result.hasNext]).toEqual([
      'success Notes,Letters,Novel',
      true,
      false,
    ]);
    expect(seen.result.loadMore).toBe(loadMore);
  });

  it('shows an error, and recovers', async () => {
    const { List, server, seen } = setup();
    const held = server.hold();
    const { text } = await mount(<List />);
    await settle(async () => (await held).fail(500));
    expect([text(), seen.result.error.status]).toEqual(['error', 500]);
    await settle(seen.result.refetch);
    expect(text()).toBe('success Notes,Letters,Novel');
  });

  it('keeps the last data while the next query loads, if asked', async () => {
    const { List, server } = setup({ keepPrevious: true });
    const { text, render } = await mount(<List scope={titled('Notes')} />);
    server.pause();
    await render(<List scope={titled('Nov')} />);
    await render(<List scope={titled('Novel')} />);
    expect(text()).toBe('loading Notes');
    await settle(server.resume);
    expect(text()).toBe('success Novel');
  });

  it('keeps nothing of the last query after a reset', async () => {
    const { store } = newsroom();
    function Title({ id }) {
      const { status, data } = useQuery(store.query('articles').byId(id), { keepPrevious: true });
      return `${status} ${data === null ? 'missing' : data?.title}`;
    }
    const { text, render } = await mount(<Title id="1" />);
    await render(<Title id="2" />);
    await settle(() => store.reset());
    expect(text()).toBe('loading undefined');
  });

  it('applies the latest gate with no new request', async () => {
    const { List, server, store } = setup();
    const above = (least) => (query) => query.gate((article) => article.views > least);
    const { text, render } = await mount(<List scope={above(10)} />);
    expect(text()).toBe('success Letters,Novel');
    await render(<List scope={above(20)} />);
    await settle(() => store.find('articles', '1').$.set('views', 99));
    expect([text(), server.requests.length]).toEqual(['success Notes,Novel', 1]);
  });

  it('follows a change of options', async () => {
    const { store, server } = newsroom();
    const List = (options) => useQuery(store.query('articles'), options).status;
    const { render } = await mount(<List maxAge={60_000} />);
    await render(<List refetchOnReconnect />);
    server.requests.length = 0;
    await settle(() => globalThis.dispatchEvent(new Event('online')));
    expect(server.requests).toHaveLength(1);
  });

  it('starts again with another store', async () => {
    const { store, connect } = newsroom();
    const other = connect();
    const One = ({ from }) => useQuery(from.query('articles').byId('1')).data?.title;
    const { text, render } = await mount(<One from={store} />);
    await render(<One from={other} />);
    await settle(() => other.find('articles', '1').$.set('title', 'Other'));
    expect(text()).toBe('Other');
  });
});

describe('useLocal', () => {
  it('follows the store, with a filter that no URL can hold', async () => {
    const { store, server, article } = await loadedNewsroom();
    function List({ least }) {
      const filter = { $or: [{ views: { gt: least } }, { 'author.name': 'Nobody' }] };
      const { records, count, sum } = useLocal(store.query('articles').where(filter));
      return `${titles(records)} ${count} ${sum('views')}`;
    }
    const { text, render } = await mount(<List least={10} />);
    expect(text()).toBe('Letters,Novel 2 50');
    await settle(() => article.$.set('views', 15));
    expect(text()).toBe('Notes,Letters,Novel 3 65');
    await render(<List least={25} />);
    expect([text(), server.requests]).toEqual(['Novel 1 30', []]);
  });

  it('keeps the identity of its list under an inline gate', async () => {
    const { store } = await loadedNewsroom();
    function List({ least }) {
      const { records } = useLocal(store.query('articles').gate((each) => each.views > least));
      const [copied, setCopied] = useState([]);
      useEffect(() => setCopied([...records]), [records]);
      return titles(copied);
    }
    const { text, render } = await mount(<List least={10} />);
    await render(<List least={20} />);
    expect(text()).toBe('Novel');
  });

  it('sees a record that was added between its render and its effect', async () => {
    const { store } = await loadedNewsroom();
    const Adder = () => useEffect(() => void store.add('tags', { name: 'new' }), []);
    const Count = () => [useLocal(store.query('tags')).count, <Adder key="adder" />];
    expect((await mount(<Count />)).text()).toBe('3');
  });

  it('is empty with no query', async () => {
    const Count = () => JSON.stringify(useLocal(null));
    expect((await mount(<Count />)).text()).toBe('{"records":[],"count":0}');
  });
});

describe('useSuspenseQuery', () => {
  class Boundary extends Component {
    state = { error: undefined };
    static getDerivedStateFromError = (error) => ({ error });
    render = () => (this.state.error ? `failed ${this.state.error.status}` : this.props.children);
  }

  function setup() {
    const room = newsroom();
    const seen = { result: undefined };
    function Title({ id }) {
      seen.result = useSuspenseQuery(room.store.query('articles').byId(id));
      return seen.result.data.title;
    }
    const app = (id, attempt) => (
      <StrictMode>
        <Boundary key={attempt}>
          <Suspense fallback="waiting">
            <Title id={id} />
          </Suspense>
        </Boundary>
      </StrictMode>
    );
    return { ...room, app, seen };
  }

  it('suspends for one request, then follows the record', async () => {
    const { app, server, store } = setup();
    server.pause();
    const { text } = await mount(app('1'));
    expect(text()).toBe('waiting');
    await settle(server.resume);
    await settle(() => store.find('articles', '1').$.set('title', 'New'));
    expect([text(), server.requests.length]).toEqual(['New', 1]);
  });

  it('keeps the screen alive while a transition waits for the next query', async () => {
    const { app, server, store } = setup();
    const { text, root } = await mount(app('1'));
    server.pause();
    await settle(() => startTransition(() => root.render(app('2'))));
    await settle(() => store.find('articles', '1').$.set('title', 'New'));
    expect(text()).toBe('New');
    await settle(server.resume);
    expect([text(), server.requests.length]).toEqual(['Letters', 2]);
  });

  it.each([
    ['the store is invalidated', (store) => store.invalidate()],
    ['a second has passed', () => vi.setSystemTime(Date.now() + 2000)],
  ])('throws to a boundary, and tries again once %s', async (_, expire) => {
    onTestFinished(() => void vi.useRealTimers());
    vi.setSystemTime(Date.now());
    const { app, server, store } = setup();
    const { text, render, complaints } = await mount(app('9', 1));
    expect([text(), server.requests.length]).toEqual(['failed 404', 1]);
    complaints.mockClear();
    server.add('articles', { id: '9', title: 'Found' });
    expire(store);
    await render(app('9', 2));
    expect(text()).toBe('Found');
  });

  it('keeps its data when a refresh fails', async () => {
    const { app, server, seen } = setup();
    const { text } = await mount(app('1'));
    server.hold().then((exchange) => exchange.fail(500));
    await settle(seen.result.refetch);
    expect([text(), seen.result.error.status]).toEqual(['Notes', 500]);
  });

  it.each([
    ['its own result', false, {}],
    ['a list', true, {}],
    ['its own result, and hidden at once', false, { optimistic: true }],
  ])('goes on showing a record that is removed, known from %s', async (_, isListed, options) => {
    const { store, server } = newsroom();
    if (isListed) {
      await store.fetchMany('articles');
      server.hold('GET');
    }
    function Title() {
      const { status, data } = useSuspenseQuery(store.query('articles').byId('1'));
      return `${status} ${data.title} ${data.$.isRemoved}`;
    }
    const { text } = await mount(
      <Suspense>
        <Title />
      </Suspense>,
    );
    await settle(() => store.find('articles', '1').remove(options));
    // With no result of its own, it asks again after the write, and gets a 404.
    expect(text()).toBe(`${isListed ? 'error' : 'success'} Notes true`);
  });

  it('throws the 404 of a record that was removed before it mounted', async () => {
    const { store, connect } = newsroom();
    const query = store.query('articles', { maxAge: 60_000 }).byId('1');
    await query.fetch();
    await connect().destroy('articles', '1');
    store.syncRemoval({ type: 'articles', id: '1' });
    const Title = () => useSuspenseQuery(query).data.title;
    const { text, complaints } = await mount(
      <Boundary>
        <Suspense>
          <Title />
        </Suspense>
      </Boundary>,
    );
    expect(text()).toMatch(/404/);
    complaints.mockClear();
  });

  it('fetches again after a reset', async () => {
    const { app, server, store } = setup();
    const { text } = await mount(app('1'));
    server.update('articles', '1', { title: 'Next' });
    await settle(() => store.reset());
    expect(text()).toBe('Next');
  });
});
