import { validate } from 'jsonapi-live/server';
import { createMemoryServer } from 'jsonapi-live/testing';
import { expect } from 'vitest';
import { data, resources } from './press';

/** A memory server, and a bare client that holds each of its answers to the specification. */
export function pressServer(options = {}) {
  const server = createMemoryServer({ resources, data, keyCase: 'kebab', ...options });
  async function send(method, url, body?, headers = {}) {
    const isAtomic = url === '/operations';
    const ext = isAtomic ? '; ext="https://jsonapi.org/ext/atomic"' : '';
    const response = await server.fetch(url, {
      method,
      body: body && JSON.stringify(body),
      headers: { 'Content-Type': `application/vnd.api+json${ext}`, ...headers },
    });
    const document = response.status === 204 ? undefined : await response.json();
    const kind = isAtomic ? 'atomic' : 'response';
    if (document) expect(validate(document, { kind })).toEqual([]);
    return { status: response.status, headers: response.headers, ...document };
  }
  const ids = async (url) => (await send('GET', url)).data.map(({ id }) => id).join();
  const dump = () => resources.map(({ type }) => server.findAll(type));
  return { server, send, ids, dump };
}
