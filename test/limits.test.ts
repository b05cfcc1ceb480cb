import { attr, Collection, hasMany, resource } from 'jsonapi-live';
import { createApi, parseRequest } from 'jsonapi-live/server';
import { describe, expect, it } from 'vitest';
import { cli } from './support/cli';

const baseUrl = 'https://api.example.com';
const resources = [resource('tags', { extra: attr.json().optional(), tags: hasMany('tags') })];
const lists = (depth) => '['.repeat(depth) + ']'.repeat(depth);
const post = (body) =>
  new Request(`${baseUrl}/tags`, {
    method: 'POST',
    body,
    duplex: 'half',
    headers: { 'content-type': 'application/vnd.api+json' },
  });
const failureOf = (body, status) =>
  new Collection({ baseUrl, fetch: async () => new Response(body, { status }) })
    .request('tags')
    .catch((error) => error);

describe('a text that is long enough to be scanned', () => {
  const padding = ' '.repeat(17e6);
  const sync = (text, limits?) => new Collection({ limits }).sync(text + padding);
  const tags = (count) => Array.from({ length: count }, (_, id) => ({ type: 'tags', id: `${id}` }));

  it('may reach each limit exactly', () => {
    expect(() => sync(`{"meta":${lists(199)}}`)).not.toThrow();
    expect(() => sync(`{"meta":${lists(200)}}`)).toThrow('limits.depth (200)');
    expect(() => sync(`{"meta":${lists(499)}}`, { depth: 500 })).not.toThrow();
    const text = JSON.stringify({ data: tags(3), meta: { list: tags(9) } });
    expect(sync(text, { resources: 3 })).toHaveLength(3);
    expect(() => sync(text, { resources: 2 })).toThrow('limits.resources (2)');
  });

  it('may hold brackets, commas, quotes and backslashes in its strings', () => {
    const ids = ['[{,'.repeat(300), `"${'['.repeat(300)}`, '\\', `\\"${'{'.repeat(300)}\\\\`];
    const text = JSON.stringify({ data: ids.map((id) => ({ type: 'tags', id })) });
    expect(sync(text, { resources: 4 }).map(({ id }) => id)).toEqual(ids);
  });

  it('is still told from a page, and from JSON that is cut off', () => {
    expect(() => sync(`<html>${'{'.repeat(300)}`)).toThrow('looks like HTML');
    expect(() => sync(`{"meta":"${'['.repeat(300)}`)).toThrow('not complete, valid JSON');
  });

  it('has only its resources counted by a server, not a "data" inside a value', async () => {
    const relationships = { tags: { data: tags(2) } };
    const data = { type: 'tags', attributes: { extra: { data: tags(9) } }, relationships };
    const send = (count) =>
      parseRequest(
        createApi({ resources, limits: { resources: count } }),
        post(JSON.stringify({ data }) + padding),
      );
    expect([(await send(3)).ok, (await send(2)).status]).toEqual([true, 413]);
  });
});

describe('the body of a refusal', () => {
  it.each([200, 422])('keeps its status %i when its errors are too deep', async (status) => {
    expect(await failureOf(`{"errors":${lists(1e5)}}`, status)).toMatchObject({
      name: 'ResponseError',
      status,
      message: expect.stringContaining('limits.depth'),
    });
  });

  it.each([
    '[{"title":X,"status":X}]',
    '[{"detail":{"message":X}}]',
    '[{"detail":[[X]]}]',
    '[[X]]',
  ])('may hold an object that cannot be made text: %s', async (errors) => {
    const body = `{"errors":${errors.replaceAll('X', '{"toString":1}')}}`;
    expect(await failureOf(body, 422)).toMatchObject({ name: 'ResponseError', status: 422 });
  });

  it('is escaped and cut short in the message, and whole in the errors', async () => {
    const detail = `a\u001b[2J\n\u007f\u009b\u202e${'b'.repeat(1e6)}`;
    const { message, errors } = await failureOf(JSON.stringify({ errors: [{ detail }] }), 422);
    expect(message).toContain('a\\u001b[2J\\u000a\\u007f\\u009b\\u202eb');
    expect(message.length).toBeLessThan(11_000);
    expect(errors).toEqual([{ detail }]);
  });
});

describe('an upload', () => {
  const api = createApi({ resources });

  it('that breaks off is a 400', async () => {
    const body = new ReadableStream({
      start: (stream) => stream.enqueue(new TextEncoder().encode('{"da')),
      pull: (stream) => stream.error(new Error('aborted')),
    });
    expect((await parseRequest(api, post(body))).status).toBe(400);
  });

  it('that the program has read already is its own mistake', async () => {
    const request = post('{}');
    await request.text();
    await expect(parseRequest(api, request)).rejects.toMatchObject({ code: 'usage' });
  });
});

describe('YAML', () => {
  const indented = (depth, step) =>
    Array.from({ length: depth }, (_, level) => `${'  '.repeat(level)}${step}\n`).join('');

  it.each([
    ['maps', (depth) => indented(depth, 'a:')],
    ['lists in the column of their key', (depth) => `a:\n${indented(depth / 2 - 1, '- a:')}`],
    ['brackets', (depth) => `a: ${lists(depth - 1)}`],
  ])('is refused past the depth of 200, in %s', async (_, nest) => {
    const stderrAt = async (depth) => (await cli(['schema'], nest(depth))).stderr;
    expect(await stderrAt(200)).not.toContain('limits.depth');
    expect(await stderrAt(202)).toContain('limits.depth');
  });

  it('has no depth in its scalars and comments', async () => {
    const noise = '[ - '.repeat(300);
    const values = [`a: "${noise}"`, `b: x${noise} # ${noise}`, 'c: |', `  ${noise}`];
    const yaml = `data:\n  type: a\n  id: "1"\n  attributes:\n    ${values.join('\n    ')}\n`;
    expect((await cli(['schema'], yaml)).exitCode).toBe(0);
  });
});

it('counts no list that a document would not keep resources in', async () => {
  const fetch = async () =>
    new Response(`{"points":[${'[1,2],'.repeat(700_000)}0]}`, {
      headers: { 'content-type': 'application/json' },
    });
  const store = new Collection({
    baseUrl: 'https://api.example.com',
    fetch,
    limits: { resources: 1000 },
  });
  expect((await store.request('/chart', { sync: false })).document.points).toHaveLength(700_001);
});
