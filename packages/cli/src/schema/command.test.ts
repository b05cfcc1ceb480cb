import fc from 'fast-check';
import * as library from 'jsonapi-live/schema';
import { toJsonSchema, toOpenApi } from 'jsonapi-live/server';
import { describe, expect, it } from 'vitest';
import { cli } from '../../../../test/support/cli';
import { compile, construct, generate, load } from '../../../../test/support/generated';

/** Each attribute of a sample must reach a declared field that can decode it. */
function expectToRead(registry, { type, attributes }) {
  const model = registry.model(type);
  for (const [key, value] of Object.entries(attributes)) {
    const name = model.nameOf(key);
    expect(model.keyOf(name)).toBe(key);
    expect(model.fields.get(name).decode(value), key).toMatchObject({ ok: true });
  }
}

const sample = (attributes, relationships?, type = 'articles') => ({
  data: { type, id: '1', attributes, relationships },
});
const to = (type) => ({ type, id: '1' });

describe('from sample documents', () => {
  it('merges what each shows', async () => {
    const first = sample(
      {
        title: 'A',
        published_at: '2020-01-02T03:04:05Z',
        due_on: '2020-01-02',
        price: 10,
        tags: [],
        geo: { zip_code: 'a' },
        mixed: 1,
        note: null,
        htmlURL: 'a',
        type: 'b',
      },
      { author: { data: to('people') }, media: { data: [to('images')] }, comments: { links: {} } },
    );
    const second = sample(
      {
        title: '2020-01-02',
        published_at: null,
        price: 1.5,
        tags: ['a'],
        geo: { zip_code: 'b', exact: true },
        mixed: 'a',
        note: null,
        htmlURL: 'a',
        type: 'b',
      },
      { author: { data: null }, media: { data: [to('people')] } },
    );
    const { source, notes, registry } = await generate({ first, second });
    expect(source).toBe(`import { attr, hasMany, hasOne, resource } from 'jsonapi-live/schema';

export const articles = resource('articles', {
  title: attr.string(),
  publishedAt: attr.date().nullable(),
  dueOn: attr.dateOnly().optional(),
  price: attr.number(),
  tags: attr.array(attr.string()),
  geo: attr.object({
    zipCode: attr.string(),
    exact: attr.boolean().optional(),
  }),
  mixed: attr.json(),
  note: attr.json().nullable(), // Check: nothing shows its kind.
  htmlURL: attr.string().key('htmlURL'),
  typeField: attr.string().key('type'),
  author: hasOne('people'),
  media: hasMany(['images', 'people']),
  comments: hasMany(), // Check: no linkage shows its type, or whether it is to-one or to-many.
});

export const images = resource('images', {});

export const people = resource('people', {});

export const resources = [articles, images, people];
export const keyCase = 'snake' as const;
`);
    expect(notes).toContain('No input shows the fields of "people"');
    expectToRead(registry, first.data);
    expectToRead(registry, second.data);
    expect(compile(source)).toEqual([]);
  });

  it.each([
    ['first-name', 'kebab'],
    ['first_name', 'snake'],
    ['firstName', 'camel'],
    ['FirstName', 'pascal'],
  ])('tells the key case from %s', async (key, keyCase) => {
    const result = JSON.parse((await cli(['schema', '--json'], sample({ [key]: 'Ada' }))).stdout);
    expect(result).toMatchObject({ keyCase, types: ['articles'], notes: [] });
    expect(result.source).toContain('  firstName: attr.string(),\n');
  });

  it.each(['2020-01-02T03:04:05', '2020-13-45', '2020'])('leaves %s as text', async (when) => {
    expect((await generate({ a: sample({ when }) })).source).toContain('when: attr.string()');
  });

  it('compiles and constructs whatever the names', async () => {
    const names = [
      ...'class default await let eval arguments undefined resources resource attr keyCase exports require'.split(
        ' ',
      ),
      ...'__proto__ constructor toString $ id type save toJSON typeField a_b a-b aB AB 1 01 1st _ größe 名前 😀'.split(
        ' ',
      ),
      ...[
        'a b',
        "it's",
        '"',
        '\\',
        '\\"',
        '`',
        '*/',
        '\n',
        '\u2028',
        '\u202e',
        '\ud800',
        "'); throw 1; ('",
      ],
    ];
    const flat = Object.fromEntries(names.map((name) => [name, 1]));
    const attributes = { ...flat, nested: { constructor: 1, a_b: 1, aB: 1 }, map: flat };
    const relationships = Object.fromEntries(names.map((name) => [name, { data: to(name) }]));
    const a = sample(attributes);
    const { source, registry } = await generate({ a, b: sample({}, relationships, 'links') });
    expect(compile(source)).toEqual([]);
    expectToRead(registry, a.data);
    const links = registry.model('links');
    for (const name of names) {
      expect(registry.model(name).isDeclared).toBe(true);
      expect(links.fields.get(links.nameOf(name)).types).toEqual([name]);
    }
  });

  it('reads back any samples', async () => {
    const name = fc.oneof(
      fc.string({ unit: 'binary', minLength: 1, maxLength: 3 }),
      fc.stringMatching(/^[abAB1_-]{1,4}$/),
    );
    const key = name.filter((text) => text[0] !== '@');
    const attributes = fc.dictionary(key, fc.jsonValue({ maxDepth: 2 }), { maxKeys: 6 });
    const resource = fc.record({
      type: fc.oneof(name, fc.constant('a')),
      id: fc.constant('1'),
      attributes,
    });
    await fc.assert(
      fc.asyncProperty(fc.array(resource, { minLength: 1, maxLength: 4 }), async (data) => {
        const registry = construct((await cli(['schema'], { data })).stdout);
        for (const each of data) expectToRead(registry, each);
      }),
      { seed: 1, numRuns: 100 },
    );
  });

  it('fails when there is nothing to learn from', async () => {
    const stderr = expect.stringContaining('No resources were found');
    expect(await cli(['schema'], { data: [] })).toEqual({ exitCode: 3, stdout: '', stderr });
  });
});

