import { inspect } from 'node:util';
import { basic, bearer, Collection, resource } from 'jsonapi-live';
import { describe, expect, it, vi } from 'vitest';
import { cannedStore, ref, row } from './support/blog-store';

const baseUrl = 'https://api.example.com';
const data = row('articles', 1, { title: 'Notes' }, { author: ref('people', 9) });

function open(options = {}) {
  const canned = cannedStore({ '/articles': { data: [data] }, '/articles/1': { data } }, options);
  return { ...canned, article: canned.store.sync({ data }) };
}

describe('a fetch of the program’s own', () => {
  it('can read the request from a URL and an init', async () => {
    const fetch = vi.fn(async (input, init) => {
      const { data: sent } = JSON.parse(init.body);
      return Response.json({ data: { ...sent, id: new URL(input).pathname } });
    });
    const store = new Collection({ baseUrl, fetch, auth: bearer({ token: 'abc' }) });
    const article = await store.add('articles', { title: 'Café' }).save();

    const [input, init] = fetch.mock.calls[0];
    expect(article.toJSON()).toEqual({ type: 'articles', id: '/articles', title: 'Café' });
    expect(`${input}`).toBe(`${baseUrl}/articles`);
    expect(init).toMatchObject({ method: 'POST', headers: { authorization: 'Bearer abc' } });
    expect(await input.text()).toBe(init.body);
  });

  it.each([[[0xff, 0, 0x80]], [[0xef, 0xbb, 0xbf, 0x41]]])('gets the bytes %j', async (bytes) => {
    const fetch = async (input, init) =>
      Response.json([...new Uint8Array(await new Request(`${input}`, init).arrayBuffer())]);
    const body = new Uint8Array(bytes);
    const reply = await new Collection({ baseUrl, fetch }).request('/a', { method: 'PUT', body });
    expect(reply.document).toEqual(bytes);
  });

  it('hears of an abort, and of redirects to refuse, through the init', async () => {
    const controller = new AbortController();
    const fetch = vi.fn(() => new Promise(() => controller.abort()));
    const store = new Collection({ baseUrl, fetch, headers: { 'x-api-key': 'abc' } });
    await expect(store.fetchMany('articles', { signal: controller.signal })).rejects.toMatchObject({
      code: 'aborted',
    });
    expect(fetch.mock.calls[0][1]).toMatchObject({ redirect: 'manual', signal: { aborted: true } });
  });

  it.each([undefined, { data: [] }, { ok: true, status: 200, json: async () => ({ data: [] }) }])(
    'is told, with no retry, that %j is not a Response',
    async (answer) => {
      const fetch = vi.fn(async () => answer);
      await expect(new Collection({ baseUrl, fetch }).fetchMany('articles')).rejects.toMatchObject({
        code: 'usage',
        message: expect.stringContaining('has to return a new Response'),
      });
      expect(fetch).toHaveBeenCalledOnce();
    },
  );

  it('is told when it gives one Response twice', async () => {
    const response = Response.json({ data: [] });
    const store = new Collection({ baseUrl, fetch: async () => response });
    await store.fetchMany('articles');
    await expect(store.fetchMany('articles')).rejects.toThrow('a new Response each time');
  });
});

describe('the options of a store', () => {
  it.each([
    [baseUrl, 'an object of options, but got: string'],
    [null, 'but got: null'],
    [{ baseURL: baseUrl }, '"baseURL" is not an option. Use baseUrl'],
    [{ baseUrl: new URL(baseUrl) }, '"baseUrl" takes: string'],
    [{ baseUrl: 'localhost:3000' }, 'needs http://'],
    [{ dialect: () => ({}) }, '"dialect" takes: object. It got: function'],
    [{ auth: 'abc' }, '"auth" takes: function'],
    [{ retry: 3 }, '"retry" takes: object or boolean'],
    [{ trustedOrigins: baseUrl }, '"trustedOrigins" takes: list'],
    [{ middleware: (request, next) => next(request) }, 'a list of steps'],
    [{ resources: [resource('tags', {}, { path: () => 'a' })] }, 'its path must be a string'],
  ])('are refused at once: %j', (options, message) => {
    expect(() => new Collection(options)).toThrow(message);
  });

  it('may be null', async () => {
    const { store } = open({ dialect: null, middleware: null, headers: null, auth: null });
    expect((await store.fetchMany('articles', { signal: null })).data).toHaveLength(1);
  });
});

