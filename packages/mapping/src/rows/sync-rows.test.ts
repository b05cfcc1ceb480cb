import fc from 'fast-check';
import { attr, Collection, ConversionError, codec, hasMany, hasOne, resource } from 'jsonapi-live';
import { mapper, syncRows } from 'jsonapi-live/mapping';
import { describe, expect, it, vi } from 'vitest';

const cents = codec({ decode: (text) => BigInt(text), encode: (value) => `${value}` });
const resources = [
  resource('customers', { email: attr.string(), fullName: attr.string().optional() }),
  resource('orders', {
    number: attr.integer(),
    status: attr.string().key('state'),
    placedAt: attr.date().nullable(),
    total: attr(cents),
    shipTo: attr.object({ postCode: attr.string() }),
    customer: hasOne('customers'),
    lines: hasMany('lines', { inverse: 'order' }),
    files: hasMany(['images', 'videos']),
  }),
  resource('lines', { position: attr.integer(), sku: attr.string(), order: hasOne('orders') }),
  resource('images', { url: attr.string() }),
  resource('videos', { url: attr.string() }),
];
const shop = (options) => new Collection({ resources, keyCase: 'snake', ...options });
const ids = (records) => records.map((record) => record.id);
const faultsOf = (run) => {
  try {
    run();
  } catch (error) {
    expect(error).toBeInstanceOf(ConversionError);
    return error.issues.map(({ path }) => path.join('.'));
  }
};

describe('fields', () => {
  it('takes keys as names or as the wire spells them, and decodes them', () => {
    const rows = [
      { id: 1, placed_at: '2001-02-03', state: 'open', total: '5', ship_to: { post_code: 'N1' } },
      { id: 2, placedAt: null, status: 'paid' },
    ];
    const [a, b] = syncRows(shop(), 'orders', rows).records;
    expect(a).toMatchObject({ id: '1', placedAt: new Date('2001-02-03'), status: 'open' });
    expect([a.total, a.shipTo.postCode, b.status, b.placedAt]).toEqual([5n, 'N1', 'paid', null]);
    expect([a.$.isNew, a.$.isDirty]).toEqual([false, false]);
    expect(Object.keys(b.$.toResource().attributes).sort()).toEqual(['placed_at', 'state']);
  });

  it('applies key case with no schema, and keeps nested JSON as it is', () => {
    const store = new Collection({ keyCase: 'snake' });
    const rows = [
      { id: 1, first_name: 'Ada', extra: { a_b: 1 } },
      { id: 2, firstName: 'Mary' },
    ];
    const [a, b] = syncRows(store, 'people', rows).records;
    expect([a.firstName, b.firstName, a.extra]).toEqual(['Ada', 'Mary', { a_b: 1 }]);
  });

  it('reads fields at paths', () => {
    const mapping = { id: 'key', placedAt: 'log[0].at', total: 'sums.gross' };
    const rows = [{ key: 'a', log: [{ at: '2001-02-03' }], sums: { gross: '7' }, junk: 1 }];
    const [order] = syncRows(shop(), 'orders', rows, { mapping }).records;
    expect({ ...order }).toEqual({
      id: 'a',
      type: 'orders',
      placedAt: new Date('2001-02-03'),
      total: 7n,
    });
  });

  it('encodes what a mapper gives', () => {
    const mapping = mapper((from) => ({
      id: from.at('key'),
      placedAt: from.at('epoch').map((seconds) => new Date(seconds * 1000)),
      total: from.at('prices').reduce((sum, price) => sum + BigInt(price), 0n),
      shipTo: from.at('zip').map((postCode) => ({ postCode })),
    }));
    const store = shop();
    syncRows(store, 'orders', [{ key: 1, epoch: 0, prices: [1, 2], zip: 'N1' }], { mapping });
    expect(store.find('orders', 1).$.toResource().attributes).toEqual({
      placed_at: '1970-01-01T00:00:00.000Z',
      total: '3',
      ship_to: { post_code: 'N1' },
    });
  });

  it('merges by field, under any edit, in one transaction, and is silent if nothing is new', () => {
    const store = shop();
    const [order] = syncRows(store, 'orders', [{ id: 1, number: 1, status: 'open' }]).records;
    order.status = 'mine';
    const listener = vi.fn();
    store.subscribe(listener);
    const rows = [{ id: 1, status: 'paid', customer: { id: 4, email: 'a' } }, { id: 2 }];
    const { inserted, updated } = syncRows(store, 'orders', rows);
    syncRows(store, 'orders', rows);
    expect([ids(inserted), ids(updated)]).toEqual([['2'], ['1']]);
    expect([order.number, order.status]).toEqual([1, 'mine']);
    expect(listener).toHaveBeenCalledTimes(1);
  });

  it('takes any field name', () => {
    const rows = JSON.parse('[{"id":1,"__proto__":{"x":1},"type":"big","save":2}]');
    const [{ $ }] = syncRows(new Collection(), 'things', rows, { match: 'save' }).records;
    expect(['__proto__', 'type', 'save'].map((name) => $.get(name))).toEqual([{ x: 1 }, 'big', 2]);
  });
});

