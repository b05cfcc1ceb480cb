import { attr, Collection, codec, resource } from 'jsonapi-live';
import { bind, createField, fromData, toData } from 'jsonapi-live/mapping';
import { autorun, runInAction } from 'mobx';
import { describe, expect, it, onTestFinished, vi } from 'vitest';

function deferred() {
  const settle = {};
  const promise = new Promise((resolve, reject) => Object.assign(settle, { resolve, reject }));
  return { promise, ...settle };
}

describe('a standalone field', () => {
  it('starts unset, at its default, or at a given value, and clean', () => {
    expect(createField(attr.string())).toMatchObject({ value: undefined, state: 'unset' });
    expect(createField(attr.integer().default(3))).toMatchObject({ value: 3, isDirty: false });
    const field = createField(attr.integer().nullable().default(3), { value: null });
    expect(field).toMatchObject({ value: null, state: 'set', isDirty: false });
  });

  it('casts, is dirty while it differs, and rolls back', () => {
    const field = createField(attr.integer().key('on_wire'), { value: 1 });
    field.value = '2';
    expect(field).toMatchObject({ value: 2, isDirty: true });
    field.value = 1;
    expect(field.isDirty).toBe(false);
    field.value = 5;
    field.rollback();
    expect(field.value).toBe(1);
    field.reset(undefined);
    expect(field.state).toBe('unset');
  });

  it('is reactive, and has observers', () => {
    const field = createField(attr.string(), { value: 'a' });
    const [seen, listener] = [[], vi.fn()];
    autorun(() => seen.push([field.value, field.isDirty]));
    const stop = field.observe(listener, { immediate: true });
    field.value = 'b';
    field.value = 'b';
    stop();
    field.reset('c');
    expect(seen).toEqual([
      ['a', false],
      ['b', true],
      ['c', false],
    ]);
    expect(listener.mock.calls).toEqual([
      ['a', undefined],
      ['b', 'a'],
    ]);
  });

  it('checks its rules, under its name', () => {
    const short = attr.string().require((text) => text.length < 3, 'is too long');
    const field = createField(short, { name: 'code' });
    expect(field.validate()).toBe(false);
    expect(field.errors).toEqual([{ field: 'code', path: ['code'], message: 'is required' }]);
    field.value = 'long';
    expect(field.validity).toBe('unknown');
    field.validate();
    expect(field.errors[0].message).toBe('is too long');
    field.value = 'ok';
    expect([field.validate(), field.validity]).toEqual([true, 'valid']);
  });

  it('holds a list that is edited in place, apart from the one it was given', () => {
    const given = ['a'];
    const field = createField(attr.array(attr.string()), { value: given });
    const listener = vi.fn();
    field.observe(listener);
    field.value.push('b');
    given.push('x');
    expect(listener).toHaveBeenCalledExactlyOnceWith(['a', 'b'], ['a']);
    field.rollback();
    expect(field.value).toEqual(['a']);
  });

  it('holds the values of a one-way codec as they are', () => {
    const url = new URL('https://example.com');
    const field = createField(attr(codec({ decode: (text) => new URL(text) })), { value: url });
    expect(field.value).toBe(url);
  });

  it('tells when it was written and when it changed', () => {
    vi.useFakeTimers({ now: 1000, toFake: ['Date'] });
    onTestFinished(() => vi.useRealTimers());
    const field = createField(attr.string());
    expect(field.updatedAt).toBeUndefined();
    field.reset('a');
    vi.setSystemTime(2000);
    field.reset('a');
    expect([+field.changedAt, +field.updatedAt]).toEqual([1000, 2000]);
  });

  it('refuses what is not an attribute', () => {
    expect(() => createField('text')).toThrow(/createField\(\).*not an attribute/);
  });
});

describe('loading', () => {
  it('goes through loading to set or error', async () => {
    const field = createField(attr.string());
    const states = [];
    autorun(() => states.push(field.state));
    await expect(field.load(() => Promise.reject(new Error('offline')))).rejects.toThrow('offline');
    expect(field.error.message).toBe('offline');
    expect(await field.load(Promise.resolve('a'))).toBe('a');
    expect(states).toEqual(['unset', 'loading', 'error', 'loading', 'set']);
    expect(field.isDirty).toBe(false);
  });

  it('lets the last load or reset win, and keeps an edit on top', async () => {
    const field = createField(attr.string());
    const [slow, slower] = [deferred(), deferred()];
    const first = field.load(slow.promise);
    field.value = 'mine';
    await field.load(async () => 'new');
    slow.resolve('old');
    expect(await first).toBe('mine');
    field.rollback();
    expect(field.value).toBe('new');
    const last = field.load(slower.promise);
    field.reset('reset');
    slower.resolve('late');
    expect(await last).toBe('reset');
  });
});

