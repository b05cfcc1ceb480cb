import { inspect } from 'node:util';
import { describe, expect, it } from 'vitest';
import {
  blogStore,
  cannedStore,
  idsOf,
  ref,
  row,
  settle,
  watchValues,
} from '../../../../test/support/blog-store';

const pageOf = (ids, next) => ({ data: ids.map((id) => row('a', id)), links: { next } });

describe('page links', () => {
  it('send nothing until awaited, and then once', async () => {
    const { store, sent } = blogStore({}, { pageSize: 5 });
    const page = await store.fetchMany('articles');
    expect([!!page.next, page.prev, !!{ ...page }.last]).toEqual([true, undefined, true]);
    inspect(page, { depth: 4, getters: true });
    JSON.stringify(page);
    await settle();
    expect(sent()).toHaveLength(1);
    const second = await page.next;
    expect(await page.next).toBe(second);
    expect(idsOf(second.data)).toBe('6,7,8,9,10');
    const last = await second.last.finally(() => {});
    expect([idsOf(last.data), last.next]).toEqual(['11,12', undefined]);
    expect(idsOf((await last.first).data)).toBe('1,2,3,4,5');
  });

  it('can be awaited again after a failure, with the same headers', async () => {
    const { store, server } = blogStore({}, { pageSize: 5 });
    const page = await store.fetchMany('articles', { headers: { tenant: 'a' } });
    server.hold().then((exchange) => exchange.fail());
    expect(await page.next.catch(({ status }) => status)).toBe(500);
    expect((await page.next).data).toHaveLength(5);
    expect(server.requests[2].headers.get('tenant')).toBe('a');
  });

  it.each([
    ['relative', '?p=2'],
    ['an object', { href: '/a?p=2' }],
    ['http: to the same host', 'http://api.example.com/a?p=2'],
  ])('are followed when %s', async (_, next) => {
    const { store } = cannedStore({ '/a': pageOf([1], next), '/a?p=2': pageOf([2], null) });
    expect(idsOf(await store.query('a').all())).toBe('1,2');
  });

  it('refuse another origin when awaited, unless rewritten', async () => {
    const answers = { '/a': pageOf([1], 'https://inner.example/b'), '/b': pageOf([2]) };
    const { store, sent } = cannedStore(answers);
    const page = await store.fetchMany('a');
    await expect(page.next).rejects.toThrow(/trustedOrigins.*rewriteLink/);
    await expect(page.fetchLink('missing')).rejects.toMatchObject({ code: 'link' });
    expect(sent()).toEqual(['/a']);
    const rewriteLink = (href) => href.replace('https://inner.example', '');
    expect(await cannedStore(answers, { rewriteLink }).store.query('a').all()).toHaveLength(2);
  });

  it('stop at a reset', async () => {
    const { store, sent } = blogStore({}, { pageSize: 5 });
    const page = await store.fetchMany('articles');
    store.reset();
    await expect(page.next).rejects.toMatchObject({ code: 'aborted' });
    expect([sent().length, page.data]).toEqual([1, []]);
  });
});

describe('a walk through the pages', () => {
  it('goes on past short and empty pages, and gives a record that moved once', async () => {
    const { store } = cannedStore({
      '/a': pageOf([1, 2], '/b'),
      '/b': pageOf([], '/c'),
      '/c': pageOf([2, 3]),
    });
    expect(idsOf(await store.query('a').all())).toBe('1,2,3');
  });

  it.each(['/a', '/b'])('ends where next leads back to %s', async (back) => {
    const { store, sent } = cannedStore({ '/a': pageOf([1], '/b'), '/b': pageOf([2], back) });
    await store.query('a').all();
    expect(sent()).toEqual(['/a', '/b']);
  });

  it('ends where next redirects to a page it has seen', async () => {
    const redirected = () =>
      Object.defineProperties(Response.json(pageOf([1], '/b')), {
        url: { value: 'https://api.example.com/a' },
        redirected: { value: true },
      });
    const answers = { '/a': pageOf([1], '/b'), '/b': pageOf([2], '/c'), '/c': redirected };
    const page = await cannedStore(answers).store.fetchMany('a');
    expect((await (await page.next).next).next).toBeUndefined();
  });

  it('reads only the pages that the loop reaches', async () => {
    const { store, sent } = blogStore({}, { pageSize: 5 });
    for await (const { id } of store.query('articles')) if (id === '6') break;
    expect(sent()).toHaveLength(2);
  });
});

describe('a response', () => {
  it('loses a record that is deleted, and wakes its readers for that alone', async () => {
    const { store } = blogStore();
    const page = await store.fetchMany('tags');
    const seen = watchValues(() => idsOf(page.data));
    store.syncRemoval(ref('people', 1));
    await page.data[1].remove();
    expect(seen).toEqual(['1,2,3', '1,3']);
  });
});
