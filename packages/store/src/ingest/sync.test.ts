import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { attr, DocumentError, ResponseError, resource } from 'jsonapi-live';
import { describe, expect, it } from 'vitest';
import {
  deepFreeze,
  ids,
  open,
  ref,
  res,
  thrownBy,
  watch,
} from '../../../../test/support/documents';

describe('sync', () => {
  it('returns the primary data in its own shape', () => {
    const { store } = open();
    expect(store.sync({ data: res('a:1') }).id).toBe('1');
    expect(ids(store.sync({ data: [res('a:2'), res('a:1')] }))).toEqual(['2', '1']);
    expect(store.sync({ data: [] })).toEqual([]);
    expect(store.sync({ data: null })).toBeNull();
    expect(store.sync({ meta: {} })).toBeNull();
  });

  it('keeps one record for a type and an id, given as text or as a number', () => {
    const { store, put } = open();
    const record = store.sync({ data: { type: 'a', id: 7 } });
    expect(record.id).toBe('7');
    expect(put('a:7', { n: 1 })).toBe(record);
    expect(store.find('a', 7)).toBe(record);
    expect(put('b:1', {}, { a: { data: { type: 'a', id: 7 } } }).a).toBe(record);
    expect(put('b:7')).not.toBe(record);
    expect(open().put('a:7')).not.toBe(record);
    expect(() => store.find('a', 2 ** 53)).toThrow('too large');
  });

  it.each([
    [{ included: [res('a:3'), { type: 'a' }] }, '/included/1'],
    [{ included: [{ type: 'a', id: 2 ** 53 }] }, '/included/0/id'],
    [{ included: [{ type: 5, id: '1' }] }, '/included/0/type'],
    [{ included: [{ ...ref('a:3'), attributes: 'x' }] }, '/included/0/attributes'],
    [{ included: [res('a:3', {}, { 'x/y': [7] })] }, '/included/0/relationships/x~1y/data/0'],
    [{ included: 'x' }, '/included'],
  ])('changes nothing when a part cannot be read: %j', (rest, pointer) => {
    const { store, put } = open();
    const record = put('a:1', { n: 1 });
    const error = thrownBy(() => store.sync({ data: [res('a:1', { n: 2 }), res('a:2')], ...rest }));
    expect(error).toBeInstanceOf(DocumentError);
    expect(error.pointer).toBe(pointer);
    expect([record.n, ids(store.findAll('a'))]).toEqual([1, ['1']]);
  });

  it.each([undefined, null, 5, [], {}, '', '<html>', '{"data":'])('refuses %j', (input) => {
    expect(() => open().store.sync(input)).toThrow(DocumentError);
  });

  it('throws the errors of a document, and takes none of its data', () => {
    const { store } = open();
    const errors = [{ status: '403', title: 'No' }];
    const error = thrownBy(() => store.sync({ data: res('a:1'), errors }));
    expect(error).toBeInstanceOf(ResponseError);
    expect(error).toMatchObject({ status: 403, errors });
    expect(store.findAll('a')).toEqual([]);
  });

  it('neither changes nor freezes its input', () => {
    const { store, put } = open();
    const document = { data: res('a:1', { n: 1, deep: { list: [{ x: 1 }] } }, { b: ['b:1'] }) };
    const copy = structuredClone(document);
    const record = store.sync(document);
    record.deep.list[0].x = 2;
    record.$.update((draft) => draft.deep.list.push(3));
    expect(record.$.snapshot.deep).toEqual({ list: [{ x: 2 }, 3] });
    put('a:1', { n: 2 }, { b: [] });
    expect(document).toEqual(copy);
    expect(Object.isFrozen(document.data.attributes.deep.list[0])).toBe(false);
    expect(store.sync(deepFreeze(copy)).n).toBe(1);
  });

  it('merges by field, and replaces nested values whole', () => {
    const { put } = open();
    const record = put('a:1', { kept: 1, nulled: 1, deep: { x: 1, y: 1 } }, { b: 'b:1' });
    put('a:1', { nulled: null, deep: { y: 2 }, kept: undefined });
    expect({ ...record }).toEqual({ id: '1', type: 'a', kept: 1, nulled: null, deep: { y: 2 } });
    expect(record.bId).toBe('1');
  });

  it('merges the data, links and meta of a relationship independently', () => {
    const { put } = open();
    const record = put('a:1', {}, { b: ['b:1'] });
    put('a:1', {}, { b: { links: { self: '/s' } } });
    put('a:1', {}, { b: { meta: { count: 1 } } });
    put('a:1', {}, { b: { links: { related: '/r' } } });
    expect([record.bId, record.bMeta]).toEqual([['1'], { count: 1 }]);
    put('a:1', {}, { b: [] });
    expect([record.bId, record.bMeta]).toEqual([[], { count: 1 }]);
    expect(record.getRelationshipLinks()).toEqual({ b: { self: '/s', related: '/r' } });
  });
});

