import { afterEach, describe, expect, it, vi } from 'vitest';
import { blogStore, idsOf, ref, row, settle } from '../../../../test/support/blog-store';

afterEach(() => vi.useRealTimers());

/** Starts a read that the server answers now, and whose answer arrives when the result is called. */
async function delayed(server, start) {
  const held = server.hold('GET');
  const reading = start();
  const exchange = (await held).handle();
  return () => {
    exchange.release();
    return reading;
  };
}

describe('a late answer', () => {
  it('fills in only the fields that nothing newer wrote', async () => {
    const { store, server } = blogStore();
    const arrive = await delayed(server, () => store.fetch('articles', 1));
    server.update('articles', 1, { title: 'Newer', author: '2' });
    await store.fetch('articles', 1, { fields: ['title', 'author'] });
    store.sync({ data: row('articles', 1, { body: 'Pushed' }) });
    const { data } = await arrive();
    expect([data.title, data.authorId, data.body, data.views]).toEqual([
      'Newer',
      '2',
      'Pushed',
      10,
    ]);
  });

  it('does not undo a write that it overlapped', async () => {
    const { store, server } = blogStore({}, { noContent: true });
    const { data: article } = await store.fetch('articles', 1);
    article.title = 'Saved';
    const patch = server.hold('PATCH');
    const saving = article.save();
    const arrive = await delayed(server, () => article.$.reload());
    (await patch).release();
    await saving;
    await arrive();
    expect(article.title).toBe('Saved');
  });

  it('does not bring back a deleted record, though a later request may', async () => {
    const { store, server } = blogStore();
    const arrive = await delayed(server, () => store.fetchMany('tags'));
    await store.destroy('tags', 2);
    store.gc();
    expect(idsOf((await arrive()).data)).toBe('1,3');
    server.add('tags', { id: '2', name: 'again' });
    expect((await store.fetch('tags', 2)).data.name).toBe('again');
  });

  it('is ignored after a reset, which aborts every kind of read', async () => {
    const { store, server } = blogStore();
    const { data: article } = await store.fetch('articles', 1);
    server.pause();
    const reads = [store.fetchMany('tags'), store.request('/people'), article.fetchLink('self')];
    await settle();
    reads.push(article.$.relationship('tags').load());
    store.reset();
    server.resume();
    const outcomes = await Promise.allSettled(reads);
    expect(outcomes.map(({ reason }) => reason.code)).toEqual(Array(4).fill('aborted'));
    expect(store.dehydrate()).toMatchObject({ rows: [], results: [] });
  });
});

describe('identical reads in flight', () => {
  it('share one request, each with its own gate', async () => {
    const { store, sent } = blogStore();
    const tags = store.query('tags');
    const pages = await Promise.all([tags.gate(({ id }) => id === '2').fetch(), tags.fetch()]);
    expect([sent().length, ...pages.map(({ data }) => idsOf(data))]).toEqual([1, '2', '1,2,3']);
  });

  it('are those with the same URL and headers, and no context', async () => {
    const { store, sent } = blogStore();
    const variants = [{}, { headers: { a: '1' } }, { headers: [['A', '1']] }, { context: {} }];
    await Promise.all(variants.map((options) => store.fetchMany('tags', options)));
    expect(sent()).toHaveLength(3);
  });

  it('do not share across a write', async () => {
    const { store, server } = blogStore();
    const arrive = await delayed(server, () => store.fetchMany('tags'));
    await store.add('tags', { name: 'new' }).save();
    expect((await store.fetchMany('tags')).data).toHaveLength(4);
    await arrive();
    expect((await store.fetchMany('tags', { maxAge: 60_000 })).data).toHaveLength(4);
  });

  it('go on for the others when one caller aborts, and stop when all have', async () => {
    const { store, server } = blogStore();
    server.pause();
    const [first, second] = [new AbortController(), new AbortController()];
    const reads = Promise.allSettled([
      store.fetchMany('tags', { signal: first.signal }),
      store.fetchMany('tags'),
      store.fetchMany('people', { signal: first.signal }),
      store.fetchMany('people', { signal: second.signal }),
    ]);
    await settle();
    first.abort();
    second.abort();
    await settle();
    server.resume();
    const outcomes = (await reads).map(({ value, reason }) => value?.data.length ?? reason.code);
    expect(outcomes).toEqual(['aborted', 3, 'aborted', 'aborted']);
    expect(server.requests.map(({ state }) => state)).toEqual(['answered', 'aborted']);
  });
});

describe('the cache', () => {
  const maxAge = 60_000;

  it('answers only where asked to, within maxAge, and never under force', async () => {
    vi.useFakeTimers({ toFake: ['Date'] });
    const { store, sent } = blogStore();
    const countAfter = async (options) => (await store.fetchMany('tags', options)) && sent().length;
    expect(await countAfter()).toBe(1);
    expect(await countAfter()).toBe(2);
    expect(await countAfter({ maxAge })).toBe(2);
    expect(await countAfter({ maxAge, force: true })).toBe(3);
    vi.advanceTimersByTime(maxAge + 10);
    expect(await countAfter({ maxAge })).toBe(4);
    await expect(countAfter({ maxAge, signal: AbortSignal.abort() })).rejects.toThrow('aborted');
  });

  it('holds identities, so a cached page shows current data and still pages', async () => {
    const { store, sent } = blogStore({}, { pageSize: 5 });
    await store.fetchMany('articles');
    store.sync({ data: row('articles', 1, { title: 'Pushed' }) });
    const page = await store.fetchMany('articles', { maxAge });
    expect([page.data[0].title, page.total, sent().length]).toEqual(['Pushed', 12, 1]);
    expect((await page.next).data).toHaveLength(5);
  });

  it.each([
    ['a create', (store) => store.add('tags', { name: 'x' }).save(), 2],
    ['a removal elsewhere', (store) => store.syncRemoval(ref('tags', 9)), 2],
    ['invalidate(type)', (store) => store.invalidate('tags'), 2],
    ['invalidate()', (store) => store.invalidate(), 2],
    ['a reset', (store) => store.reset(), 2],
    ['a write to another type', (store) => store.destroy('comments', 1), 1],
  ])('judges even an empty result by its type after %s', async (_, act, reads) => {
    const { store, sent } = blogStore();
    const query = store.query('tags', { maxAge }).where({ name: 'x' });
    await query.fetch();
    await act(store);
    await query.fetch();
    expect(sent().filter((path) => path.includes('filter'))).toHaveLength(reads);
  });

  it('does not answer with a result that lost a record to eviction', async () => {
    const { store } = blogStore();
    store.evict((await store.fetchMany('tags')).data[0]);
    expect((await store.fetchMany('tags', { maxAge })).data).toHaveLength(3);
  });
});
