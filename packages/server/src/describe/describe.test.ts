import { Validator } from '@seriousme/openapi-schema-validator';
import Ajv from 'ajv/dist/2020';
import addFormats from 'ajv-formats';
import fc from 'fast-check';
import { attr, hasMany, hasOne, resource } from 'jsonapi-live/schema';
import { toJsonSchema, toOpenApi } from 'jsonapi-live/server';
import { createArbitraries, createMemoryServer } from 'jsonapi-live/testing';
import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { data, resources } from '../../../../test/support/press';

const createAjv = (options = {}) =>
  addFormats(new Ajv({ strict: true, allowUnionTypes: true, ...options }));
const compile = (options, schema = resources) =>
  createAjv().compile(toJsonSchema(schema, { keyCase: 'snake', ...options }));
const article = (attributes, more = {}) => ({ data: { type: 'articles', attributes, ...more } });

describe('toJsonSchema', () => {
  it.each(['articles', 'people', 'comments'])(
    'accepts whatever serialize writes for %s',
    (type) => {
      const accepts = compile({ type });
      const documents = createArbitraries(fc, resources, { keyCase: 'snake' }).document(type);
      fc.assert(
        fc.property(documents, (document) => accepts(document)),
        { seed: 1, numRuns: 50 },
      );
    },
  );

  it.each([
    ['response', article({ views: 1.5 }, { id: '1' }), false],
    ['response', article({ published_at: 'soon' }, { id: '1' }), false],
    ['response', article({ status: 'lost' }, { id: '1' }), false],
    ['response', article({ is_selected: true }, { id: '1' }), false],
    ['response', article({}, { id: '1', relationships: { tags: { data: null } } }), false],
    ['create', article({ title: 'A' }), true],
    ['create', article({}), false],
    ['create', article({ title: 'A' }, { id: '1' }), false],
    ['create', article({ title: 'A', views: 1 }), false],
    ['update', article({ published_at: null }, { id: '1' }), true],
    ['update', article({ layout: {} }, { id: '1' }), false],
    ['update', article({}), false],
  ])('judges the %s %j', (kind, document, verdict) => {
    expect(compile({ kind })(document)).toBe(verdict);
  });

  it('takes the description that a validator gives of itself', () => {
    const accepts = compile({ kind: 'create' }, [
      resource('articles', { code: attr(z.string().min(2)) }),
    ]);
    expect(['ab', 'a', null].map((code) => accepts(article({ code })))).toEqual([
      true,
      false,
      false,
    ]);
  });
});

describe('toOpenApi', () => {
  const odd = [
    resource('a b/{c}', { 'x y': hasMany(), ['__proto__']: attr.string() }),
    resource('a-b-c', { staff: hasMany('staff', { inverse: 'company' }) }),
    resource('staff', { company: hasOne('a-b-c') }, { parent: 'company' }),
    resource('日本', { other: hasOne('undeclared').readOnly() }),
  ];

  it.each([[resources], [odd], [[]]])(
    'writes valid OpenAPI 3.1 with distinct operations (%#)',
    async (schema) => {
      const document = toOpenApi(schema, { baseUrl: 'https://example.org/v1', atomic: true });
      const validator = new Validator();
      expect(await validator.validate(structuredClone(document))).toEqual({ valid: true });
      expect(validator.version).toBe('3.1');
      const ids = JSON.stringify(document).match(/"operationId":"\w+"/g);
      expect(new Set(ids).size).toBe(ids.length);
    },
  );

  it('nests a type under its parent, once', () => {
    expect(Object.keys(toOpenApi(odd).paths).filter((path) => path.endsWith('/staff'))).toEqual([
      '/a-b-c/{id}/relationships/staff',
      '/a-b-c/{parentId}/staff',
    ]);
  });

  it('describes what a server answers at each of its paths', async () => {
    const document = toOpenApi(resources, { keyCase: 'kebab' });
    const server = createMemoryServer({ resources, data, keyCase: 'kebab' });
    const ajv = createAjv({ strict: false });
    expect(Object.keys(document.paths)).toHaveLength(24);
    for (const [path, { get }] of Object.entries(document.paths)) {
      for (const id of ['1', 'unknown']) {
        const response = await server.fetch(path.replace('{id}', id));
        const { content } = get.responses[response.status] ?? get.responses.default;
        const { schema } = content[response.headers.get('Content-Type')];
        expect(response.ok).toBe(id === '1' || !path.includes('{id}'));
        expect(
          ajv.validate({ ...schema, components: document.components }, await response.json()),
          path,
        ).toBe(true);
      }
    }
  });
});
