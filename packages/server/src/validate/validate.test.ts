import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { validate } from './index';

const pointers = (document, options?) =>
  validate(document, options).map(({ source }) => source.pointer);
const ref = (id, type = 'a') => ({ type, id });
const one = (members) => ({ data: { ...ref('1'), ...members } });
const related = (relationship) => one({ relationships: { r: relationship } });
const linking = (id, target) => ({ ...ref(id), relationships: { r: { data: ref(target) } } });
const self = (link) => ({ meta: {}, links: { self: link } });
const error = (members) => ({ errors: [members] });
const URL = 'https://example.com/a';
const R = '/data/relationships/r';

describe.each(['1.0', '1.1'])('in version %s', (version) => {
  it.each([
    ['null data', { data: null }],
    ['meta alone', { meta: {} }],
    ['names with inner spaces and other scripts', { meta: { 'a b_c-d': 1, größe: 1, 名: 1 } }],
    ['any key inside a value', one({ attributes: { a: { 'b.c': 1, $ref: 2 } } })],
    ['null page links', { data: [], links: { next: null, last: `${URL}?page[number]=2` } }],
    ['a repeated identifier', related({ data: [ref('2'), ref('2')] })],
    ['identifiers with their resources included', { data: [ref('1')], included: [ref('1')] }],
    ['a chain of includes', { data: linking('1', '2'), included: [ref('3'), linking('2', '3')] }],
    ['look-alike identities', { data: [linking('1', 'x'), { ...linking('', 'x'), type: 'a1' }] }],
    ['undefined members and dates', one({ links: undefined, attributes: { a: new Date(0) } })],
  ])('accepts %s', (_, document) => {
    expect(validate(document, { version })).toEqual([]);
  });

  it.each([
    ['a list', [], ''],
    ['unparsed text', '{"data":null}', ''],
    ['an empty document', {}, ''],
    ['data beside errors', { data: null, errors: [] }, '/errors'],
    ['included without data', { meta: {}, included: [] }, '/included'],
    ['an unknown member', { meta: {}, constructor: 1 }, '/constructor'],
    ['scalar data', { data: 1 }, '/data'],
    ['null in a collection', { data: [null] }, '/data/0'],
    ['included as an object', { data: null, included: {} }, '/included'],
    ['no type', { data: { id: '1' } }, '/data'],
    ['no id', { data: { type: 'a' } }, '/data'],
    ['a numeric id', one({ id: 1 }), '/data/id'],
    ['an illegal type', one({ type: 'a.b' }), '/data/type'],
    ['attributes as a list', one({ attributes: [] }), '/data/attributes'],
    ['an attribute named id', one({ attributes: { id: 1 } }), '/data/attributes/id'],
    ['a slash in a name', one({ attributes: { 'a/~b': 1 } }), '/data/attributes/a~1~0b'],
    ['an empty name', { meta: { '': 1 } }, '/meta/'],
    ['a name that ends in a hyphen', { meta: { 'a-': 1 } }, '/meta/a-'],
    ['__proto__ as a name', JSON.parse('{"meta":{"__proto__":1}}'), '/meta/__proto__'],
    ['NaN', { meta: { a: [Number.NaN] } }, '/meta/a/0'],
    ['a bigint', { meta: { a: 1n } }, '/meta/a'],
    ['a shared field name', one({ attributes: { r: 1 }, relationships: { r: { meta: {} } } }), R],
    ['an empty relationship', related({}), R],
    ['scalar linkage', related({ data: '1' }), `${R}/data`],
    ['a resource as linkage', related({ data: linking('2', '3') }), `${R}/data/relationships`],
    ['relationship links with no self or related', related({ links: {} }), `${R}/links`],
    ['a paged to-one', related({ data: null, links: { self: URL, next: URL } }), `${R}/links/next`],
    ['an unknown link', one({ links: { other: URL } }), '/data/links/other'],
    ['a space in a link', self(`${URL} b`), '/links/self'],
    ['a bad escape in a link', self({ href: `${URL}%` }), '/links/self/href'],
    ['a repeated resource', { data: [linking('1', '2'), linking('1', '2')] }, '/data/1'],
    ['an included primary', { data: linking('1', '1'), included: [ref('1')] }, '/included/0'],
    ['a repeated include', { data: ref('1'), included: [ref('1'), ref('1')] }, '/included/1'],
    ['an unlinked include', { data: ref('1'), included: [ref('2')] }, '/included/0'],
    ['a numeric version', { meta: {}, jsonapi: { version: 1 } }, '/jsonapi/version'],
    ['errors as an object', { errors: {} }, '/errors'],
    ['a numeric status', error({ status: 404 }), '/errors/0/status'],
    ['a status in words', error({ status: 'gone' }), '/errors/0/status'],
    ['a bad pointer', error({ source: { pointer: 'data' } }), '/errors/0/source/pointer'],
  ])('rejects %s', (_, document, pointer) => {
    expect(pointers(document, { version })).toEqual([pointer]);
  });

  it.each([
    ['create', { data: { type: 'a' } }, []],
    ['create', { meta: {} }, ['']],
    ['create', { data: [{ type: 'a' }] }, ['/data']],
    ['create', related({ meta: {} }), [R]],
    ['create', related({ data: { type: 'a' } }), [`${R}/data`]],
    ['update', one({}), []],
    ['update', { data: { type: 'a' } }, ['/data']],
    ['update', { data: null }, ['/data']],
    ['relationship', { data: null }, []],
    ['relationship', { data: [ref('1')] }, []],
    ['relationship', one({ attributes: {} }), ['/data/attributes']],
  ])('checks the %s request %j', (kind, document, expected) => {
    expect(pointers(document, { kind, version })).toEqual(expected);
  });
});

