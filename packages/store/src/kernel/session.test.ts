import { bearer } from 'jsonapi-live';
import { describe, expect, it, vi } from 'vitest';
import { blogStore, cannedStore, settle } from '../../../../test/support/blog-store';

/** An API that wants any token, and the tokens that it was sent. */
function guarded(auth) {
  const answer = ({ headers }) =>
    headers.has('authorization') ? { data: [] } : new Response(null, { status: 401 });
  const { store, requests } = cannedStore({ '/a': answer }, { auth });
  return { store, tokens: () => requests.map(({ headers }) => headers.get('authorization')) };
}

describe.each([
  ['bearer', (auth) => auth],
  [
    'a bearer that gets a copy of the request',
    (auth) => (request, next) => auth(new Request(request), next, {}),
  ],
  [
    'a bearer that gets another next',
    (auth) => (request, next) => auth(request, (each) => next(each), {}),
  ],
])('after reset(), %s', (_, wrap) => {
  it('sends no token that it refreshed before', async () => {
    const refresh = vi.fn().mockResolvedValueOnce('ada').mockResolvedValueOnce('bob');
    const { store, tokens } = guarded(wrap(bearer({ token: undefined, refresh })));
    await store.fetchMany('a');
    store.reset();
    await store.fetchMany('a');
    expect(tokens()).toEqual([null, 'Bearer ada', null, 'Bearer bob']);
  });

  it('neither waits for a refresh that hangs, nor uses what it brings', async () => {
    let finish;
    const hanging = new Promise((resolve) => {
      finish = resolve;
    });
    const refresh = vi.fn().mockReturnValueOnce(hanging).mockResolvedValueOnce('bob');
    const { store, tokens } = guarded(wrap(bearer({ token: undefined, refresh })));
    const first = store.fetchMany('a').catch((error) => error.code);
    await settle();
    store.reset();
    await store.fetchMany('a');
    finish('ada');
    await settle();
    await store.fetchMany('a');
    expect([await first, tokens()]).toEqual(['aborted', [null, null, 'Bearer bob', 'Bearer bob']]);
  });
});

describe("the browser's cache", () => {
  function withModes() {
    const modes = [];
    const blog = blogStore();
    const fetch = (request, init) => {
      if (request.method === 'GET') modes.push(`${request.cache} ${init.cache}`);
      return blog.server.fetch(request);
    };
    return { store: blog.open({ fetch }), modes };
  }
  const [MAY_ANSWER, ASKS] = ['default undefined', 'no-cache no-cache'];

  it('may answer a first read and the first load of a watch', async () => {
    const { store, modes } = withModes();
    await store.fetchMany('tags');
    store.query('people').watch();
    await settle();
    expect(modes).toEqual([MAY_ANSWER, MAY_ANSWER]);
  });

  it.each([
    ['is forced', (store) => store.fetch('tags', 1, { force: true })],
    [
      'is a refetch',
      (store) => {
        const watch = store.query('tags').watch();
        return settle().then(watch.refetch);
      },
    ],
    [
      'is a forced load',
      async (store) =>
        (await store.fetch('articles', 1)).data.$.relationship('tags').load({ force: true }),
    ],
    ['is a reload', async (store) => (await store.fetch('tags', 1)).data.$.reload()],
    [
      'follows a write',
      (store) => store.destroy('articles', 1).then(() => store.fetchMany('tags')),
    ],
    ['follows an invalidation', (store) => store.invalidate() ?? store.fetchMany('tags')],
    ['follows a reset', (store) => store.reset() ?? store.fetchMany('tags')],
  ])('has to ask the server about a read that %s', async (_, act) => {
    const { store, modes } = withModes();
    await act(store);
    expect(modes.at(-1)).toBe(ASKS);
  });
});

it('drops a token at the reset of a store that shares its bearer and has sent nothing', async () => {
  const auth = bearer({
    token: undefined,
    refresh: vi.fn().mockResolvedValueOnce('ada').mockResolvedValueOnce('bob'),
  });
  const [busy, idle] = [guarded(auth), guarded(auth)];
  await busy.store.fetchMany('a');
  idle.store.reset();
  await idle.store.fetchMany('a');
  expect(idle.tokens()).toEqual([null, 'Bearer bob']);
});
