import { Collection } from 'jsonapi-live';
import { describe, expect, it } from 'vitest';
import { cli } from '../../../../test/support/cli';
import { compile, generate, load } from '../../../../test/support/generated';

const text = { type: 'string' };
const object = (properties, required = Object.keys(properties)) => ({
  type: 'object',
  properties,
  required,
});
const ref = (name) => ({ $ref: `#/components/schemas/${name}` });
const range = (length, make) => Array.from({ length }, (_, index) => make(index));
const shape = (type, attributes, relationships?) =>
  object({
    type: type ? { enum: [type] } : text,
    attributes,
    ...(relationships && { relationships: object(relationships) }),
  });
const link = (type) => object({ data: object({ type: { enum: [type] } }) });
const body = (data) => ({ content: { 'application/vnd.api+json': { schema: object({ data }) } } });
const write = (sent, answer?, status = 201) => ({
  requestBody: body(sent),
  responses: { [status]: answer ? body(answer) : {} },
});
const read = (answer) => ({ responses: { 200: body(answer) } });
const describeApi = (paths, schemas = {}) =>
  generate({ api: { openapi: '3.0.3', paths, components: { schemas } } });

/** Creates a record with the printed definitions, and returns the request. */
async function create(source, type, values) {
  let request;
  const fetch = async (sent) => {
    request = { path: new URL(sent.url).pathname, data: (await sent.json()).data };
    return Response.json({ data: { type, id: '1' } }, { status: 201 });
  };
  const { resources, keyCase } = load(source);
  const store = new Collection({ baseUrl: 'https://api.test', fetch, resources, keyCase });
  await store.add(type, values).save();
  return request;
}

describe('the requests of a description', () => {
  const hook = shape('hooks', object({ url: text, name: text, state: text, created: text }), {
    owner: link('people'),
    topics: link('topics'),
    logs: link('logs'),
  });
  const newHook = shape('hooks', object({ url: text, name: text }, ['url']), {
    owner: link('people'),
  });

  it('decide what is read-only, and what a create needs', async () => {
    const { source } = await describeApi({
      '/hooks': { post: write(newHook, hook) },
      '/hooks/{id}': { patch: write(shape('hooks', object({ state: text })), hook, 200) },
      '/hooks/{hook}/relationships/topics': { delete: {} },
      '/hook-copies': { post: write(shape('hooks', object({ original: text })), hook) },
      '/logs/{id}': { get: read(shape('logs', object({ line: text }))) },
    });
    for (const line of [
      'url: attr.string(),',
      'name: attr.string().optional(),',
      'state: attr.string().optional(),',
      'original: attr.string().optional(),',
      'created: attr.string().readOnly(),',
      'line: attr.string().readOnly(),',
      "owner: hasOne('people'),",
      "topics: hasOne('topics'),",
      "logs: hasOne('logs').readOnly(),",
    ]) {
      expect(source).toContain(line);
    }
    expect((await create(source, 'hooks', { url: 'a' })).data.attributes).toEqual({ url: 'a' });
  });

  const sent = object({ url: text });
  it.each([
    [
      'behind references',
      { ...write(ref('New'), hook), requestBody: { $ref: '#/components/schemas/Body' } },
    ],
    ['with no name for the type', write(shape(undefined, sent), hook)],
    ['with no type at all', write(object({ attributes: sent }), hook)],
    ['as a list', write({ type: 'array', items: newHook }, hook)],
    ['as a choice', write({ oneOf: [newHook, shape('hooks', object({ name: text }))] }, hook)],
    ['with free-form attributes', write(shape('hooks', { type: 'object' }), hook)],
    ['not described', { ...write(newHook, hook), requestBody: { content: { '*/*': {} } } }],
    [
      'in Swagger 2',
      {
        parameters: [{ in: 'header' }, { in: 'body', schema: object({ data: newHook }) }],
        responses: { 201: { schema: object({ data: hook }) } },
      },
    ],
  ])('give definitions that create when the body is %s', async (_, post) => {
    const Body = body(ref('New'));
    const { source, registry } = await describeApi({ '/hooks': { post } }, { New: newHook, Body });
    expect((await create(source, 'hooks', { url: 'a' })).data.attributes).toEqual({ url: 'a' });
    expect(registry.declared.map(({ type }) => type)).toEqual([
      'hooks',
      'logs',
      'people',
      'topics',
    ]);
  });

  it('overrule a response that calls a field read-only, inside objects too', async () => {
    const fixed = { ...text, readOnly: true };
    const answer = shape('a', object({ code: fixed, place: object({ zip: fixed, area: text }) }));
    const post = write(shape('a', object({ code: text, place: object({ zip: text }) })), answer);
    const { source } = await describeApi({ '/a': { post } });
    const { data } = await create(source, 'a', { code: 'b', place: { zip: 'c', area: 'd' } });
    expect(data.attributes).toEqual({ code: 'b', place: { zip: 'c' } });
  });

  it('show the path of a type whose create answers with no body', async () => {
    const { source } = await describeApi({
      '/v1/jobs': { post: write(shape('job', sent), undefined, 202) },
    });
    expect((await create(source, 'job', { url: 'a' })).path).toBe('/v1/jobs');
  });

  it('may take as an attribute what the answer gives as a relationship', async () => {
    const answer = shape('events', object({ at: text }), { metric: link('metrics') });
    const post = write(shape('events', object({ metric: object({ name: text }) })), answer);
    const { source, registry } = await describeApi({ '/events': { post } });
    const { data } = await create(source, 'events', { metricInput: { name: 'a' } });
    expect(data.attributes).toEqual({ metric: { name: 'a' } });
    expect(registry.model('events').fields.get('metric').kind).toBe('one');
    expect(compile(source)).toEqual([]);
  });

  it('say nothing of a type that no path uses', async () => {
    const Other = shape('others', object({ name: text }));
    const { source } = await describeApi({ '/hooks': { post: write(newHook, hook) } }, { Other });
    expect(source).toContain("resource('others', {\n  name: attr.string(),\n})");
  });
});