describe('a mistaken call', () => {
  const { store, article, sent } = open();
  const query = store.query('articles');

  it.each([
    [() => store.fetch('articles', '1', true, { include: 'author' }), 'got: boolean'],
    [() => store.request('/articles', 'POST', { data }), 'got: string'],
    [() => store.request('/articles', { body: { data } }), 'A body needs a method'],
    [() => store.fetchMany('articles', null), 'got: null'],
    [() => store.fetchMany('articles', { params: new URLSearchParams('a=b') }), 'got: iterable'],
    [() => store.fetchMany('articles', { params: ['a=b'] }), '"params" takes: object'],
    [() => store.fetchMany('articles', { signal: new AbortController() }), 'takes: signal'],
    [() => store.fetchMany('articles', { filter: { author: { name: 'a' } } }), '"author.name"'],
    [() => store.destroy('articles', '1', true), 'got: boolean'],
    [() => store.destroy(article), "a type's name"],
    [() => store.findAll(), "a type's name"],
    [() => store.find(resource('articles', {}), '1'), "a type's name"],
    [() => store.invalidate(article), 'takes a type'],
    [() => store.on('save', () => {}), '"save" is not an event'],
    [() => store.subscribe(), 'subscribe() takes a function'],
    [() => store.batch(), 'batch() takes a function'],
    [() => store.sync({ ...data, meta: {} }), 'a bare resource'],
    [() => store.sync(Promise.resolve({ data })), 'Await it'],
    [() => store.sync(Response.json({ data })), 'Await it'],
    [() => store.sync(''), 'it is empty'],
    [() => store.sync(Buffer.from('\ufeff{}', 'utf16le').toString()), 'Pass its bytes'],
    [() => query.sort((a, b) => a.id - b.id).local(), 'take names'],
    [() => query.fields('articles', ['title']), 'one list, or lists by type'],
    [() => query.page(2), '"page" takes: object'],
    [() => query.gate({ title: 'a' }), '"gate" takes: function'],
    [() => query.apply(), 'apply() takes a function'],
    [() => article.save(true), 'got: boolean'],
    [() => article.remove(true), 'got: boolean'],
    [() => article.$.reload(true), 'got: boolean'],
    [() => article.$.relationship('author').load(true), 'got: boolean'],
    [() => article.$.set({ title: 'a' }), 'the name of a field of articles'],
    [() => article.$.rollback(['title']), 'the name of a field'],
    [() => article.$.field('title').observe(), 'observe() takes a function'],
    [() => article.$.update(async (draft) => Object.assign(draft, await { a: 1 })), 'Await first'],
    [() => bearer('abc'), 'bearer() takes { token'],
    [() => basic('user', 'abc'), 'basic() takes { username'],
  ])('is refused, and does nothing: %s', async (call, message) => {
    await expect((async () => call())()).rejects.toMatchObject({
      code: expect.any(String),
      message: expect.stringContaining(message),
    });
    expect(sent()).toEqual([]);
    expect(article.$.isDirty).toBe(false);
  });
});

it('warns of an option that a request does not have', async () => {
  const onWarning = vi.fn();
  await open({ onWarning }).store.fetchMany('articles', { queryParams: { include: 'author' } });
  expect(onWarning.mock.calls).toEqual([[expect.stringContaining('"queryParams"'), undefined]]);
});

it('takes save as an event handler', async () => {
  const onWarning = vi.fn();
  const { article, sent } = open({ onWarning });
  article.title = 'Edited';
  await article.save(Object.assign(new Event('click'), { view: {} }));
  expect(sent()).toEqual(['/articles/1']);
  expect(onWarning).not.toHaveBeenCalled();
});

it('keeps the store out of a field that is logged or serialized', () => {
  const field = open({ headers: { 'x-api-key': 'abc' } }).article.$.field('title');
  expect(JSON.stringify(field)).toBe('{}');
  expect(inspect(field, { depth: null })).not.toContain('abc');
});
