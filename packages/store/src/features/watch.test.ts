import { afterEach, describe, expect, it, vi } from 'vitest';
import { blogStore, idsOf, settle, watchValues } from '../../../../test/support/blog-store';
import { INTERNALS } from '../kernel/core';

afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllGlobals();
});

async function watching(options, type = 'articles') {
  const context = blogStore({}, { pageSize: 5 });
  const watch = context.store.query(type).watch(options);
  await settle();
  return { ...context, watch };
}

describe('a watch of a record that the store has', () => {
  async function listed() {
    const context = blogStore();
    await context.store.fetchMany('articles');
    return { ...context, one: context.store.query('articles').byId(1) };
  }

  it('shows it at once, and refreshes behind it', async () => {
    const { store, one, sent } = await listed();
    const watch = one.watch();
    const seen = watchValues(() => [watch.status, watch.data === store.find('articles', 1)]);
    expect(watch.isFetching).toBe(true);
    await settle();
    expect(seen).toEqual([['success', true]]);
    expect([watch.isFetching, sent()]).toEqual([false, ['/articles', '/articles/1']]);
  });

  it.each([
    ['an include', (one) => one.include('author')],
    ['a fieldset', (one) => one.fields(['title'])],
    ['a gate that refuses it', (one) => one.gate(() => false)],
  ])('waits for the server with %s', async (_, narrow) => {
    const watch = narrow((await listed()).one).watch();
    expect([watch.status, watch.data]).toEqual(['loading', undefined]);
  });

  it.each([
    ['a reset', (store) => store.reset()],
    ['its removal', (store) => store.syncRemoval({ type: 'articles', id: 1 })],
  ])('stops showing it after %s', async (_, forget) => {
    const { store, one } = await listed();
    const watch = one.watch();
    const seen = watchValues(() => [watch.status, watch.data?.id]);
    forget(store);
    expect([seen[0], seen.at(-1)]).toEqual([
      ['success', '1'],
      ['loading', undefined],
    ]);
  });
});

