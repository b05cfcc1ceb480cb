import { Collection } from 'jsonapi-live';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { baseUrl, blogStore, cannedStore, settle } from '../../../../../test/support/blog-store';
import { HOUR, MINUTE, wrongClock, YEAR } from '../../../../../test/support/clock';

afterEach(() => vi.useRealTimers());

describe('a cached result', () => {
  it.each([-YEAR, -HOUR, -45_000, HOUR])(
    'grows old though the clock is moved by %i',
    async (jump) => {
      vi.useFakeTimers({ toFake: ['Date', 'performance'] });
      const { store, sent } = blogStore();
      const fetch = () => store.fetchMany('tags', { maxAge: MINUTE });
      await fetch();
      vi.advanceTimersByTime(50_000);
      vi.setSystemTime(Date.now() + jump);
      vi.advanceTimersByTime(11_000);
      await fetch();
      expect(sent()).toHaveLength(2);

      // The new one is good for its own minute.
      vi.advanceTimersByTime(59_000);
      await fetch();
      expect(sent()).toHaveLength(2);
      vi.advanceTimersByTime(2000);
      await fetch();
      expect(sent()).toHaveLength(3);
    },
  );
});

it('dates a field by the wall clock, before and after that is set back', async () => {
  vi.useFakeTimers({ toFake: ['Date'], now: new Date('2030-01-01') });
  const { store } = blogStore();
  const first = (await store.fetch('articles', 1)).data;
  vi.setSystemTime('2025-01-01');
  const second = (await store.fetch('articles', 2)).data;
  const years = [first, second].map((each) => each.$.field('title').updatedAt.getUTCFullYear());
  expect(years).toEqual([2030, 2025]);
});

describe('state from a server', () => {
  /** The blog, with a server that renders its articles by a clock that is off. */
  function site() {
    const setClock = wrongClock();
    const blog = blogStore();
    const render = async (offset) => {
      setClock(offset);
      const store = blog.open();
      await store.fetchMany('articles', { include: ['author'] });
      setClock(0);
      return JSON.stringify(store.dehydrate());
    };
    const watch = (options) => blog.store.query('articles').include('author').watch(options);
    return { ...blog, render, watch, show: (page) => blog.store.hydrate(JSON.parse(page)) };
  }

  async function edit(store) {
    const article = (await store.fetch('articles', 1)).data;
    Object.assign(article, { title: 'Saved', authorId: '3' });
    await article.save();
    await store.destroy('articles', 2);
  }
  const outcome = (store) => {
    const { title, authorId } = store.find('articles', 1);
    return [title, authorId, store.find('articles', 2)];
  };
  const SKEWS = [-5 * MINUTE, 0, 5 * MINUTE, YEAR];

  it.each(SKEWS)('whose clock is %i off undoes nothing when it is shown again', async (skew) => {
    const { store, render, show } = site();
    const page = await render(skew);
    show(page);
    await edit(store);
    const heard = vi.fn();
    store.subscribe(heard);
    show(page);
    expect([outcome(store), heard.mock.calls]).toEqual([['Saved', '3', undefined], []]);
  });

  it.each(SKEWS)(
    'whose clock is %i off undoes no save that it is first shown after',
    async (skew) => {
      const { store, render, show, watch } = site();
      const page = await render(skew);
      await edit(store);
      show(page);
      show(page);
      expect(outcome(store)).toEqual(['Saved', '3', undefined]);
      expect(watch({ maxAge: HOUR }).isFetching).toBe(true);
    },
  );

  it('whose clock is ahead needs no second fetch, and grows old from when it was first shown', async () => {
    vi.useFakeTimers({ toFake: ['Date'] });
    const { store, render, show, watch, sent } = site();
    const page = await render(HOUR);
    show(page);
    await store.find('articles', 1).$.relationship('author').load();
    expect([watch().isFetching, sent().length]).toEqual([false, 1]);
    expect(
      Math.abs(store.find('articles', 1).$.field('title').updatedAt - Date.now()),
    ).toBeLessThan(1000);
    vi.restoreAllMocks();
    vi.advanceTimersByTime(2 * MINUTE);
    show(page);
    expect(watch({ maxAge: MINUTE }).isFetching).toBe(true);
  });

  it.each([
    [{}, true],
    [{ maxAge: HOUR }, true],
    [{ maxAge: 48 * HOUR }, false],
  ])(
    'that is a day old shows at once, and with %j is refreshed: %s',
    async (options, isRefreshed) => {
      const { server, render, show, watch } = site();
      show(await render(-24 * HOUR));
      server.update('articles', '1', { title: 'Newer' });
      const shown = watch(options);
      expect(shown.data[0].title).not.toBe('Newer');
      await settle();
      expect(shown.data[0].title === 'Newer').toBe(isRefreshed);
    },
  );

  it('is refused if no clock could have given its stamps', () => {
    const state = { version: 1, results: [], rows: [{ type: 'a', id: '1', stamp: 1e308 }] };
    expect(() => new Collection().hydrate(state)).toThrow(/damaged/);
  });
});

it.each([-2 * MINUTE, 2 * MINUTE])(
  'counts a Retry-After date from the Date, with a clock %i off',
  async (offset) => {
    const date = Date.UTC(2030, 0);
    vi.useFakeTimers({ toFake: ['Date'], now: date + offset });
    const headers = {
      date: new Date(date).toUTCString(),
      'retry-after': new Date(date + 20_000).toUTCString(),
    };
    const { store } = cannedStore(
      { '/a': new Response(null, { status: 503, headers }) },
      { retry: {} },
    );
    const delay = new Promise((resolve) => store.on('retry', (event) => resolve(event.delay)));
    const fetching = store.request(`${baseUrl}/a`).catch((error) => error.code);
    expect(await delay).toBe(20_000);
    store.reset();
    expect(await fetching).toBe('aborted');
  },
);
