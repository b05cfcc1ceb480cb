import { describe, expect, it } from 'vitest';
import { attr, createRegistry, hasMany, hasOne, resource } from './index';

const modelOf = (definition) => createRegistry([definition]).model(definition.type);
const messages = (issues) => issues.map(({ message }) => message);

it('has one model for each type, declared or not', () => {
  const registry = createRegistry([resource('a', { title: attr.string() })]);
  expect(registry.declared).toEqual([registry.model('a')]);
  expect(registry.model('__proto__')).toBe(registry.model('__proto__'));
  expect(registry.model('b')).toMatchObject({ type: 'b', isDeclared: false, fields: new Map() });
});

it("carries a resource's options", () => {
  const hook = (wire) => wire;
  const options = {
    path: 'x/a',
    baseUrl: '/v2',
    parent: 'b',
    version: 'n',
    fromWire: hook,
    toWire: hook,
  };
  const fields = { n: attr.integer(), b: hasOne('b') };
  const model = modelOf(resource('a', fields, { ...options, include: 'b,b.c' }).meta());
  expect(model).toMatchObject({ ...options, include: ['b', 'b.c'] });
});

describe('relationships', () => {
  const inverses = (resources, type, name) =>
    Object.fromEntries(createRegistry(resources).model(type).fields.get(name).inverses);

  it('are mutual inverses when one side says so', () => {
    const resources = [
      resource('notes', { about: hasOne(['a', 'b'], { inverse: { a: 'notes', b: 'remarks' } }) }),
      resource('a', { notes: hasMany('notes'), peers: hasMany('a', { inverse: 'peers' }) }),
      resource('b', { remarks: hasMany('notes') }),
    ];
    expect(inverses(resources, 'notes', 'about')).toEqual({ a: 'notes', b: 'remarks' });
    expect(inverses(resources, 'b', 'remarks')).toEqual({ notes: 'about' });
    expect(inverses(resources, 'a', 'peers')).toEqual({ a: 'peers' });
  });

  it('to any type pair with the types that point back', () => {
    const resources = [
      resource('tags', { items: hasMany([], { inverse: 'tags' }) }),
      resource('a', { tags: hasMany('tags') }),
      resource('b', { tags: attr.json() }),
    ];
    expect(inverses(resources, 'tags', 'items')).toEqual({ a: 'tags' });
  });

  it('check their types and rules', () => {
    const { fields } = modelOf(
      resource('a', {
        one: hasOne('b').require((target) => target !== null, 'is required', { nulls: true }),
        many: hasMany('b', { owned: true }).require((list) => list.length > 0, 'is empty'),
      }),
    );
    expect(messages(fields.get('one').check(undefined))).toEqual(['is required']);
    expect(fields.get('one').check({ type: 'b', id: '1' })).toEqual([]);
    expect(messages(fields.get('many').check([]))).toEqual(['is empty']);
    expect(fields.get('many').check([{ type: 'c', id: '1' }])).toEqual([
      { path: [0], message: 'must be of type "b", not "c"' },
    ]);
    expect(fields.get('many')).toMatchObject({ kind: 'many', types: ['b'], owned: true });
  });
});

describe('a rule over a record', () => {
  const { check } = modelOf(
    resource('a', { from: attr.number(), to: attr.number(), note: attr.string().optional() })
      .require((self) => self.from <= self.to, 'is too early', { field: 'to' })
      .require((self) => self.note !== undefined, 'Needs a note'),
  );

  it('reports to its field, or to the record', () => {
    expect(check({ from: 2, to: 1 })).toEqual([
      { path: ['to'], message: 'is too early' },
      { path: [], message: 'Needs a note' },
    ]);
  });

  it('passes if an attribute that it reads was never loaded', () => {
    expect(check({ from: 2, note: '' })).toEqual([]);
  });
});

it('joins chained extensions, and keeps their getters live', () => {
  const { extend } = modelOf(
    resource('a', { n: attr.number() })
      .extend((self) => ({
        get double() {
          return self.n * 2;
        },
      }))
      .extend((self) => ({ increment: () => self.n++ })),
  );
  const extension = extend({ n: 1 });
  extension.increment();
  expect(extension.double).toBe(4);
});

describe('a broken schema', () => {
  const a = (fields, options) => resource('a', fields, options);
  const b = (fields) => resource('b', fields);
  const toB = hasOne('b', { inverse: 'back' });

  it.each([
    ['a: the type is declared twice', [a({}), a({})]],
    ['resources[1]: it is not a resource', [a({}), undefined]],
    ['must be a list of resource', { a: a({}) }],
    ['a: resource() needs an object of fields', [a()]],
    ['a.x: it is not a field', [a({ x: attr.string })]],
    ['a.x.y[]: it is not an attribute', [a({ x: attr.object({ y: attr.array(hasOne('b')) }) })]],
    ['a.x: attr.enum() needs', [a({ x: attr.enum([]) })]],
    ['a.$: the name belongs', [a({ $: attr.string() })]],
    ['a.y: "x" has the wire key "x" too', [a({ x: attr.string(), y: hasOne('b').key('x') })]],
    ['a.a_b: "aB" has the wire key "a_b" too', [a({ aB: attr.string(), a_b: attr.string() })]],
    ['a.x: a relationship names its types as text', [a({ x: hasOne(b({})) })]],
    ['a.x: "invers" is not an option', [a({ x: hasOne('b', { invers: 'y' }) })]],
    ['a.x: its inverse is on "b"', [a({ x: toB })]],
    ['a.x: its inverse "back" is not a relationship of b', [a({ x: toB }), b({})]],
    ['a.x: its inverse b.back does not point at a', [a({ x: toB }), b({ back: hasOne('b') })]],
    ['b.back: both a.x and a.y are its inverse', [a({ x: toB, y: toB }), b({ back: hasOne('a') })]],
    ['a.x: no type has', [a({ x: hasMany([], { inverse: 'y' }) })]],
    ['a: its parent "x"', [a({ x: hasMany('b') }, { parent: 'x' })]],
    ['a: its version "x"', [a({}, { version: 'x' })]],
    ['a: its include "x.y"', [a({ x: hasOne('a') }, { include: ['x.y'] })]],
    ['a: a rule reports to "x"', [a({}).require(() => true, '', { field: 'x' })]],
    ['a.x: extend() uses a name', [a({ x: attr.string() }).extend(() => ({ x: 1 }))]],
    ['a.save: extend() uses a name', [a({}).extend(() => ({ save() {} }))]],
    ['a: extend() must return an object', [a({}).extend(() => {})]],
  ])('says "%s"', (words, resources) => {
    expect(() => createRegistry(resources, 'snake')).toThrow(
      expect.objectContaining({ code: 'schema', message: expect.stringContaining(words) }),
    );
  });

  it('includes an unknown key case', () => {
    expect(() => createRegistry([], 'snake_case')).toThrow(/keyCase must be snake/);
  });
});