describe('a watch', () => {
  it('refuses options of the wrong kind', () => {
    const tags = blogStore().store.query('tags');
    expect(() => tags.watch(null)).toThrow('Expected an object of options, but got: null.');
    expect(() => tags.watch({ pollInterval: '5s' })).toThrow('"pollInterval" takes: number');
  });

  it('loads, then gives the result with its meta and links', async () => {
    const watch = blogStore({}, { pageSize: 5 }).store.query('articles').watch();
    const seen = watchValues(() => [watch.status, watch.data?.length]);
    expect(watch.isFetching).toBe(true);
    await settle();
    expect(seen).toEqual([
      ['loading', undefined],
      ['success', 5],
    ]);
    expect(watch).toMatchObject({ isFetching: false, hasNext: true, total: 12, error: undefined });
    expect([watch.meta, watch.links.next]).toEqual([expect.any(Object), expect.any(String)]);
  });

  it('shows cached data at once, and refreshes behind it unless that is fresh', async () => {
    const { store, server } = blogStore();
    const tags = store.query('tags');
    await tags.fetch();
    server.add('tags', { name: 'new' });
    expect(tags.watch({ maxAge: 60_000 }).isFetching).toBe(false);
    const watch = tags.watch();
    expect([watch.status, watch.data.length, watch.isFetching]).toEqual(['success', 3, true]);
    await settle();
    expect(watch.data).toHaveLength(4);
  });

  it('follows another read of its query, and wakes nobody for the same result', async () => {
    const { store, server, watch } = await watching({}, 'tags');
    const seen = watchValues(() => idsOf(watch.data));
    await watch.refetch();
    server.remove('tags', 1);
    await store.fetchMany('tags');
    expect(seen).toEqual(['1,2,3', '2,3']);
  });

  it('adds pages one at a time, and refetches them all as one change', async () => {
    const { server, watch, sent } = await watching();
    await Promise.all([watch.loadMore(), watch.loadMore()]);
    expect([watch.data.length, sent().length]).toEqual([10, 2]);
    const seen = watchValues(() => `${watch.data[0].id}-${watch.data.at(-1).id}`);
    server.remove('articles', 1);
    await watch.refetch();
    await watch.loadMore();
    await watch.loadMore();
    expect([seen, watch.hasNext, sent().length]).toEqual([['1-10', '2-11', '2-12'], false, 5]);
  });

  it('keeps its data through a failure, and recovers', async () => {
    const { server, watch } = await watching();
    server.hold().then((exchange) => exchange.fail());
    await watch.loadMore();
    expect([watch.status, watch.error.status, watch.data.length]).toEqual(['error', 500, 5]);
    await watch.loadMore();
    expect([watch.status, watch.error, watch.data.length]).toEqual(['success', undefined, 10]);
  });

  it('reloads once for a burst of invalidations or a write, of its own type only', async () => {
    const { store, watch, sent } = await watching({}, 'tags');
    store.invalidate('people');
    await settle();
    expect(sent()).toHaveLength(1);
    store.invalidate('tags');
    store.invalidate();
    await settle();
    expect(sent()).toHaveLength(2);
    await store.add('tags', { name: 'new' }).save();
    await settle();
    expect(watch.data).toHaveLength(4);
  });

  it('never shows an answer that a write overtook', async () => {
    const { store, server, watch } = await watching({}, 'tags');
    const held = server.hold('GET');
    const refetching = watch.refetch();
    const early = (await held).handle();
    await store.add('tags', { name: 'new' }).save();
    await refetching;
    early.release();
    await settle();
    expect([watch.data.length, early.state]).toEqual([4, 'aborted']);
  });

  it('watches one record, and the targets of a relationship', async () => {
    const { store } = blogStore();
    const one = store.query('articles').byId(1).watch();
    await settle();
    const comments = one.data.$.relationship('comments').query().sort('-id').watch();
    await store.add('comments', { body: 'New', article: one.data }).save();
    await settle();
    expect(idsOf(comments.data)).toBe('7,2,1');
    await one.data.remove();
    expect(one.data).toBeNull();
  });

  it('does not ask again for a record that was deleted, or for its relationships', async () => {
    const { store, sent } = blogStore();
    const one = store.query('articles').byId(1).watch();
    await settle();
    const comments = one.data.$.relationship('comments').query().watch();
    await settle();
    await one.data.remove();
    store.invalidate();
    await settle();
    expect(sent()).toEqual(['/articles/1', '/articles/1/comments', '/articles/1']);
    expect([one.status, one.data, comments.error]).toEqual(['success', null, undefined]);
  });

  it('polls after each answer, failures too, until it is disposed', async () => {
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
    const { server, watch, sent } = await watching({ pollInterval: 1000 });
    const countAfter = async (ms) => {
      vi.advanceTimersByTime(ms);
      await settle();
      return sent().length;
    };
    const held = server.hold();
    expect([await countAfter(999), await countAfter(1), await countAfter(5000)]).toEqual([1, 2, 2]);
    (await held).fail();
    await settle();
    expect(await countAfter(1000)).toBe(3);
    watch.dispose();
    expect([await countAfter(5000), vi.getTimerCount()]).toEqual([3, 0]);
  });

  it.each([
    [{ refetchOnFocus: true }, 'focus', 'visible', 2],
    [{ refetchOnFocus: true }, 'visibilitychange', 'visible', 2],
    [{ refetchOnFocus: true }, 'visibilitychange', 'hidden', 1],
    [{ refetchOnFocus: true, maxAge: 60_000 }, 'focus', 'visible', 1],
    [{ refetchOnFocus: true }, 'online', 'visible', 1],
    [{ refetchOnReconnect: true }, 'online', 'hidden', 2],
    [{}, 'focus', 'visible', 1],
  ])('with %o, after %s on a %s page, has made %i', async (options, name, visibility, count) => {
    const page = new EventTarget();
    for (const method of ['addEventListener', 'removeEventListener']) {
      vi.stubGlobal(method, page[method].bind(page));
    }
    vi.stubGlobal('document', { visibilityState: visibility });
    const { watch, sent } = await watching(options);
    for (let round = 0; round < 2; round++) {
      page.dispatchEvent(new Event(name));
      await settle();
      watch.dispose();
    }
    expect(sent()).toHaveLength(count);
  });

  it('aborts its request when disposed, and reloads no more', async () => {
    const { store, server, watch } = await watching();
    server.pause();
    watch.refetch();
    await settle();
    watch.dispose();
    store.invalidate();
    await settle();
    expect(server.requests.map(({ state }) => state)).toEqual(['answered', 'aborted']);
    expect([watch.isFetching, watch.status]).toEqual([false, 'success']);
  });

  it('shows nothing after a reset, and waits to be asked', async () => {
    const { store, watch, sent } = await watching();
    store.invalidate();
    store.reset();
    await settle();
    expect([watch.data, watch.meta, sent().length]).toEqual([undefined, undefined, 1]);
    await watch.refetch();
    expect(watch.data).toHaveLength(5);
  });
});

describe('a watch that a binding makes', () => {
  it('sends nothing until opened, and one request when opened twice at once', async () => {
    const { store, server } = blogStore();
    const watch = store.query('tags')[INTERNALS].watch();
    await settle();
    expect([watch.isFetching, server.requests]).toEqual([true, []]);
    watch.open().dispose();
    watch.open();
    await settle();
    expect([watch.data.length, ...server.requests.map(({ state }) => state)]).toEqual([
      3,
      'answered',
    ]);
  });

  it.each(['gc', 'reset'])('fetches again when reopened after a %s', async (method) => {
    const { store, watch } = await watching({ maxAge: 60_000 });
    watch.dispose();
    store[method]();
    watch.open();
    await settle();
    expect(watch.data).toHaveLength(5);
  });
});

describe("a watch's data", () => {
  it('stay in order when one reader sorts them, and wake nobody for it', async () => {
    const { watch } = await watching();
    const seen = watchValues(() => idsOf(watch.data));
    expect(idsOf(watch.data.reverse())).toBe('5,4,3,2,1');
    const { data } = watch;
    expect(idsOf(data)).toBe('1,2,3,4,5');
    await watch.refetch();
    expect(watch.data).toBe(data);
    expect(seen).toEqual(['1,2,3,4,5']);
  });

  it('are never polled for at an interval too long for a timer', async () => {
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
    const { watch, sent } = await watching({ pollInterval: Infinity });
    await vi.advanceTimersByTimeAsync(60_000);
    await settle();
    expect([watch.status, sent().length]).toEqual(['success', 1]);
  });
});