describe('what real servers send', () => {
  const text = JSON.stringify({ data: res('a:1', { name: 'Ünï 😀' }) });

  it.each([
    ['text with a byte-order mark', `\ufeff${text}`],
    ['UTF-8', new TextEncoder().encode(text).buffer],
    ['UTF-8 with a mark', Buffer.from(`\ufeff${text}`)],
    ['UTF-16LE with a mark', Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['UTF-16BE', Buffer.from(text, 'utf16le').swap16()],
  ])('reads %s', (_, input) => {
    expect(open().store.sync(input).name).toBe('Ünï 😀');
  });

  it('refuses bytes that are not valid in their encoding', () => {
    expect(() => open().store.sync(Buffer.from(text, 'latin1'))).toThrow('not valid utf-8');
  });

  it('merges a repeated resource, and keeps includes that nothing links to', () => {
    const { store } = open();
    const included = [res('a:1', { y: 2 }), res('stray:1')];
    expect(store.sync({ data: res('a:1', { x: 1 }), included })).toMatchObject({ x: 1, y: 2 });
    expect(ids(store.findAll('stray'))).toEqual(['1']);
  });

  it.each([[[]], [null]])('takes %j for an empty object, and skips unknown members', (empty) => {
    const data = { ...ref('a:1'), attributes: empty, links: empty, meta: empty, odd: 1 };
    const record = open().store.sync({
      data: { ...data, relationships: { b: empty, '@context': 'x' } },
      included: empty,
      odd: 1,
    });
    expect(record.toJSON()).toEqual(ref('a:1'));
    expect([record.getLinks(), record.getMeta()]).toEqual([{}, undefined]);
  });
});

describe('large and deep documents', () => {
  const nest = (depth) => JSON.parse(`${'['.repeat(depth)}${']'.repeat(depth)}`);
  const cycle = { self: {} };
  cycle.self = cycle;

  it.each([
    ['depth', {}, { data: res('a:1', { x: nest(100_000) }) }],
    ['depth', {}, { data: res('a:1', { cycle }) }],
    ['depth', { depth: 8 }, { data: null, meta: { x: nest(9) } }],
    ['resources', { resources: 1 }, { data: res('a:1'), included: [res('a:2')] }],
    ['bytes', { bytes: 10 }, '{"data":null}'],
  ])('names limits.%s when it is passed', (name, limits, document) => {
    const error = thrownBy(() => open({ limits }).store.sync(document));
    expect(error.code).toBe('limit');
    expect(error.message).toContain(`limits.${name}`);
  });

  it('reads, edits and serializes nesting just below the limit', () => {
    const record = open().put('a:1', { x: nest(190) });
    record.x.push(1);
    expect(JSON.parse(JSON.stringify(record)).x).toEqual([...nest(190), 1]);
  });

  it('follows a ring of 30,000 records', () => {
    const size = 30_000;
    const data = Array.from({ length: size }, (_, n) =>
      res(`a:${n}`, {}, { next: `a:${(n + 1) % size}` }),
    );
    const [first] = open().store.sync({ data });
    let steps = 1;
    for (let at = first.next; at !== first; at = at.next) steps++;
    expect(steps).toBe(size);
  });
});

describe('the options of sync', () => {
  function seeded() {
    const { store } = open();
    store.sync({ data: [1, 2, 3].map((n) => res(`a:${n}`, { n })), included: [res('b:1')] });
    return { store, values: () => store.findAll('a').map((record) => record.n) };
  }
  const news = { data: [res('a:1', { n: 10 }), res('a:4', { n: 4 })] };

  it('updates only, with insert: false', () => {
    const { store, values } = seeded();
    expect(ids(store.sync(news, { insert: false }))).toEqual(['1']);
    expect(values()).toEqual([10, 2, 3]);
  });

  it('inserts only, with update: false, and still merges a repeated resource', () => {
    const { store, values } = seeded();
    store.sync({ ...news, included: [res('a:4', { more: true })] }, { update: false });
    expect(values()).toEqual([1, 2, 3, 4]);
    expect(store.find('a', 4).more).toBe(true);
  });

  it('counts a new record with that id as present', () => {
    const { store } = open();
    const record = store.add('a', { id: '4' });
    store.sync(news, { update: false });
    expect(record.$.isNew).toBe(true);
    store.sync(news, { insert: false });
    expect([record.$.isNew, record.n]).toEqual([false, 4]);
  });

  it('prunes the primary type in the same transaction, but no unsaved work', () => {
    const { store, values } = seeded();
    store.find('a', 3).n = 30;
    store.add('a', { n: 0 });
    const seen = watch(values);
    store.sync(news, { prune: true });
    expect(seen.slice(1)).toEqual([[10, 30, 0, 4]]);
    expect(store.findAll('b')).toHaveLength(1);
  });

  it('prunes within a filter, and needs a type for an empty list', () => {
    const { store, values } = seeded();
    expect(() => store.sync({ data: [] }, { prune: true })).toThrow('"type" option');
    expect(() => store.sync({ data: res('a:1') }, { prune: true })).toThrow('needs a list');
    store.sync({ data: [] }, { prune: { n: { gt: 1 } }, type: 'a' });
    expect(values()).toEqual([1]);
  });
});

describe('answers out of order', () => {
  /** Sends a read now, and returns the function that answers it. */
  function delayed(options = {}) {
    const { promise, resolve } = deferred();
    const opened = open({ baseUrl: 'https://api.example.com', fetch: () => promise, ...options });
    const sent = opened.store.fetch('a', '1');
    const answer = (data) => {
      resolve(Response.json({ data }));
      return sent;
    };
    return new Promise((done) => setTimeout(done, 0, { ...opened, answer }));
  }
  function deferred() {
    let resolve = (_: Response) => {};
    return { promise: new Promise((done) => (resolve = done)), resolve };
  }
  const versioned = (version) => ({
    resources: [resource('a', { version }, { version: 'version' })],
  });

  it('lets an older response fill in only what nothing newer wrote', async () => {
    const { put, answer } = await delayed();
    const record = put('a:1', { x: 'new' }, { b: 'b:2' }, { meta: { m: 'new' } });
    await answer(res('a:1', { x: 'old', y: 'old' }, { b: 'b:1', c: ['c:1'] }, { meta: { m: 0 } }));
    expect(record).toMatchObject({ x: 'new', y: 'old', bId: '2', cId: ['1'] });
    expect(record.getMeta()).toEqual({ m: 'new' });
  });

  it('lets a higher version win though it was requested earlier', async () => {
    const { put, answer } = await delayed(versioned(attr.integer()));
    const record = put('a:1', { version: 1, x: 1 }, { b: 'b:1' });
    await answer(res('a:1', { version: 2, x: 2 }, { b: 'b:2' }));
    expect(record).toMatchObject({ version: 2, x: 2, bId: '2' });
  });

  it.each([
    [attr.integer(), 9, 10],
    [attr.string(), '9', '10'],
    [attr.date(), '2020-01-01T12:00:00+05:00', '2020-01-01T08:00:00Z'],
  ])('lets a lower version only fill gaps (%#)', (kind, lower, higher) => {
    const { put } = open(versioned(kind));
    const record = put('a:1', { version: higher, x: 'new' }, { b: 'b:2' });
    put('a:1', { version: lower, x: 'old', y: 'old' }, { b: 'b:1' });
    expect(record).toMatchObject({ x: 'new', y: 'old', bId: '2' });
    expect(put('a:1', { x: 'unversioned' }).x).toBe('unversioned');
  });

  it('does not bring back a record that was deleted meanwhile', async () => {
    const { store, answer } = await delayed();
    store.syncRemoval(ref('a:1'));
    await answer(res('a:1'));
    expect(store.find('a', '1')).toBeUndefined();
  });
});

const examples = fileURLToPath(
  new URL('../../../../shared/jsonapi-spec/tests/response/valid/', import.meta.url),
);

describe.skipIf(!existsSync(examples))(
  "the specification's examples (skipped when ../shared/jsonapi-spec is absent)",
  () => {
    function documentsIn(folder) {
      const names = readdirSync(examples + folder, { recursive: true });
      const files = names.filter((name) => name.endsWith('.json'));
      expect(files.length).toBeGreaterThan(0);
      return files.map((name) => readFileSync(`${examples}${folder}/${name}`));
    }

    it('syncs every success document', () => {
      for (const bytes of documentsIn('with_success')) {
        const { store, warnings } = open();
        const { data, included } = JSON.parse(bytes);
        store.sync(bytes);
        for (const { type, id, attributes } of [data ?? [], included ?? []].flat()) {
          expect(store.find(type, id).toJSON()).toMatchObject({ ...attributes, type, id });
        }
        expect(warnings).toEqual([]);
      }
    });

    it('throws the errors of every failure document', () => {
      for (const bytes of documentsIn('with_failure')) {
        expect(thrownBy(() => open().store.sync(bytes)).errors).toEqual(JSON.parse(bytes).errors);
      }
    });
  },
);