describe('between versions', () => {
  it.each([
    ['relative links', self('/a')],
    ['null links', self(null)],
    ['rich links', self({ href: URL, rel: 'self', type: 'text/html', hreflang: ['en', 'zh-yue'] })],
    ['describedby', { meta: {}, links: { describedby: { href: URL, describedby: URL } } }],
    ['@-members', { '@context': 1, ...one({ relationships: { '@id': 1 } }) }],
    ['profiles', { meta: {}, jsonapi: { profile: [URL] } }],
    ['error types and headers', error({ links: { type: URL }, source: { header: 'Accept' } })],
    ['links inside an attribute', one({ attributes: { a: [{ links: 1 }] } })],
    ['an echoed lid', one({ lid: 'x' })],
  ])('only 1.1 allows %s', (_, document) => {
    expect(validate(document)).toEqual([]);
    expect(validate(document, { version: '1.0' })).not.toEqual([]);
  });

  it.each([
    ['an empty error', error({})],
    ['a link object with no address', self({ meta: {} })],
    ['an island of includes', { data: null, included: [linking('1', '2'), linking('2', '1')] }],
  ])('only 1.0 allows %s', (_, document) => {
    expect(validate(document, { version: '1.0' })).toEqual([]);
    expect(validate(document)).not.toEqual([]);
  });

  it.each(['rel', 'type', 'hreflang', 'describedby'])(
    'checks the syntax of a link’s %s',
    (name) => {
      expect(pointers(self({ href: URL, [name]: 'a b' }))).toEqual([`/links/self/${name}`]);
    },
  );
});

describe('local ids', () => {
  const creating = (lid) => ({
    data: { type: 'a', lid: 'x', relationships: { r: { data: { type: 'a', lid } } } },
  });

  it('must name a resource of the document', () => {
    expect(pointers(creating('x'), { kind: 'create' })).toEqual([]);
    expect(pointers(creating('y'), { kind: 'create' })).toEqual([`${R}/data/lid`]);
    expect(pointers({ data: { type: 'a', lid: 'x' } }, { kind: 'update' })).toEqual(['/data/lid']);
  });

  it('do not stand in for an id in a response', () => {
    expect(pointers(creating('x'))).toEqual([`${R}/data`, '/data']);
  });

  it('must be the same wherever a resource appears', () => {
    const data = ['x', 'y'].map((lid) => ({ ...ref('1'), lid }));
    expect(pointers({ data })).toEqual(['/data/1/lid']);
  });
});