describe('an object of fields', () => {
  class Signup {
    name = createField(attr.string());
    born = createField(attr.date().nullable().default(null));
    address = { city: createField(attr.string().default('London')), owner: this };
    attempts = 0;
  }

  it('converts to plain data and back, in one transaction', () => {
    const form = new Signup();
    const seen = [];
    autorun(() => seen.push(toData(form)));
    form.name.value = 'Edited';
    fromData(form, { name: 'Ada', born: new Date(0), attempts: 5 });
    expect(seen).toHaveLength(3);
    expect(seen[2]).toEqual({ name: 'Ada', born: new Date(0), address: { city: 'London' } });
    expect([form.name.isDirty, form.attempts]).toEqual([false, 0]);
  });

  it('survives JSON when encoded', () => {
    const cents = attr(codec({ decode: (text) => BigInt(text), encode: (value) => `${value}` }));
    const [a, b] = [{ price: createField(cents, { value: 5n }) }, { price: createField(cents) }];
    fromData(b, JSON.parse(JSON.stringify(toData(a, { encoded: true }))), { encoded: true });
    expect(b.price.value).toBe(5n);
  });

  it('names bad data, and changes nothing', () => {
    const form = new Signup();
    const data = { name: 'Ada', born: 'soon', address: 5 };
    expect(() => fromData(form, data, { encoded: true })).toThrow(/^born must.*; address must/);
    expect(form.name.state).toBe('unset');
    form.born.value = 'soon';
    expect(() => toData(form, { encoded: true })).toThrow(/^born must be a date/);
  });

  it('may hold the fields of a record', () => {
    const person = new Collection().add('people', { name: 'Ada' });
    const form = { name: person.$.field('name') };
    fromData(form, { name: 'Mary' });
    expect([person.name, toData(form)]).toEqual(['Mary', { name: 'Mary' }]);
  });
});

describe('bind', () => {
  const kinds = {
    standalone: (value) => createField(attr.json(), { value }),
    record(value) {
      const store = new Collection({ resources: [resource('notes', { value: attr.json() })] });
      const note = store.sync({ data: { type: 'notes', id: '1', attributes: { value } } });
      return note.$.field('value');
    },
  };
  const pairs = Object.keys(kinds).flatMap((a) => Object.keys(kinds).map((b) => [a, b]));

  it.each(pairs)('links a %s field to a %s one', (a, b) => {
    const [source, target] = [kinds[a](['a']), kinds[b](['z'])];
    const stop = bind(source, target);
    expect(target.value).toEqual(['a']);
    source.value.push('b');
    target.value.push('c');
    expect([source.value.join(), target.value.join()]).toEqual(['a,b', 'a,b,c']);
    stop();

    const stopBoth = bind(source, target, { twoWay: true });
    target.value.push('d');
    expect(source.value).toEqual(['a', 'b', 'd']);
    stopBoth();
    source.value = 1;
    expect(target.value).toEqual(['a', 'b', 'd']);
  });

  it('does not send back a value that the other side cast', () => {
    const [text, number] = [createField(attr.string()), createField(attr.number())];
    bind(text, number, { twoWay: true });
    text.value = '1.50';
    expect([text.value, number.value]).toEqual(['1.50', 1.5]);
    number.value = 2;
    expect(text.value).toBe('2');
  });

  it('settles in a ring, and lets the source win a tie', () => {
    const [a, b, c] = [1, 2, 3].map(kinds.standalone);
    bind(a, b, { twoWay: true });
    bind(b, c);
    bind(c, a);
    c.value = 7;
    expect([a.value, b.value]).toEqual([7, 7]);
    runInAction(() => {
      a.value = 8;
      b.value = 9;
    });
    expect([a.value, b.value, c.value]).toEqual([8, 8, 8]);
  });

  it('leaves a record clean when the server changes it', () => {
    const store = new Collection();
    const send = (title) => store.sync({ data: { type: 'notes', id: '1', attributes: { title } } });
    const [note, input] = [send('a'), createField(attr.string())];
    bind(note.$.field('title'), input, { twoWay: true });
    send('b');
    expect([input.value, note.$.isDirty]).toEqual(['b', false]);
  });

  it('links relationships', () => {
    const store = new Collection();
    const [x, y] = [store.add('tags'), store.add('tags')];
    const [a, b] = [store.add('notes', { tags: [x] }), store.add('notes', { tags: [y] })];
    bind(a.$.relationship('tags'), b.$.relationship('tags'), { twoWay: true });
    b.tags.push(y);
    expect(a.tags.map((tag) => tag.$.lid)).toEqual([x.$.lid, y.$.lid]);
  });

  it('refuses what is not a field', () => {
    expect(() => bind('a', createField(attr.string()))).toThrow(/takes two fields/);
  });
});
