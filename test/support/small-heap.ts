// A program that gives oversized bodies to everything that parses text, and prints what each said.
// `limits.long.test.ts` runs it in a heap that none of the bodies would fit once parsed.
import { Readable } from 'node:stream';
import { Collection, clientCredentials, hasMany, resource } from 'jsonapi-live';
import { listen } from 'jsonapi-live/offline';
import { createApi, parseRequest } from 'jsonapi-live/server';
import { createMemoryServer } from 'jsonapi-live/testing';
import { run } from '../../packages/cli/src/run';

const baseUrl = 'https://api.example.com';
const resources = [resource('tags', { tags: hasMany('tags') })];
const api = createApi({ resources });
const post = (body) =>
  new Request(`${baseUrl}/tags`, {
    method: 'POST',
    body,
    headers: { 'content-type': 'application/vnd.api+json' },
  });
const answering = (body, status) => async () => new Response(body, { status });
const read = (options) => new Collection({ baseUrl, retry: false, ...options }).request('tags');
const command = (name) => async (body) => (await run([name], () => Readable.from([body]))).stderr;

const ROUTES = {
  sync: (body) => new Collection().sync(body),
  response: (body) => read({ fetch: answering(body, 200) }),
  refusal: (body) => read({ fetch: answering(body, 422) }),
  token: (body) => {
    const client = { tokenUrl: `${baseUrl}/token`, clientId: 'a', clientSecret: 'b' };
    return read({ auth: clientCredentials({ ...client, fetch: answering(body, 200) }) });
  },
  live: (data) =>
    new Promise((onWarning) => {
      const source = Object.assign(new EventTarget(), { readyState: 1, close() {} });
      listen(new Collection({ onWarning }), () => source);
      setTimeout(() => source.dispatchEvent(Object.assign(new Event('message'), { data })));
    }),
  parseRequest: async (body) => (await parseRequest(api, post(body))).response.text(),
  memoryServer: async (body) => (await createMemoryServer({ resources }).fetch(post(body))).text(),
  validate: command('validate'),
  schema: command('schema'),
};

const lists = (depth) => '['.repeat(depth) + ']'.repeat(depth);
const many = (item, count) => `[${`${item},`.repeat(count)}${item}]`;
const EVERY = Object.keys(ROUTES);
const SERVERS = ['parseRequest', 'memoryServer'];

/** By name: the limit that a body is past, the routes that it goes to, and its text. */
const BODIES = {
  lists: ['depth', EVERY, () => `{"meta":{"a":${lists(6e6)}}}`],
  objects: ['depth', EVERY, () => `{"meta":${'{"34":'.repeat(2e6)}1${'}'.repeat(2e6)}}`],
  'closers in a string': ['depth', EVERY, () => `["\\"${']'.repeat(6e6)}\\\\",${lists(6e6)}]`],
  'UTF-16': ['depth', EVERY, () => Buffer.from(`\ufeff{"é€":${lists(6e6)}}`, 'utf16le')],
  data: ['resources', EVERY, () => `{"data":${many('{}', 5e6)}}`],
  included: ['resources', EVERY, () => `{"data":null,"incl\\u0075ded":${many('{}', 5e6)}}`],
  operations: ['resources', EVERY, () => `{"atomic:operations":${many('{}', 5e6)}}`],
  numbers: ['resources', ['sync', 'parseRequest', 'validate'], () => `{"data":${many('0', 6e6)}}`],
  batch: ['resources', ['live'], () => `[{"data":${many('{}', 5e6)}}]`],
  linkage: [
    'resources',
    SERVERS,
    () => `{"data":{"type":"tags","relationships":{"tags":{"data":${many('{}', 5e6)}}}}}`,
  ],
  'YAML in brackets': ['depth', ['schema'], () => `a: ${lists(6e6)}`],
  'YAML in dashes': ['depth', ['schema'], () => `a:\n${'- '.repeat(6e6)}b`],
  'YAML data': ['resources', ['schema'], () => `data:\n${'- a\n'.repeat(3e6)}`],
};

async function main() {
  for (const [name, [limit, routes, make]] of Object.entries(BODIES)) {
    const body = Buffer.from(make());
    for (const route of routes) {
      const said = await (async () => ROUTES[route](body))().catch((error) => error.message);
      console.log(JSON.stringify({ name, route, limit, said }));
    }
  }
}

// The store's timers do not keep a process alive.
const keepAlive = setInterval(() => {}, 1000);
main().finally(() => clearInterval(keepAlive));
