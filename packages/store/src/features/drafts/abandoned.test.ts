import { attr, Collection, createDraft, hasMany, hasOne, resource } from 'jsonapi-live';
import { createMemoryServer } from 'jsonapi-live/testing';
import { describe, expect, it } from 'vitest';
import { open, watch } from '../../../../../test/support/documents';

const resources = [
  resource('orders', {
    note: attr.string().optional(),
    lines: hasMany('lines', { owned: true, inverse: 'order' }),
    extras: hasMany('lines', { owned: true }),
    gift: hasOne('lines', { owned: true }),
    related: hasMany('lines'),
  }),
  resource('lines', {
    name: attr.string(),
    order: hasOne('orders'),
    parts: hasMany('parts', { owned: true, inverse: 'line' }),
  }),
  resource('parts', { name: attr.string(), line: hasOne('lines') }),
];

async function setUp() {
  const server = createMemoryServer({ resources, data: { orders: [{ id: '1' }, { id: '2' }] } });
  const { baseUrl, fetch } = server;
  const store = new Collection({ baseUrl, fetch, resources, retry: false });
  const draft = createDraft(store);
  const [order, other] = (await store.fetchMany('orders')).data.map((each) => draft.edit(each));
  const created = () =>
    ['lines', 'parts'].flatMap((type) => server.findAll(type).map(({ name }) => name));
  return { server, store, draft, order, other, created };
}

const push = (order, line) => order.lines.push(line);
const leavings = [
  ['pop', push, (order) => order.lines.pop()],
  ['splice', push, (order) => order.lines.splice(0, 1)],
  ['assignment', push, (order) => order.$.set('lines', [])],
  ['remove', push, (order, line) => order.$.relationship('lines').remove(line)],
  ['rollback', push, (order) => order.$.rollback()],
  ['clearing its inverse', push, (_, line) => line.$.set('order', null)],
  [
    'pop, having joined by its inverse',
    (order, line) => line.$.set('order', order),
    (order) => order.lines.pop(),
  ],
  ['pop, with no inverse', (order, line) => order.extras.push(line), (order) => order.extras.pop()],
  [
    'emptying a to-one',
    (order, line) => order.$.set('gift', line),
    (order) => order.$.set('gift', null),
  ],
];

describe('a new owned record that left its owner in a draft', () => {
  it.each(leavings)('by %s does not count', async (_, join, leave) => {
    const { server, draft, order } = await setUp();
    const line = draft.add('lines');
    join(order, line);
    const seen = watch(() => draft.isDirty);
    expect(draft.validate()).toBe(false);
    leave(order, line);
    expect([seen, draft.validate()]).toEqual([[true, false], true]);
    await draft.save();
    expect([server.requests.length, line.$.isRemoved, draft.isDirty]).toEqual([1, true, false]);
  });

  it.each(leavings)('by %s counts again when it is put back', async (_, join, leave) => {
    const { draft, order, created } = await setUp();
    const line = draft.add('lines', { name: 'back' });
    join(order, line);
    leave(order, line);
    const seen = watch(() => draft.isDirty);
    join(order, line);
    await draft.save();
    expect([seen.slice(0, 2), created()]).toEqual([[false, true], ['back']]);
  });

  it('wakes readers when it comes and goes in one batch', async () => {
    const { store, draft, order } = await setUp();
    const line = draft.add('lines');
    const seen = watch(() => draft.isDirty);
    store.batch(() => {
      order.lines.push(line);
      order.lines.pop();
    });
    expect(seen).toEqual([true, false]);
  });

  it.each([false, true])('gives way to its replacement (atomic: %s)', async (atomic) => {
    const { draft, order, created } = await setUp();
    order.gift = draft.add('lines');
    order.gift = draft.add('lines', { name: 'second' });
    await draft.save({ atomic });
    expect(created()).toEqual(['second']);
  });

  it('takes what it owns along, linked from either end', async () => {
    const { draft, order, created } = await setUp();
    const line = draft.add('lines', { name: 'line', parts: [draft.add('parts', { name: 'a' })] });
    draft.add('parts', { name: 'b', line });
    order.lines.push(line);
    order.lines.pop();
    expect(draft.isDirty).toBe(false);
    order.lines.push(line);
    await draft.save();
    expect(created().sort()).toEqual(['a', 'b', 'line']);
  });

  it('goes with an owner that is removed', async () => {
    const { draft, order, created } = await setUp();
    order.lines.push(draft.add('lines'));
    await order.remove();
    await draft.add('orders', { lines: [draft.add('lines')] }).remove();
    await draft.save();
    expect(created()).toEqual([]);
  });

  it.each(['lines', 'related'])(
    'is created, with its parts, for the "%s" of another',
    async (name) => {
      const { draft, order, other, created } = await setUp();
      const part = draft.add('parts');
      order.lines.push(draft.add('lines', { name: 'moved', parts: [part] }));
      other[name].push(order.lines.pop());
      expect(draft.validate()).toBe(false);
      part.name = 'part';
      await draft.save();
      expect(created()).toEqual(['moved', 'part']);
    },
  );

  it('stays out of the store at a commit', async () => {
    const { store, draft, order } = await setUp();
    order.lines.push(draft.add('lines', { name: 'kept' }), draft.add('lines'));
    order.lines.pop();
    draft.commit();
    expect(store.findAll('lines').map(({ name }) => name)).toEqual(['kept']);
  });

  it('can be taken out after the server refused it', async () => {
    const { server, draft, order, created } = await setUp();
    order.lines.push(draft.add('lines', { name: 'refused' }));
    server.hold('POST').then((post) => post.fail(422));
    await expect(draft.save()).rejects.toThrow('422');
    order.lines.pop();
    await draft.save();
    expect([created(), draft.isDirty]).toEqual([[], false]);
  });
});

describe('a new record that left no owner', () => {
  it('is created by its draft', async () => {
    const { draft, order, created } = await setUp();
    draft.add('lines', { name: 'alone' });
    order.related.push(draft.add('lines', { name: 'unowned' }));
    order.related.pop();
    await draft.save();
    expect(created().sort()).toEqual(['alone', 'unowned']);
  });

  it('counts where two own each other', () => {
    const partner = hasOne('twins', { owned: true, inverse: 'partner' });
    const draft = createDraft(open({ resources: [resource('twins', { partner })] }).store);
    draft.add('twins', { partner: draft.add('twins') });
    expect(draft.isDirty).toBe(true);
  });
});

it('creates a new record of the store with saveAll, though it left its owner', async () => {
  const { store, created } = await setUp();
  const order = store.find('orders', '1');
  order.lines.push(store.add('lines', { name: 'listed by findAll' }));
  order.lines.pop();
  await order.save();
  expect(created()).toEqual([]);
  await store.saveAll();
  expect(created()).toEqual(['listed by findAll']);
});