describe('matching', () => {
  it('finds a record by its fields, however the value is spelt, and keeps its id', () => {
    const store = shop();
    syncRows(store, 'orders', [{ id: 7, number: 1, placedAt: '2001-02-03T00:00:00Z' }]);
    store.find('orders', 7).number = 99;
    const rows = [{ number: '1', placedAt: '2001-02-03', status: 'paid' }];
    const { updated } = syncRows(store, 'orders', rows, { match: ['number', 'placedAt'] });
    expect(ids(updated)).toEqual(['7']);
    expect(store.findAll('orders')).toHaveLength(1);
  });

  it('derives the same id in any store, so that hydrated state matches again', () => {
    const rows = [{ shop: 3, sku: 'A&1' }];
    const [server, client] = [new Collection(), new Collection()];
    const { inserted } = syncRows(server, 'items', rows, { match: ['sku', 'shop'] });
    expect(ids(inserted)).toEqual(['shop=3&sku=A%261']);
    syncRows(client, 'items', rows, { match: ['shop', 'sku'] });
    client.hydrate(JSON.parse(JSON.stringify(server.dehydrate())));
    expect(syncRows(client, 'items', rows, { match: ['sku', 'shop'] }).updated).toHaveLength(1);
    expect(client.findAll('items')).toHaveLength(1);
  });

  it('prefers a known id, and never gives a derived one to a second record', () => {
    const store = new Collection();
    const sync = (...rows) => ids(syncRows(store, 'items', rows, { match: 'sku' }).records);
    sync({ sku: 'a' });
    expect(sync({ id: 'sku=a', sku: 'b' }, { sku: 'a' })).toEqual(['sku=a', 'sku=a&2']);
    expect(sync({ sku: 'a' }, { sku: 'b' })).toEqual(['sku=a&2', 'sku=a']);
  });

  it('gives one record to each distinct identity, now and later', () => {
    const part = fc.constantFrom(null, '', 'a', 'a&b=', '&b', '%26', '=', 'null');
    const row = fc.record({ a: part, b: part }).filter(({ a, b }) => a !== null || b !== null);
    fc.assert(
      fc.property(fc.array(row, { maxLength: 30 }), (rows) => {
        const store = new Collection();
        const count = new Set(rows.map(({ a, b }) => JSON.stringify([a, b]))).size;
        const sync = () => syncRows(store, 'pairs', rows, { match: ['a', 'b'], prune: true });
        expect(sync().inserted).toHaveLength(count);
        expect(sync()).toMatchObject({ inserted: [], pruned: [], updated: { length: count } });
      }),
      { seed: 8 },
    );
  });

  it('decodes each value a fixed number of times, however many rows there are', () => {
    const decodes = (count) => {
      const decode = vi.fn((text) => text);
      const sku = attr(codec({ decode, encode: (text) => text }));
      const store = new Collection({ resources: [resource('items', { sku })] });
      const rows = Array.from({ length: count }, (_, n) => ({ sku: `${n}` }));
      for (const _ of [1, 2]) syncRows(store, 'items', rows, { match: 'sku' });
      return decode.mock.calls.length;
    };
    expect(decodes(1000)).toBe(decodes(100) * 10);
  });
});