describe('from schemas', () => {
  const object = (properties, rest?) => ({ type: 'object', properties, ...rest });
  const resourceSchema = (type, attributes) =>
    object({
      type: { const: type },
      attributes: object(attributes, { required: Object.keys(attributes) }),
    });

  it('reads OpenAPI in YAML, through $ref, allOf and nullable', async () => {
    const openapi = `
openapi: 3.0.3
paths:
  /blog/posts:
    post: {}
    get:
      responses:
        200:
          content:
            application/vnd.api+json:
              schema:
                properties:
                  data: { type: array, items: { $ref: '#/components/schemas/Article' } }
components:
  schemas:
    Base: { properties: { type: { type: string }, id: { type: string } } }
    Status: { type: string, enum: [draft, "it's out"] }
    Tree: { properties: { children: { type: array, items: { $ref: '#/components/schemas/Tree' } } } }
    Person: { properties: { type: { enum: [people] } } }
    Article:
      allOf:
        - $ref: '#/components/schemas/Base'
        - properties:
            type: { enum: [articles] }
            attributes:
              required: [status, view-count]
              properties:
                status: { allOf: [$ref: '#/components/schemas/Status'], nullable: true }
                view-count: { type: integer, readOnly: true }
                published-at: { type: string, format: date-time }
                outline: { $ref: '#/components/schemas/Tree' }
            relationships:
              properties:
                author: { properties: { data: { $ref: '#/components/schemas/Person' } } }
                editors:
                  properties: { data: { type: array, items: { $ref: '#/components/schemas/Person' } } }
`;
    const { source } = await generate({ 'api.yaml': openapi });
    expect(source).toContain(`export const articles = resource('articles', {
  status: attr.enum(['draft', 'it\\'s out']).nullable(),
  viewCount: attr.integer().readOnly(),
  publishedAt: attr.date().optional(),
  outline: attr.object({
    children: attr.array(attr.json()).optional(),
  }).optional(),
  author: hasOne('people'),
  editors: hasMany('people'),
}, { path: 'blog/posts' });`);
    expect(compile(source)).toEqual([]);
  });

  it('follows references between the files given, and reports others', async () => {
    const { source, notes } = await generate({
      'a.json': resourceSchema('a', {
        day: { oneOf: [{ $ref: 'b.json#/$defs/a%20day' }, { type: 'null' }] },
        size: { $ref: 'urn:example:size' },
        lost: { $ref: 'c.json' },
        loop: { $ref: '#/properties/attributes/properties/loop' },
      }),
      'b.json': {
        $defs: {
          'a day': { type: 'string', format: 'date' },
          size: { $id: 'urn:example:size', type: ['integer', 'number', 'null'] },
        },
      },
    });
    expect(source).toContain(`
  day: attr.dateOnly().nullable(),
  size: attr.number().nullable(),
  lost: attr.json(),
  loop: attr.json(),`);
    expect(notes).toContain('"c.json" is in no input');
  });

  it('names types by a discriminator, and keeps siblings apart', async () => {
    const ref = (name) => ({ $ref: `#/components/schemas/${name}` });
    const child = (field) => ({
      allOf: [ref('Pet'), object({ attributes: object({ [field]: { type: 'boolean' } }) })],
    });
    const Pet = object(
      { type: { type: 'string' } },
      {
        oneOf: [ref('Cat'), ref('Dog')],
        discriminator: { propertyName: 'type', mapping: { cats: 'Cat', dogs: ref('Dog').$ref } },
      },
    );
    const schemas = { Pet, Cat: child('purrs'), Dog: child('barks') };
    const { registry } = await generate({ api: { openapi: '3.1.0', components: { schemas } } });
    expect(registry.declared.map(({ type, fields }) => [type, ...fields.keys()])).toEqual([
      ['cats', 'purrs'],
      ['dogs', 'barks'],
    ]);
  });

  describe('with endpoints', () => {
    const answer = (body, status = 200) => ({
      responses: { [status]: { content: { 'application/vnd.api+json': body } } },
    });
    const one = (data, status?) => answer({ schema: object({ data }) }, status);
    const list = (items) => one({ type: 'array', items });
    const untyped = (type = {}, rest = {}) =>
      object({ type, attributes: object({ name: { type: 'string' } }) }, rest);
    const describeApi = (paths, schemas = {}) =>
      generate({ api: { openapi: '3.0.3', paths, components: { schemas } } });
    const thing = { $ref: '#/components/schemas/Thing' };

    it.each([
      ['read alone', { '/v1/tags/{id}': { get: one(thing) } }],
      ['only created', { '/v1/tags/': { post: one(thing, 201) } }],
      [
        'also searched, and returned by an action',
        {
          '/join': { post: one(thing, 201) },
          '/find': { get: list(thing) },
          '/find/{text}': { get: list(thing) },
          '/v1/tags/{id}': { get: one(thing), patch: one(thing) },
          '/a/{id}/tags/{tag}': { get: one(thing) },
        },
      ],
    ])('finds the path of a type that is %s', async (_, paths) => {
      const { source } = await describeApi(paths, { Thing: untyped({ const: 'tag' }) });
      expect(source).toContain("}, { path: 'v1/tags' });");
    });

    it.each([
      ['quoted', untyped({ description: 'Its `type` is always `quoted`.' })],
      ['shown', untyped({}, { example: { type: 'shown', id: '1' } })],
      ['things', untyped({ description: 'A type, such as "other".' })],
      ['things', untyped({ description: 'Either `a` or `b`.' })],
    ])('names a type with no const %s', async (name, Thing) => {
      const paths = { '/v1/things/{id}': { get: one(thing) } };
      const { source, notes, registry } = await describeApi(paths, { Thing });
      expect(registry.declared.map(({ type }) => type)).toEqual([name]);
      expect(source).toContain("path: 'v1/things'");
      expect(notes.includes('named after its path')).toBe(name === 'things');
    });

    it('learns from examples where there is no schema, and passes over broken ones', async () => {
      const example = sample({ title: 'A' }, { author: { data: to('people') } });
      const examples = {
        broken: { value: { data: [1] } },
        a: { value: sample({ a: 1 }, {}, 'b') },
      };
      const { source } = await describeApi({
        '/posts/{id}': { get: answer({ example }) },
        '/b/{id}': { get: answer({ examples }) },
        '/old': { get: { responses: { 200: { examples: { json: sample({ c: 1 }, {}, 'd') } } } } },
      });
      expect(source).toContain(`resource('articles', {
  title: attr.string(),
  author: hasOne('people'),
}, { path: 'posts' });`);
      expect(source).toContain("resource('b', {\n  a: attr.number(),\n})");
      expect(source).toContain("resource('d', {\n  c: attr.number(),\n})");
    });

    it('lets examples name what a schema leaves open, and overrule nothing', async () => {
      const data = object({
        type: { type: 'string' },
        attributes: object({ views: { type: 'integer' } }),
        relationships: object({ author: object({ data: object({ type: { type: 'string' } }) }) }),
      });
      const example = sample({ views: 'many', old: 1 }, { author: { data: to('people') } });
      const get = answer({ schema: object({ data }), example });
      expect((await describeApi({ '/posts/{id}': { get } })).source).toContain(`('articles', {
  views: attr.integer().optional(),
  author: hasOne('people'),
}, { path: 'posts' });`);
    });
  });

  it('reads the schema of a flat object as attributes', async () => {
    const properties = { id: { type: 'string' }, name: { type: 'string' } };
    const { source, notes } = await generate({ 'people.schema.json': object(properties) });
    expect(source).toContain("resource('people', {\n  name: attr.string().optional(),\n})");
    expect(notes).toContain('named after its schema');
  });

  it('marks a whole attribute write-only, unless it is read-only too', async () => {
    const password = { type: 'string', writeOnly: true };
    const properties = {
      password,
      login: { type: 'object', properties: { password } },
      odd: { ...password, readOnly: true },
    };
    const { source, registry } = await generate({
      'users.json': { properties, required: ['password'] },
    });
    expect(source).toContain('password: attr.string().writeOnly(),');
    const fields = [...registry.model('users').fields.values()];
    expect(fields.filter((field) => field.writeOnly).map(({ name }) => name)).toEqual(['password']);
  });

  it('points out a misspelt kind and an illegal type', async () => {
    const { notes } = await generate({ a: resourceSchema('a.', { b: { type: 'String' } }) });
    expect(notes).toContain('Check "b" of "a."');
    expect(notes).toContain('"a." is not a legal name');
  });

  it('makes definitions that construct from any malformed schema', async () => {
    const keywords =
      'type properties items allOf oneOf $ref $id $anchor enum const required pattern';
    const key = fc.constantFrom(...`${keywords} data discriminator toString`.split(' '));
    const values = [fc.constantFrom('#', '#/%', 'object', 'array', 'string', '', null, true, 0)];
    const junk = fc.object({ key, values, maxDepth: 3 });
    await fc.assert(
      fc.asyncProperty(junk, junk, async (a, b) => {
        const properties = {
          type: a,
          attributes: object({ a, b }),
          relationships: object({ c: b }),
        };
        const $defs = { odd: object(properties), plain: resourceSchema('plain', { a }) };
        const { stdout } = await cli(['schema'], { $defs, paths: { '/a': { post: a, get: b } } });
        expect(construct(stdout).model('plain').fields.has('a')).toBe(true);
      }),
      { seed: 1, numRuns: 200 },
    );
  });

  it('is not blown up by choices that double at each level', async () => {
    const level = (_, index) => ({ oneOf: [0, 1].map(() => ({ $ref: `#/$defs/${index + 1}` })) });
    const $defs = { ...Array.from({ length: 60 }, level), 60: { type: 'string' } };
    const { source } = await generate({
      a: { ...resourceSchema('a', { b: { $ref: '#/$defs/0' } }), $defs },
    });
    expect(source).toContain('b: attr.json()');
  });
});

describe('from what the server entry describes', () => {
  const { attr, hasMany, hasOne, resource } = library;
  const articles = resource(
    'articles',
    {
      title: attr.string(),
      status: attr.enum(['draft', 'published']).nullable(),
      publishedAt: attr.date().optional(),
      viewCount: attr.integer().readOnly(),
      places: attr.array(
        attr.object({ zipCode: attr.string(), since: attr.dateOnly().nullable() }),
      ),
      settings: attr.json(),
      author: hasOne('people'),
      mentions: hasMany(['articles', 'people']),
    },
    { path: 'blog/posts' },
  );
  const resources = [articles, resource('people', { firstName: attr.string() })];

  it.each([
    ['OpenAPI', (schema, keyCase) => toOpenApi(schema, { keyCase, atomic: true })],
    ['JSON Schema', (schema, keyCase) => toJsonSchema(schema, { keyCase, kind: 'create' })],
  ])('writes definitions with the same %s', async (_, describeApi) => {
    const description = describeApi(resources, 'kebab');
    const { source, notes } = await generate({ description });
    const generated = load(source);
    expect(notes).toBe('');
    expect(describeApi(generated.resources, generated.keyCase)).toEqual(description);
    expect(compile(source)).toEqual([]);
  });
});