describe('schemas that refer to each other', () => {
  const members = (length, make) =>
    object(Object.fromEntries(range(length, (at) => [`m${at}`, make(at)])));
  const named = (length, make) => Object.fromEntries(range(length, (at) => [`M${at}`, make(at)]));
  const any = (length) => ({ oneOf: range(length, (at) => ref(`M${at}`)) });

  it.each([
    ['ten, each to all', named(10, () => members(10, (at) => ref(`M${at}`)))],
    ['sixty, each to all', named(60, () => members(60, (at) => ref(`M${at}`)))],
    ['through lists', named(20, () => members(20, (at) => ({ items: ref(`M${at}`) })))],
    ['through choices', named(12, () => members(12, () => any(12)))],
    [
      'in layers',
      named(10, (level) => members(50, () => (level < 9 ? ref(`M${level + 1}`) : text))),
    ],
  ])('give a small module: %s', async (_, schemas) => {
    const types = range(20, (at) => [
      `T${at}`,
      shape(
        `t${at}`,
        members(10, (to) => ref(`M${to}`)),
      ),
    ]);
    const { source } = await describeApi({}, { ...schemas, ...Object.fromEntries(types) });
    expect(source.length).toBeLessThan(100_000);
  });

  it('share a long definition, and mark one that was cut', async () => {
    const schemas = named(20, () => members(20, (at) => ref(`M${at}`)));
    const A = shape('a', object({ home: ref('M0'), work: { ...ref('M0'), nullable: true } }));
    const { source } = await describeApi({}, { ...schemas, A });
    expect(source).toContain('const homeValue = attr.object({');
    expect(source).toContain('work: homeValue.nullable(), // Check: it nests too much');
    expect(compile(source)).toEqual([]);
  });
});

describe("Graphiti's schema.json", () => {
  const attribute = (type, rest?) => ({ type, readable: true, writable: true, ...rest });
  const children = ['BugResource'];
  const schema = {
    resources: [
      {
        name: 'PersonResource',
        type: 'people',
        attributes: {
          id: attribute('integer_id'),
          first_name: attribute('string', { writable: 'guarded' }),
          born_on: attribute('date'),
          created_at: attribute('datetime', { writable: false }),
          password: attribute('string', { readable: false }),
          scores: attribute('array_of_floats'),
          address: attribute('address'),
        },
        extra_attributes: { net_worth: { type: 'big_decimal', readable: true } },
        relationships: {
          tasks: { type: 'many_to_many', resource: 'TaskResource' },
          pinned: { type: 'polymorphic_belongs_to', resources: ['PersonResource', 'BugResource'] },
          bank: { type: 'has_one', resource: 'PersonResource.bank.remote' },
        },
      },
      { name: 'TaskResource', type: 'tasks', polymorphic: true, children, attributes: {} },
      { name: 'BugResource', type: 'bugs', polymorphic: true, children, attributes: {} },
      { name: 'PersonResource.bank.remote', remote: 'https://bank.test/accounts' },
    ],
    endpoints: {
      '/find': { actions: { index: { resource: 'PersonResource' } } },
      '/api/people': { actions: { create: { resource: 'PersonResource' } } },
      '/api/tasks': { actions: { index: { resource: 'TaskResource' } } },
    },
    types: { address: { kind: 'record' } },
  };

  it('gives types, fields and paths', async () => {
    const { source } = await generate({ schema });
    expect(source).toContain(`resource('people', {
  firstName: attr.string().nullable().optional(),
  bornOn: attr.dateOnly().nullable().optional(),
  createdAt: attr.date().nullable().optional().readOnly(),
  password: attr.string().nullable().optional().writeOnly(),
  scores: attr.array(attr.number()).nullable().optional(),
  address: attr.json().nullable().optional(),
  netWorth: attr.string().nullable().optional().readOnly(),
  tasks: hasMany('bugs'),
  pinned: hasOne(['bugs', 'people']),
  bank: hasOne(), // Check: no linkage shows its type.
}, { path: 'api/people' });`);
    expect(source).toContain("resource('bugs', {}, { path: 'api/tasks' })");
    const { data } = await create(source, 'people', { firstName: 'Ada' });
    expect(data.attributes).toEqual({ first_name: 'Ada' });
  });

  it.each([[[]], [[null, 1, { type: 1, attributes: [1], children: 1 }]]])(
    'is refused clearly when it holds no resource (%#)',
    async (resources) => {
      const { stderr } = await cli(['schema'], {
        resources,
        endpoints: { a: 1, b: { actions: 1 } },
      });
      expect(stderr).toContain('No resources were found');
    },
  );
});
