import { Collection, type CollectionOptions, type Schema } from 'jsonapi-live';
import { validate } from 'jsonapi-live/server';
import { createMemoryServer } from 'jsonapi-live/testing';
import { expect, onTestFinished } from 'vitest';
import { articles, comments, people, tags } from '../../docs/blog';
import { blogSeed } from './blog-seed';

export const resources = [articles, people, comments, tags];
type ServerOptions = Partial<Parameters<typeof createMemoryServer>[0]>;
type Options = Omit<CollectionOptions<Schema>, 'scopes'>;

/** The two ways to use a store, for `describe.each`. */
export const modes: [string, Options][] = [
  ['with a schema', { resources }],
  ['without a schema', {}],
];

/** A store on a memory server that holds the blog. When the test ends, every write has to be valid. */
export function blog(options: Options = { resources }, serverOptions: ServerOptions = {}) {
  const server = createMemoryServer({ resources, data: blogSeed(), ...serverOptions } as never);
  const { baseUrl, fetch } = server;
  const store = new Collection({ baseUrl, fetch, retry: false, ...options } as object);
  const sent = () => server.requests.filter(({ method }) => method !== 'GET');
  onTestFinished(() => {
    for (const { method, path, body } of sent().filter((each) => each.body?.data !== undefined)) {
      const own = method === 'POST' ? 'create' : 'update';
      const kind = path.includes('/relationships/') ? 'relationship' : own;
      expect(validate(body, { kind })).toEqual([]);
    }
    for (const { body } of sent().filter(({ path }) => path === '/operations')) {
      expect(validate(body, { kind: 'atomic' })).toEqual([]);
    }
  });
  return {
    server,
    store,
    load: async (type: string, id: string, include?: string) =>
      (await store.fetch(type, id, { include })).data,
    writes: () => sent().map(({ method, path }) => `${method} ${path}`),
    bodies: () => sent().map(({ body }) => body),
  };
}

/** An answer of a scripted server. */
export const answer = (status: number, body?: unknown, headers?: HeadersInit) => () =>
  new Response(body === undefined ? null : JSON.stringify(body), { status, headers });

/** A store whose requests get these answers in turn. It starts with article 1. */
export function scripted(answers: (() => Response | Promise<Response>)[], options: Options = {}) {
  const seen: { line: string; headers: Headers; body: unknown }[] = [];
  const fetch = async (request: Request) => {
    const text = await request.text();
    const line = `${request.method} ${request.url.replace('https://api.test', '')}`;
    const position = seen.push({ line, headers: request.headers, body: text && JSON.parse(text) });
    return (answers[position - 1] ?? answer(500))();
  };
  const store = new Collection({
    baseUrl: 'https://api.test',
    fetch,
    retry: false,
    ...options,
  } as object);
  store.sync({ data: { type: 'articles', id: '1', attributes: { title: 'Old', body: 'Text' } } });
  const article = store.find('articles', '1') as ReturnType<typeof store.add>;
  return { store, article, seen, lines: () => seen.map(({ line }) => line) };
}

/** The ids of some records or identifiers. */
export const ids = (list: unknown) => (list as { id: string }[]).map(({ id }) => id);
