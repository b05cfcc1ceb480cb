import { attr, Collection, resource } from 'jsonapi-live';
import { describe, expect, it } from 'vitest';
import { pressServer } from '../../../../test/support/press-server';

const article = (id, attributes, relationships?) => ({
  data: { type: 'articles', id, attributes, relationships },
});
const tag = (id) => ({ type: 'tags', id });
const newTag = (id?) => ({ data: { ...tag(id), attributes: { label: 'new' } } });

describe('writing', () => {
  it('creates with defaults, a Location and the inverse', async () => {
    const { server, send } = pressServer();
    const author = { data: { type: 'people', id: '2' } };
    const { status, headers, data } = await send(
      'POST',
      '/blog/articles',
      article(undefined, { title: 'New' }, { author }),
    );
    expect([status, headers.get('Location')]).toEqual([201, data.links.self]);
    expect(data).toMatchObject({ id: '4', attributes: { status: 'draft', views: 0 } });
    expect(server.find('people', 2).articles.at(-1).id).toBe('4');
  });

  it('takes a client id once, whatever its characters', async () => {
    const { send } = pressServer();
    const { data } = await send('POST', '/tags', newTag('a/b?c %é'));
    expect((await send('GET', data.links.self)).data.id).toBe('a/b?c %é');
    expect((await send('POST', '/tags', newTag(data.id))).status).toBe(409);
  });

  it('does not give out the id of a removed resource again', async () => {
    const { send } = pressServer();
    expect((await send('DELETE', '/tags/2')).status).toBe(204);
    expect((await send('DELETE', '/tags/2')).status).toBe(404);
    expect((await send('POST', '/tags', newTag())).data.id).toBe('3');
  });

  it('creates under a parent', async () => {
    const { send, ids } = pressServer();
    await send('POST', '/blog/articles/2/comments', {
      data: { type: 'comments', attributes: { body: 'x' } },
    });
    await send('POST', '/blog/articles/2/tags', newTag());
    expect([await ids('/blog/articles/2/comments'), await ids('/blog/articles/2/tags')]).toEqual([
      '3',
      '3',
    ]);
  });

  it('changes nothing when part of an update fails', async () => {
    const { send, dump } = pressServer();
    const before = dump();
    const { status, errors } = await send(
      'PATCH',
      '/blog/articles/1',
      article('1', { title: 'New' }, { tags: { data: [tag('1'), tag('9')] } }),
    );
    expect([status, errors[0].source.pointer]).toEqual([404, '/data/relationships/tags/data/1']);
    expect(dump()).toEqual(before);
  });

  it('judges an update by the whole record', async () => {
    const { send } = pressServer();
    const publish = (id) =>
      send('PATCH', `/blog/articles/${id}`, article(id, { status: 'published' }));
    expect((await publish('1')).errors[0].source.pointer).toBe('/data/attributes/published-at');
    expect((await publish('2')).status).toBe(200);
  });

  it('adds, removes and replaces members, each at most once', async () => {
    const { send, ids } = pressServer();
    const url = '/blog/articles/2/relationships/tags';
    await send('POST', url, { data: [tag('1')] });
    await send('POST', url, { data: [tag('2'), tag('1')] });
    expect(await ids(url)).toBe('1,2');
    await send('PATCH', url, { data: [{ ...tag('2'), meta: { rank: 1 } }, tag('1')] });
    expect((await send('DELETE', url, { data: [tag('1'), tag('9')] })).status).toBe(204);
    expect((await send('GET', url)).data).toEqual([{ ...tag('2'), meta: { rank: 1 } }]);
  });

  it('answers 204 only where the client knows the result', async () => {
    const compute = (row) => (row.label === 'loud' ? { label: 'LOUD' } : undefined);
    const { send } = pressServer({ noContent: true, compute });
    const rename = (label) =>
      send('PATCH', '/tags/1', { data: { ...tag('1'), attributes: { label } } });
    expect((await rename('quiet')).status).toBe(204);
    expect((await rename('loud')).data.attributes.label).toBe('LOUD');
    expect((await send('POST', '/tags', newTag('x'))).status).toBe(204);
    expect((await send('POST', '/tags', newTag())).status).toBe(201);
    expect((await send('POST', '/blog/articles', article('x', { title: 'Defaults' }))).status).toBe(
      201,
    );
  });

  it('answers with the resource when it changed a relationship itself', async () => {
    const { send } = pressServer({ noContent: true, compute: () => ({ author: '2' }) });
    const body = (id) => article(id, { title: 'New' });
    const { data } = await send('PATCH', '/blog/articles/1', body('1'));
    expect(data.relationships.author.data.id).toBe('2');
    const operations = ['2', '3'].map((id) => ({ op: 'update', ...body(id) }));
    const answer = await send('POST', '/operations', { 'atomic:operations': operations });
    expect(answer['atomic:results'].map((result) => result.data?.id)).toEqual([undefined, '3']);
  });

  it('refuses a write whose ETag is out of date', async () => {
    const { server, send } = pressServer();
    const etag = (await send('GET', '/blog/articles/1')).headers.get('ETag');
    const save = (match) =>
      send('PATCH', '/blog/articles/1', article('1', { title: 'Mine' }), { 'If-Match': match });
    server.update('articles', 1, { title: 'Notes' });
    const saved = await save(etag);
    expect(saved.status).toBe(200);
    expect((await save(etag)).status).toBe(412);
    expect((await send('DELETE', '/blog/articles/1', undefined, { 'If-Match': etag })).status).toBe(
      412,
    );
    expect((await save(saved.headers.get('ETag'))).status).toBe(200);
  });

  it('raises a version attribute with each change', async () => {
    const notes = resource(
      'notes',
      { text: attr.string(), rev: attr.integer().readOnly() },
      { version: 'rev' },
    );
    const { server } = pressServer({ resources: [notes], data: { notes: [{ text: 'a' }] } });
    expect(['b', 'b', 'c'].map((text) => server.update('notes', 1, { text }).rev)).toEqual([
      2, 2, 3,
    ]);
  });

  it('serves the keys that a schema declares, though JSON:API forbids them', async () => {
    const fields = { kind: attr.string().key('type'), rev: attr.string().key('_rev') };
    const resources = [resource('notes', fields)];
    const { server, send } = pressServer({ resources, data: {} });
    const store = new Collection({ baseUrl: server.baseUrl, fetch: server.fetch, resources });
    await store.add('notes', { kind: 'memo', rev: 'a' }).save();
    const { document } = await store.fetch('notes', '1', { fields: { notes: ['kind'] } });
    expect(document.data.attributes).toEqual({ type: 'memo' });
    expect(server.find('notes', 1)).toEqual({ type: 'notes', id: '1', kind: 'memo', rev: 'a' });

    const attributes = { id: '1', 'a.b': 1 };
    const refusal = await send('PATCH', '/notes/1', {
      data: { type: 'notes', id: '1', attributes },
    });
    expect(refusal.errors.map(({ status, source }) => `${status} ${source.pointer}`)).toEqual([
      '400 /data/attributes/id',
      '400 /data/attributes/a.b',
    ]);
  });

  it('creates once for an Idempotency-Key', async () => {
    const { server, send } = pressServer();
    const post = (body) => send('POST', '/tags', body, { 'Idempotency-Key': 'k' });
    expect((await post({ data: tag(undefined) })).status).toBe(422);
    expect((await post(newTag())).data).toEqual((await post(newTag())).data);
    expect(server.findAll('tags')).toHaveLength(3);
    expect((await post(newTag('x'))).errors[0].source).toEqual({ header: 'Idempotency-Key' });
  });
});

