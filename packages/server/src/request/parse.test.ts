import fc from 'fast-check';
import { attr, hasOne, resource } from 'jsonapi-live/schema';
import { createApi, parseRequest, validate } from 'jsonapi-live/server';
import { createArbitraries } from 'jsonapi-live/testing';
import { describe, expect, it } from 'vitest';
import { resources } from '../../../../test/support/press';

const TYPE = 'application/vnd.api+json';
const ATOMIC = `${TYPE}; ext="https://jsonapi.org/ext/atomic"`;

async function parse(line, body?, { headers = {}, ...options } = {}) {
  const [method, path] = line.split(' ');
  const isRaw = body === undefined || typeof body === 'string' || body instanceof ReadableStream;
  const request = new Request(`https://example.org/v1${path}`, {
    method,
    headers: { 'Content-Type': path === '/operations' ? ATOMIC : TYPE, ...headers },
    body: isRaw ? body : JSON.stringify(body),
    duplex: 'half',
  });
  const parsed = await parseRequest(
    createApi({ resources, keyCase: 'snake', baseUrl: '/v1', ...options }),
    request,
  );
  if (!parsed.ok) expect(validate(await parsed.response.json())).toEqual([]);
  return parsed;
}

const faults = ({ document }) =>
  document.errors.map(({ status, source }) => `${status} ${Object.values(source ?? {})}`.trim());
const article = (attributes, more = {}) => ({ data: { type: 'articles', attributes, ...more } });

describe('routes', () => {
  it.each([
    ['GET /blog/articles/', { kind: 'list', type: 'articles', under: [] }],
    ['HEAD /tags/a%2Fb', { kind: 'read', id: 'a/b' }],
    ['GET /blog/articles/1/see_also', { kind: 'related', relationship: 'seeAlso' }],
    ['GET /people/1/relationships/articles', { kind: 'members', relationship: 'articles' }],
    [
      'DELETE /people/1/comments/2',
      { kind: 'remove', id: '2', under: [{ type: 'people', id: '1' }] },
    ],
  ])('reads %s', async (line, expected) => {
    expect(await parse(line)).toMatchObject({ ok: true, ...expected });
  });

  it.each([
    ['GET /articles', 404],
    ['GET /../tags', 404],
    ['GET /tags/1/label', 404],
    ['GET /tags/1/relationships/__proto__', 404],
    ['POST /operations', 404],
    ['GET /tags/%E0', 400],
    ['POST /people/1/relationships/partner', 405],
  ])('refuses %s with %i', async (line, status) => {
    expect((await parse(line)).response.status).toBe(status);
  });

  it('names the methods that it allows', async () => {
    expect((await parse('PUT /tags/1')).response.headers.get('Allow')).toBe(
      'GET, HEAD, PATCH, DELETE',
    );
  });
});

describe('media types', () => {
  it.each([
    ['Content-Type', 'application/json', 415],
    ['Content-Type', `${TYPE}; charset=utf-8`, 415],
    ['Content-Type', ATOMIC, 415],
    ['Content-Type', TYPE.toUpperCase(), undefined],
    ['Accept', `${TYPE}; charset=utf-8, */*`, 406],
    ['Accept', `${TYPE}; ext="https://example.org/x"`, 406],
    ['Accept', `${TYPE};q=0`, 406],
    ['Accept', `${TYPE}; ext="https://example.org/x", ${TYPE}; q=0.5`, undefined],
    ['Accept', '*/*', undefined],
  ])('answers %s: %s with %s', async (name, value, status) => {
    const parsed = await parse('POST /blog/articles', article({ title: 'A' }), {
      headers: { [name]: value },
    });
    expect(parsed.status).toBe(status);
  });

  it('reports profiles, whatever their URIs hold', async () => {
    const headers = {
      Accept: `${TYPE}; profile="https://example.org/a,b https://example.org/c;d=e"`,
    };
    expect((await parse('GET /tags', undefined, { headers })).profiles).toEqual([
      'https://example.org/a,b',
      'https://example.org/c;d=e',
    ]);
  });
});

