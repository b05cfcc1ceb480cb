import { attr, Collection, codec, hasOne, ResponseError, resource } from 'jsonapi-live';
import { bind, createField, lens, mapper, syncRows } from 'jsonapi-live/mapping';
import { createApi, parseRequest } from 'jsonapi-live/server';
import { observable, runInAction } from 'mobx';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';

const boom = () => {
  throw new Error('boom');
};
const cycle = () => {
  const value = {};
  return Object.assign(value, { value });
};

// MobX logs what a reaction throws.
beforeEach(() => void vi.spyOn(console, 'error').mockImplementation(() => {}));
afterEach(() => vi.restoreAllMocks());

describe('a mapper', () => {
  const both = mapper((from) => ({ a: from.at('a'), b: from.at('b') }));
  const change = (source, values) => runInAction(() => Object.assign(source, values));
  /** A target with a field that stores a value, and then throws if `refuses` says so. */
  function fussy(refuses, key = 'a') {
    let held = 0;
    return Object.defineProperty({ a: 0, b: 0 }, key, {
      get: () => held,
      set(value) {
        held = value;
        if (refuses(value)) boom();
      },
    });
  }

  it('keeps following every field after its listener threw', () => {
    const [source, target, listener] = [observable({ a: 0, b: 0 }), {}, vi.fn(boom)];
    both.observe(source, target, listener);
    change(source, { a: 1, b: 1 });
    expect(listener).toHaveBeenCalledTimes(2);
    change(source, { b: 0 });
    expect(target).toEqual({ a: 1, b: 0 });
  });

  it('follows the other fields when the target refuses one', () => {
    const [source, target, onError] = [observable({ a: 0, b: 0 }), fussy(Boolean), vi.fn()];
    both.observe(source, target, undefined, { onError });
    change(source, { a: 1, b: 1 });
    expect({ ...target }).toEqual({ a: 0, b: 1 });
    expect(onError.mock.calls).toMatchObject([[{ issues: [{ path: ['a'] }] }]]);
  });

  it('takes an update back though a setter throws for the old value too', () => {
    const target = fussy(() => true, 'b');
    expect(both.tryUpdate({ a: 1, b: 1 }, target).ok).toBe(false);
    expect({ ...target }).toEqual({ a: 0, b: 0 });
  });
});

it('reports a getter that throws, and a bad length, as issues of a lens', () => {
  const source = Object.defineProperty({}, 'a', { get: boom, enumerable: true });
  for (const path of ['a', 'a.b', 'c']) expect(lens(path).trySet(source, 1).ok).toBe(false);
  expect(lens('length').trySet(['a'], 'long').ok).toBe(false);
  expect(lens('a').trySet({ a: cycle() }, cycle()).ok).toBe(true);
});

it('carries an edit back after the target of a binding refused a value', () => {
  const [source, held] = [createField(attr.number(), { value: 0 }), observable.box(0)];
  const target = {
    get value() {
      return held.get();
    },
    set value(value) {
      if (value === 1) boom();
      runInAction(() => held.set(value));
    },
    validate: () => true,
  };
  bind(source, target, { twoWay: true });
  source.value = 1;
  target.value = 2;
  expect([source.value, target.value]).toEqual([2, 2]);
});

it('takes any thrown value for an issue of a codec', () => {
  const throwing = (value) =>
    codec({
      decode() {
        throw value;
      },
    }).tryDecode(1);
  expect(throwing({ message: 'is odd' }).issues[0].message).toBe('is odd');
  for (const value of [Object.create(null), null, Symbol()]) expect(throwing(value).ok).toBe(false);
});

it('takes a nested default that throws for a bad value', () => {
  const size = attr.object({ width: attr.number().default(boom) });
  const store = new Collection({ resources: [resource('boxes', { size })], onWarning() {} });
  const box = store.sync({ data: { type: 'boxes', id: '1', attributes: { size: {} } } });
  expect([box.size, box.$.field('size').state]).toEqual([undefined, 'error']);
});

describe('syncRows', () => {
  it.each([
    ['prepare', { prepare: (row) => (row.id === 2 ? boom() : row) }],
    ['a mapper', { mapping: mapper(() => ({ id: ({ id }) => (id === 2 ? boom() : id) })) }],
    ['a type', { related: { next: { type: boom } } }],
  ])('changes nothing when %s throws', (_, options) => {
    const store = new Collection({ resources: [resource('rows', { next: hasOne() })] });
    const rows = [{ id: 1 }, { id: 2, next: { id: 3 } }];
    expect(() => syncRows(store, 'rows', rows, options)).toThrow('boom');
    expect(store.findAll('rows')).toEqual([]);
  });

  it('keeps only the record for which the filter of prune throws', () => {
    const rows = resource('rows', {}).extend((self) => ({
      get isOld() {
        return self.id !== '1' || boom();
      },
    }));
    const onWarning = vi.fn();
    const store = new Collection({ resources: [rows], onWarning });
    syncRows(store, 'rows', [{ id: 1 }, { id: 2 }]);
    syncRows(store, 'rows', [{ id: 3 }], { prune: { isOld: true } });
    expect(store.findAll('rows').map(({ id }) => id)).toEqual(['1', '3']);
    expect(onWarning).toHaveBeenCalled();
  });
});

it("never sends a client the ResponseError of a server's own default", async () => {
  const error = new ResponseError('GET upstream failed', { status: 401 });
  const name = attr.string().default(() => {
    throw error;
  });
  const request = new Request('https://api.example.com/tags', {
    method: 'POST',
    body: '{"data":{"type":"tags"}}',
    headers: { 'content-type': 'application/vnd.api+json' },
  });
  const api = createApi({ resources: [resource('tags', { name })] });
  await expect(parseRequest(api, request)).rejects.toBe(error);
});