describe('nested rows', () => {
  const related = { customer: { match: 'email' }, lines: { match: ['order', 'position'] } };
  const order = (number, ...skus) => ({
    number,
    customer: { email: 'ada@example.com' },
    lines: skus.map((sku, position) => ({ position, sku })),
  });

  it('become related records, matched by their own fields or with their parent', () => {
    const store = shop();
    const options = { match: 'number', related };
    const result = syncRows(store, 'orders', [order(1, 'a', 'b'), order(2, 'c')], options);
    const [first, second] = result.records;
    expect(first.customer).toBe(second.customer);
    expect(first.lines.map((line) => line.sku)).toEqual(['a', 'b']);
    expect(second.lines[0].order).toBe(second);
    expect(result.related.customer.inserted).toHaveLength(1);
    expect(syncRows(store, 'orders', [order(2, 'd')], options).related.lines.inserted).toEqual([]);
    expect(second.lines[0].sku).toBe('d');
  });

  it('may be ids, records or null, which load nothing', () => {
    const store = shop();
    const [line] = syncRows(store, 'lines', [{ id: 5 }]).records;
    const rows = [
      { id: 1, customer_id: 9, lines: [line, 6, { id: 7 }] },
      { id: 2, customer: null, lines: null },
    ];
    const [a, b] = syncRows(store, 'orders', rows).records;
    expect([a.customerId, a.customer, a.linesId]).toEqual(['9', undefined, ['5', '6', '7']]);
    expect([b.customer, b.linesId, store.findAll('lines').length]).toEqual([null, [], 1]);
  });

  it('take their type from the row or a function where several are possible', () => {
    const store = shop();
    const typesOf = (file, options) =>
      syncRows(store, 'orders', [{ id: 1, files: [file] }], options).records[0].files[0].type;
    expect(typesOf({ type: 'videos', id: 1, url: 'a' })).toBe('videos');
    const files = { type: ({ url }) => (url.endsWith('.png') ? 'images' : 'videos') };
    expect(typesOf({ id: 1, url: 'a.png' }, { related: { files } })).toBe('images');
    expect(() => typesOf({ id: 1, url: 'a' })).toThrow(/0\.files\.0 has no type/);
    expect(() => typesOf({ type: 'lines', id: 1 })).toThrow(/0\.files\.0\.type must be "images"/);
  });

  it('need only a type with no schema, and may recurse', () => {
    const store = new Collection();
    const options = { type: 'nodes', mapping: { id: 'k', name: 'n', children: 'c', ownerId: 'o' } };
    options.related = { children: options, owner: { type: 'people' } };
    const rows = [{ k: 1, n: 'a', o: 4, c: [{ k: 2, n: 'b', c: [{ k: 3, n: 'c' }] }] }];
    const [root] = syncRows(store, 'nodes', rows, options).records;
    expect(root.children[0].children[0].name).toBe('c');
    expect(root.$.relationship('owner').identifiers).toEqual([{ type: 'people', id: '4' }]);
  });

  it('stay out with a parent that is not inserted', () => {
    const store = shop();
    syncRows(store, 'orders', [order(1, 'a')], { match: 'number', insert: false, related });
    expect(store.dehydrate()).toEqual(shop().dehydrate());
  });
});

describe('options', () => {
  const seeded = () => {
    const store = shop();
    const rows = ['open', 'open', 'open', 'paid'].map((status, id) => ({ id, status }));
    syncRows(store, 'orders', rows);
    return store;
  };
  const rows = [
    { id: 0, status: 'new' },
    { id: 9, status: 'new' },
  ];

  it('skips missing or existing rows', () => {
    const [a, b] = [seeded(), seeded()];
    expect(syncRows(a, 'orders', rows, { insert: false }).skipped).toEqual([
      { path: [1], row: rows[1], reason: 'missing' },
    ]);
    expect([a.find('orders', 0).status, a.find('orders', 9)]).toEqual(['new', undefined]);
    const result = syncRows(b, 'orders', rows, { update: false });
    expect([result.skipped[0].reason, ids(result.records)]).toEqual(['existing', ['0', '9']]);
    expect([b.find('orders', 0).status, result.updated]).toEqual(['open', []]);
  });

  it('always inserts', () => {
    const store = seeded();
    const sync = () => syncRows(store, 'orders', [...rows, {}, {}], { insert: 'always' });
    expect(ids(sync().inserted)).toContain('9');
    expect(sync().inserted).toHaveLength(4);
    expect([store.findAll('orders').length, store.find('orders', 0).status]).toEqual([12, 'open']);
  });

  it('fixes, rejects or refuses each row', () => {
    const store = shop();
    const prepare = (row) => (row.id ? { ...row, status: 'fixed' } : null);
    const { records, skipped } = syncRows(store, 'orders', rows, { prepare });
    expect([records[0].status, skipped[0].reason]).toEqual(['fixed', 'rejected']);
    const refusing = (row, fail) => (row.id ? fail('is too late') : row);
    expect(() => syncRows(store, 'orders', rows, { prepare: refusing })).toThrow('1 is too late');
    expect(() => syncRows(store, 'orders', rows, { prepare() {} })).toThrow(/after prepare/);
  });

  it('prunes only when asked, within the filter, and never unsaved work', () => {
    const store = seeded();
    store.find('orders', 1).number = 5;
    store.add('orders', { status: 'open' });
    expect(syncRows(store, 'orders', rows).pruned).toEqual([]);
    expect(ids(syncRows(store, 'orders', rows, { prune: { status: 'open' } }).pruned)).toEqual([
      '2',
    ]);
    expect(ids(syncRows(store, 'orders', [], { prune: true }).pruned)).toEqual(['0', '3', '9']);
    expect(ids(store.findAll('orders'))).toEqual(['1', undefined]);
  });

  it('prunes nested records only from the parents in the rows, and not those that moved', () => {
    const store = shop();
    const lines = (...list) => list.map((id) => ({ id, sku: 'a' }));
    const sync = (...list) =>
      syncRows(store, 'orders', list, { related: { lines: { prune: true } } });
    sync({ id: 1, lines: lines(1, 2, 3) }, { id: 2, lines: lines(4) });
    const { related } = sync({ id: 1, lines: lines(1) }, { id: 3, lines: lines(3) });
    expect(ids(related.lines.pruned)).toEqual(['2']);
    expect(ids(store.findAll('lines'))).toEqual(['1', '3', '4']);
  });
});