describe('queries', () => {
  it('gives field names and decoded values', async () => {
    const search = [
      'include=see_also.partner,author',
      'fields[articles]=description,published_at&fields[people]=',
      'sort=-author.first_name,id',
      'filter[id]=1,2&filter[description]=12&filter[views][gt]=1&filter[views][notIn]=4',
      'filter[published_at]=1970-01-01T00:00:00Z&filter[tags.is_pinned]=true&filter[extra.a_b]=1',
      'page[size]=5&page[cursor]=abc&myFlag=1&myFlag=2&toString=x',
    ];
    expect((await parse(`GET /blog/articles?${search.join('&')}`)).query).toEqual({
      include: ['seeAlso.partner', 'author'],
      fields: { articles: ['summary', 'publishedAt'], people: [] },
      sort: ['-author.firstName', 'id'],
      filter: {
        id: ['1', '2'],
        summary: '12',
        views: { gt: 1, notIn: [4] },
        publishedAt: new Date(0),
        'tags.isPinned': true,
        'extra.a_b': '1',
      },
      page: { size: 5, cursor: 'abc' },
      params: { myFlag: ['1', '2'], toString: 'x' },
    });
  });

  it.each([
    'include=title',
    'include=seeAlso',
    'include=author.partner.partner.partner.partner.partner',
    'sort=is_selected',
    'sort=title&sort=views',
    'fields[articles]=summary',
    'fields[constructor]=a',
    'filter=x',
    'filter[views]=many',
    'filter[views][near]=1',
    'filter[views][]=1',
    'filter[views][between]=1',
    'filter[views][isNull]=yes',
    'filter[layout.nothing]=1',
    'filter[__proto__]=1',
    'page[size]=0',
    'page[number]=1e3',
    'search=x',
  ])('refuses ?%s and names the parameter', async (search) => {
    expect(faults(await parse(`GET /blog/articles?${search}`))).toEqual([
      `400 ${search.split('=')[0]}`,
    ]);
  });
});

