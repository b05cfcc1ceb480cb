import { createApi, parseRequest, validate } from 'jsonapi-live/server';
import { describe, expect, it } from 'vitest';
import { baseUrl, blogStore, idsOf, ref, resources, row } from '../support/blog-store';

const TYPE = 'application/vnd.api+json';
const ATOMIC = `${TYPE}; ext="https://jsonapi.org/ext/atomic"`;
const api = createApi({ resources, baseUrl });

function toRequest(line, body?, headers = {}) {
  const [method, path] = line.split(' ');
  const type = path.startsWith('/operations') ? ATOMIC : TYPE;
  const init = { method, headers: { 'content-type': type, ...headers } };
  return new Request(baseUrl + path, { ...init, body: JSON.stringify(body) });
}

/** The answer of a fresh memory server, which must be a valid document. */
async function ask(line, body?, headers = {}, behaviour = {}) {
  const { server } = blogStore({}, { atomic: true, ...behaviour });
  const response = await server.fetch(toRequest(line, body, headers));
  const document = response.status === 204 ? undefined : await response.json();
  const kind = line.includes('/operations') ? 'atomic' : 'response';
  if (document) expect(validate(document, { kind })).toEqual([]);
  return { status: response.status, headers: response.headers, ...document };
}

describe('media types', () => {
  it.each([
    ['Content-Type', `${TYPE}; profile="https://example.com/unknown"`, 200],
    ['Content-Type', `${TYPE}; ext="https://example.com/unknown"`, 415],
    ['Content-Type', `${TYPE}; charset=utf-8`, 415],
    ['Accept', `${TYPE}; ext="https://example.com/unknown"`, 406],
    ['Accept', `${TYPE}; other=1, ${TYPE}; q=0.5`, 200],
  ])('answers %s: %s with %i', async (header, value, status) => {
    const answer = await ask('GET /tags', undefined, { [header.toLowerCase()]: value });
    expect([answer.status, answer.headers.get('vary')]).toEqual([status, 'Accept']);
    expect(answer.errors?.[0].source).toEqual(status === 200 ? undefined : { header });
  });

  it('gives the profiles of the most wanted type', async () => {
    const accept = `${TYPE}; profile="urn:a"; q=0.1, ${TYPE}; profile="urn:b urn:c"`;
    const parsed = await parseRequest(api, toRequest('GET /tags', undefined, { accept }));
    expect(parsed.profiles).toEqual(['urn:b', 'urn:c']);
  });
});

describe('bodies', () => {
  const extra = { '@context': 'x', 'version:id': '4', later: true };
  const author = { data: { ...ref('people', 2), ...extra }, ...extra };
  const data = { ...row('articles', 1, { '@type': 'A' }), relationships: { author }, ...extra };

  it('ignores unknown members, which validate still reports', async () => {
    const parsed = await parseRequest(api, toRequest('PATCH /articles/1', { data, ...extra }));
    expect(parsed.values).toEqual({ author: ref('people', 2) });
    const members = toRequest('PATCH /articles/1/relationships/author', author);
    expect((await parseRequest(api, members)).members).toEqual([ref('people', 2)]);
    expect(validate({ data }, { kind: 'update' })).toHaveLength(6);
  });

  it('reads a request that has no stream, as in Firefox', async () => {
    const request = toRequest('POST /tags', { data: { type: 'tags', attributes: { name: 'a' } } });
    Object.defineProperty(request, 'body', { value: undefined });
    expect((await parseRequest(api, request)).values).toEqual({ name: 'a' });
  });
});

describe('reads', () => {
  it.each([
    ['myFlag=1&my-list[]=1&my_path[a.b]=1', 200],
    ['fields%5Btags%5D=name&page[size]=1', 200],
    ['flag=1', 400],
    ['_=1', 400],
    ['__proto__=1', 400],
    ['version:id=1', 400],
    ['myFlag[_]=1', 400],
    ['include=nothing', 400],
    ['sort=nothing', 400],
  ])('answers ?%s with %i', async (search, status) => {
    expect((await ask(`GET /tags?${search}`)).status).toBe(status);
  });

  it('has "included" whenever it was asked for, and no field outside a fieldset', async () => {
    expect((await ask('GET /articles/12?include=comments')).included).toEqual([]);
    const { data, included } = await ask('GET /articles/1?include=author&fields[articles]=');
    expect([Object.keys(data), idsOf(included)]).toEqual([['type', 'id', 'links'], '1']);
  });

  it('keeps the query in its links, and has null for a page that is not there', async () => {
    const { links } = await ask('GET /articles/1/relationships/tags?sort=-name&page[size]=1');
    expect(links).toMatchObject({ prev: null, related: `${baseUrl}/articles/1/tags` });
    expect(links.self).toContain('sort=-name');
    const next = await ask(`GET ${links.next.slice(baseUrl.length)}`);
    expect([next.data, next.links.next]).toEqual([[ref('tags', 1)], null]);
  });
});

describe('writes', () => {
  const tag = { type: 'tags', attributes: { name: 'a' } };
  const broken = { relationships: { articles: { data: [ref('articles', 99)] } } };
  const tags = '/articles/1/relationships/tags';

  it.each([
    ['POST /tags', { ...tag, lid: 'a' }, 201],
    ['POST /tags', { ...tag, id: 'own' }, 403],
    ['POST /tags', { ...tag, ...broken }, 404],
    ['POST /people', tag, 409],
    ['PATCH /tags/1', { ...tag, id: '1' }, 200],
    ['PATCH /tags/99', { ...tag, id: '99' }, 404],
    ['PATCH /tags/1', { ...tag, ...broken, id: '1' }, 404],
    ['PATCH /tags/1', { ...tag, id: '2' }, 409],
    ['PATCH /articles/1/relationships/author', null, 204],
    [`PATCH ${tags}`, [], 204],
    [`POST ${tags}`, [ref('tags', 1)], 204],
    [`POST ${tags}`, [ref('tags', 99)], 404],
    [`DELETE ${tags}`, [ref('tags', 3), ref('tags', 99)], 204],
    ['DELETE /tags/1', undefined, 204],
    ['DELETE /tags/99', undefined, 404],
  ])('answers %s %j with %i', async (line, data, status) => {
    const body = data === undefined ? data : { data };
    expect((await ask(line, body, {}, { clientIds: false })).status).toBe(status);
  });

  it('takes a client id once, and gives a Location that is the self link', async () => {
    const create = (id, noContent = false) =>
      ask('POST /tags', { data: { ...tag, id } }, {}, { clientIds: true, noContent });
    const { headers, data } = await create('own');
    expect(headers.get('location')).toBe(data.links.self);
    expect([(await create('1')).status, (await create('own', true)).status]).toEqual([409, 204]);
  });

  it('applies a fieldset to the results of operations, which may use lid and href', async () => {
    const operations = [
      { op: 'add', href: '/tags', data: { ...tag, lid: 'a' } },
      { op: 'add', href: tags, data: [{ type: 'tags', lid: 'a' }] },
    ];
    const answer = await ask('POST /operations?fields[tags]=', { 'atomic:operations': operations });
    expect(answer.headers.get('content-type')).toBe(ATOMIC);
    const data = { ...ref('tags', 4), links: { self: `${baseUrl}/tags/4` } };
    expect(answer['atomic:results']).toEqual([{ data }, {}]);
  });
});