describe('extension members', () => {
  const document = related({ 'version:id': '1' });

  it('count when their namespace is applied, or the document announces an extension', () => {
    expect(pointers(document, { namespaces: ['version'] })).toEqual([]);
    expect(pointers({ ...document, jsonapi: { ext: [URL] } })).toEqual([]);
  });

  it('are rejected otherwise', () => {
    expect(pointers(document, { namespaces: ['other'] })).toEqual([`${R}/version:id`, R]);
  });

  it('differ from @-members, which satisfy nothing and link nothing', () => {
    expect(pointers({ '@data': 1 })).toEqual(['']);
    const hidden = one({ relationships: { '@r': { data: ref('2') } } });
    expect(pointers({ ...hidden, included: [ref('2')] })).toEqual(['/included/0']);
  });
});

it('waives full linkage under sparse fieldsets', () => {
  const document = { data: ref('1'), included: [ref('2')] };
  const announced = { ...document, links: { self: '/a/1?fields%5Ba%5D=x' } };
  expect(pointers(document, { sparse: true })).toEqual([]);
  expect(pointers(announced)).toEqual([]);
  expect(pointers(announced, { sparse: false })).toEqual(['/included/0']);
});

it('reports every fault as an error object, up to maxFaults', () => {
  const document = { data: [{ type: 'a', id: 1 }, { id: '2' }], extra: 1 };
  const errors = validate(document);
  expect(errors.map(({ code }) => code)).toEqual([
    'invalid-value',
    'missing-member',
    'unexpected-member',
  ]);
  expect(validate({ errors })).toEqual([]);
  expect(validate(document, { maxFaults: 1 })).toEqual([
    {
      code: 'invalid-value',
      detail: '/data/0/id is not a string.',
      source: { pointer: '/data/0/id' },
    },
  ]);
});

it('runs the rules of the user on what is well formed', () => {
  const rules = [
    {
      document: (document, report) => document.meta || report('No meta.'),
      resource: ({ id }, report) => id.startsWith('x') || report('No prefix.', ['id']),
    },
  ];
  expect(pointers({ data: [ref('x1'), ref('2')] }, { rules })).toEqual(['', '/data/1/id']);
  const faults = validate({ data: [ref(1), ref('2')] }, { rules });
  expect(faults.map(({ code }) => code)).toEqual(['invalid-value', 'rule']);
});

it.each([
  { kind: 'patch' },
  { version: 1.1 },
  { kind: 'atomic', version: '1.0' },
  { maxFaults: 0 },
])('refuses the options %j', (options) => {
  expect(() => validate({}, options)).toThrow(expect.objectContaining({ code: 'usage' }));
});

describe('awkward input', () => {
  const nest = (levels, wrap, core) => Array.from({ length: levels }).reduce(wrap, core);

  it('may be nested to any depth', () => {
    expect(validate({ meta: { a: nest(100_000, (inner) => [inner], 1) } })).toEqual([]);
    expect(validate(self(nest(20_000, (link) => ({ href: URL, describedby: link }), URL)))).toEqual(
      [],
    );
  });

  it('may share objects, which are walked once', () => {
    expect(validate({ meta: { a: nest(100, (inner) => [inner, inner], 1) } })).toEqual([]);
  });

  it('is reported where it contains itself', () => {
    const link = { href: URL };
    link.describedby = link;
    expect(pointers({ meta: { a: link }, links: { self: link } })).toEqual([
      '/meta/a/describedby',
      '/links/self/describedby',
    ]);
  });

  it('is read a fixed number of times, even as a long chain of includes in reverse', () => {
    let reads = 0;
    const counted = (value) =>
      new Proxy(value, {
        get(target, key) {
          reads++;
          return target[key];
        },
      });
    const cost = (length) => {
      reads = 0;
      const chain = Array.from({ length }, (_, id) => counted(linking(`${id}`, `${id + 1}`)));
      expect(validate({ data: ref('0'), included: chain.reverse() })).toEqual([]);
      return reads;
    };
    expect(cost(10_000)).toBe(cost(1000) * 10);
  });

  it('never makes it throw', () => {
    const names = 'data included errors meta links self type id lid relationships attributes';
    const key = fc.constantFrom(...`${names} jsonapi ext atomic:operations op ref href`.split(' '));
    const kind = fc.constantFrom('response', 'create', 'update', 'relationship', 'atomic');
    fc.assert(
      fc.property(fc.object({ key, maxDepth: 4 }), kind, (document, kind) => {
        expect(validate({ errors: validate(document, { kind }) })).toEqual([]);
      }),
      { seed: 1, numRuns: 500 },
    );
  });
});