describe('bad input', () => {
  it('names each bad row by index and path, and changes nothing', () => {
    const store = shop();
    syncRows(store, 'orders', [{ id: 1, number: 1 }]);
    const before = store.dehydrate();
    const mapping = { id: 'key', number: 'head.no', lines: 'cart.items', customer: 'buyer' };
    const rows = [
      { key: 1, head: { no: 2 } },
      { key: 2, head: { no: 'two' } },
      { key: 3, cart: { items: [{ id: 1 }, { id: 2, position: 'last' }, true] } },
      { key: 2 ** 60 },
      {},
      'row',
      { key: 4, buyer: [1], cart: { items: {} } },
    ];
    expect(faultsOf(() => syncRows(store, 'orders', rows, { mapping, prune: true }))).toEqual([
      '1.head.no',
      '2.cart.items.1.position',
      '2.cart.items.2',
      '3.key',
      '4',
      '5',
      '6.cart.items',
      '6.buyer',
    ]);
    expect(store.dehydrate()).toEqual(before);
  });

  it('refuses a row that its identifying fields do not identify', () => {
    const rows = [{}, { sku: null }, { sku: {} }, { id: 1 }];
    const sync = () => syncRows(new Collection(), 'items', rows, { match: 'sku' });
    expect(faultsOf(sync)).toEqual(['0.sku', '1', '2.sku']);
  });

  it('refuses cycles, and rows past a limit', () => {
    const cyclic = { id: 1, number: 1 };
    cyclic.lines = [1, 2].map((id) => ({ id, order: cyclic }));
    expect(() => syncRows(shop(), 'orders', [cyclic])).toThrow(/limits\.depth/);
    expect(() => syncRows(new Collection(), 'orders', [cyclic])).toThrow(/0\.lines .*itself/);
    const small = shop({ limits: { resources: 1 } });
    expect(() => syncRows(small, 'orders', [{ id: 1 }, { id: 2 }])).toThrow(/limits\.resources/);
    expect(small.findAll('orders')).toEqual([]);
  });

  it.each([
    [{ matchBy: 'number' }, /no option "matchBy"/],
    [{ insert: 'never' }, /insert must be/],
    [{ mapping: () => ({}) }, /mapping must be/],
    [{ match: 'lines' }, /to-many/],
    [{ prune: { number: { near: 1 } } }, /near/],
  ])('refuses the options %j', (options, message) => {
    const store = shop();
    expect(() => syncRows(store, 'orders', [{ id: 1 }], options)).toThrow(message);
    expect(store.findAll('orders')).toEqual([]);
  });

  it('refuses what is not a store and a list', () => {
    expect(() => syncRows(shop(), 'orders', { id: 1 })).toThrow(/a list of rows/);
    expect(() => syncRows({}, 'orders', [])).toThrow(/takes a store/);
  });
});

it('takes a bigint as an id, of a row or in a relationship', () => {
  const [order] = syncRows(shop({}), 'orders', [{ id: 2n ** 63n, customer: 7n }]).records;
  expect([order.id, order.customerId]).toEqual(['9223372036854775808', '7']);
});