describe('Atomic Operations', () => {
  const person = { type: 'people', lid: 'p' };
  const operations = [
    { op: 'add', data: { ...person, attributes: { 'first-name': 'Mary' } } },
    { op: 'update', ...article('1', { title: 'New' }, { author: { data: person } }) },
    {
      op: 'add',
      ref: { ...person, relationship: 'articles' },
      data: [{ type: 'articles', id: '2' }],
    },
    { op: 'remove', href: '/tags/1' },
    { op: 'remove', ref: { type: 'people', id: '1' } },
  ];

  it('runs in order, with a lid for what is new', async () => {
    const { send, ids } = pressServer();
    const answer = await send('POST', '/operations', { 'atomic:operations': operations });
    expect(answer['atomic:results'].map(({ data }) => data?.id)).toEqual([
      '3',
      '1',
      undefined,
      undefined,
      undefined,
    ]);
    expect(answer.headers.get('Content-Type')).toContain('ext=');
    expect([await ids('/people/3/articles'), await ids('/people')]).toEqual(['1,2', '2,3']);
  });

  const notes = { type: 'articles', id: '1' };
  it.each([
    { op: 'remove', href: '/blog/articles/1', data: [tag('1')] },
    { op: 'remove', ref: notes, data: tag('1') },
    { op: 'remove', ref: tag('2'), data: tag('1') },
    { op: 'add', ref: tag('1'), ...newTag() },
  ])('refuses %j, whose data is not its target', async (operation) => {
    const { send, dump } = pressServer();
    const before = dump();
    const { status, errors } = await send('POST', '/operations', {
      'atomic:operations': [operation],
    });
    expect([status, errors[0].source.pointer]).toEqual([409, '/atomic:operations/0/data']);
    expect(dump()).toEqual(before);
  });

  it('takes an id again once it is removed, and not before', async () => {
    const add = { op: 'add', ref: tag('x'), ...newTag('x') };
    const remove = { op: 'remove', ref: tag('x'), data: tag('x') };
    const run = async (...list) =>
      (await pressServer().send('POST', '/operations', { 'atomic:operations': list })).status;
    expect([await run(add, remove, add), await run(add, add)]).toEqual([200, 409]);
  });

  it.each(['data', 'included'])('refuses %s beside the operations', async (name) => {
    const body = { 'atomic:operations': operations, [name]: [] };
    const { status, errors } = await pressServer().send('POST', '/operations', body);
    expect([status, errors[0].source.pointer]).toEqual([400, `/${name}`]);
  });

  it('leaves no trace when the last one fails', async () => {
    const { send, dump } = pressServer();
    const etag = async () => (await send('GET', '/blog/articles/1')).headers.get('ETag');
    const before = [dump(), await etag()];
    const failing = [...operations, { op: 'remove', ref: tag('1') }];
    const { status, errors } = await send('POST', '/operations', { 'atomic:operations': failing });
    expect([status, errors[0].source.pointer]).toEqual([404, '/atomic:operations/5']);
    expect([dump(), await etag()]).toEqual(before);
  });
});