describe('bodies', () => {
  it('decodes a create and fills in its defaults', async () => {
    const author = { type: 'people', id: '1' };
    const body = article(
      { title: 'A', layout: { column_count: 2 } },
      { relationships: { author: { data: author } } },
    );
    const parsed = await parse('POST /blog/articles', { ...body, meta: { a: 1 } });
    expect(parsed.values).toEqual({
      title: 'A',
      layout: { columnCount: 2 },
      author,
      status: 'draft',
      publishedAt: null,
      views: 0,
    });
    expect(parsed.meta).toEqual({ a: 1 });
  });

  it('gives an update only what was sent, and checks it against the current row', async () => {
    const parsed = await parse(
      'PATCH /blog/articles/1',
      article({ status: 'published' }, { id: '1' }),
    );
    expect(parsed.values).toEqual({ status: 'published' });
    expect(faults(parsed.check({ publishedAt: null }))).toEqual([
      '422 /data/attributes/published_at',
    ]);
    expect(parsed.check({ publishedAt: new Date() })).toBeUndefined();
  });

  it('takes an id only where the API allows it', async () => {
    const create = (id, options?) =>
      parse('POST /blog/articles', article({ title: 'A' }, { id }), options);
    expect(faults(await create('x'))).toEqual(['403 /data/id']);
    expect((await create('x', { clientIds: true })).id).toBe('x');
    expect(faults(await create('..', { clientIds: true }))).toEqual(['400 /data/id']);
  });

  const to = (relationships) => article({ title: 'A' }, { relationships });
  it.each([
    ['{"data"', ['400']],
    [{ data: { attributes: {} } }, ['400 /data']],
    [{ data: { type: 'tags' } }, ['409 /data/type']],
    [{ data: { type: 'articles' } }, ['422 /data/attributes/title']],
    [
      article({ title: 'x'.repeat(41), published_at: 'soon' }),
      ['422 /data/attributes/title', '422 /data/attributes/published_at'],
    ],
    [article({ title: 'A', status: 'published' }), ['422 /data/attributes/published_at']],
    [article({ title: 'A', views: 1 }), ['403 /data/attributes/views']],
    [article({ title: 'A', is_selected: true }), ['400 /data/attributes/is_selected']],
    [article({ title: 'A', author: 1 }), ['400 /data/attributes/author']],
    [
      article({ title: 'A', layout: { column_count: 'x' } }),
      ['422 /data/attributes/layout/column_count'],
    ],
    [
      article({ title: 'A', layout: { column_count: 1, checked_by: 'me', x: 1 } }),
      ['403 /data/attributes/layout/checked_by', '400 /data/attributes/layout/x'],
    ],
    [to({ tags: { data: null } }), ['422 /data/relationships/tags/data']],
    [
      to({ tags: { data: [{ type: 'people', id: '1' }] } }),
      ['422 /data/relationships/tags/data/0/type'],
    ],
  ])('refuses the create %j', async (body, expected) => {
    expect(faults(await parse('POST /blog/articles', body))).toEqual(expected);
  });

  it("refuses an id unlike the endpoint's", async () => {
    expect(faults(await parse('PATCH /blog/articles/1', article({}, { id: '2' })))).toEqual([
      '409 /data/id',
    ]);
  });

  it('takes the parent from a nested route, and refuses another', async () => {
    const parent = (id) => ({ author: { data: { type: 'people', id } } });
    expect((await parse('POST /people/1/blog/articles', to({}))).values.author).toEqual(
      parent('1').author.data,
    );
    expect(faults(await parse('POST /people/1/blog/articles', to(parent('2'))))).toEqual([
      '409 /data/relationships/author',
    ]);
  });

  it('gives rules the computed fields, and guards relationships', async () => {
    const notes = resource('notes', {
      text: attr.string(),
      origin: hasOne('notes').readOnly(),
      next: hasOne('notes').require((next) => next.id !== '0', 'is reserved'),
    })
      .extend((self) => ({
        get size() {
          return self.text.length;
        },
      }))
      .require((note) => note.size > 1, 'is too short');
    const send = (line, data) => parse(line, { data }, { resources: [notes] });
    expect(
      (await send('POST /notes', { type: 'notes', attributes: { text: 'ab' } })).values,
    ).toEqual({ text: 'ab' });
    expect(faults(await send('POST /notes', { type: 'notes', attributes: { text: 'a' } }))).toEqual(
      ['422 /data'],
    );
    expect(faults(await send('PATCH /notes/1/relationships/origin', null))).toEqual(['403 /data']);
    expect(
      faults(await send('PATCH /notes/1/relationships/next', { type: 'notes', id: '0' })),
    ).toEqual(['422 /data']);
  });

  it('points into the operation at fault', async () => {
    const send = (operation, headers?) =>
      parse(
        'POST /operations',
        { 'atomic:operations': [{ op: 'remove', href: 'tags/1' }, operation] },
        { atomic: true, headers },
      );
    expect(faults(await send({ op: 'add', ...article({}) }))).toEqual([
      '422 /atomic:operations/1/data/attributes/title',
    ]);
    expect(faults(await send({ op: 'remove', href: 'tags' }))).toEqual([
      '400 /atomic:operations/1',
    ]);
    expect(faults(await send({}, { 'Content-Type': TYPE }))).toEqual(['415 Content-Type']);
  });

  it('accepts or refuses any damaged body, and never throws', async () => {
    const body = { ...to({ tags: { data: [{ type: 'tags', id: '1' }] } }).data, id: '1' };
    const ref = { type: 'articles', id: '1', relationship: 'tags' };
    const operations = [
      { op: 'add', data: body },
      { op: 'update', href: 'blog/articles/1', data: body },
      { op: 'add', ref, data: [] },
    ];
    const { mutated } = createArbitraries(fc, resources);
    for (const [line, document] of [
      ['POST /blog/articles', { data: body }],
      ['PATCH /blog/articles/1', { data: body }],
      ['POST /operations', { 'atomic:operations': operations }],
    ]) {
      const property = fc.asyncProperty(mutated(fc.constant(document)), async (damaged) => {
        const { ok, status } = await parse(line, damaged, { atomic: true, clientIds: true });
        return ok || (status >= 400 && status < 500);
      });
      await fc.assert(property, { seed: 1, numRuns: 300 });
    }
  });
});

describe('limits', () => {
  it('stops reading a body that never ends', async () => {
    const endless = new ReadableStream({
      pull: (controller) => controller.enqueue(new Uint8Array(100).fill(32)),
    });
    const { status, document } = await parse('POST /tags', endless, { limits: { bytes: 1000 } });
    expect([status, document.errors[0].detail]).toEqual([
      413,
      expect.stringContaining('limits.bytes'),
    ]);
  });

  it('refuses deep nesting without running out of stack', async () => {
    const body = `{"data":{"type":"articles","attributes":{"extra":${'['.repeat(1e5)}${']'.repeat(1e5)}}}}`;
    expect((await parse('POST /blog/articles', body)).document.errors[0].detail).toContain(
      'limits.depth',
    );
  });

  it('counts identifiers as resources', async () => {
    const data = ['1', '2', '3'].map((id) => ({ type: 'tags', id }));
    const send = (resources) =>
      parse('POST /blog/articles/1/relationships/tags', { data }, { limits: { resources } });
    expect([(await send(2)).status, (await send(3)).members]).toEqual([413, data]);
  });
});
