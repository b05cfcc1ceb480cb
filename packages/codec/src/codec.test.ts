import { ConversionError, codec } from 'jsonapi-live/schema';
import { describe, expect, it } from 'vitest';
import { z } from 'zod';

const euros = codec({
  decode: (cents, fail) => (Number.isInteger(cents) ? cents / 100 : fail('must be whole cents')),
  encode: (amount) => Math.round(amount * 100),
});
const shout = codec({ decode: (text) => text.toUpperCase() });

describe('a codec', () => {
  it('converts both ways, and flipped', () => {
    expect([150].map(euros.decode)).toEqual([1.5]);
    expect(euros.encode(1.5)).toBe(150);
    expect(euros.flip().decode(1.5)).toBe(150);
    expect(euros.flip().encode(150)).toBe(1.5);
  });

  it('fails as a value or as a throw', () => {
    const issues = [{ path: [], message: 'must be whole cents' }];
    expect(euros.tryDecode(0.5)).toEqual({ ok: false, issues });
    expect(() => euros.decode(0.5)).toThrow(ConversionError);
    expect(() => euros.decode(0.5)).toThrow(
      expect.objectContaining({
        code: 'conversion',
        issues,
        message: 'The value must be whole cents',
      }),
    );
    expect(shout.tryDecode(1).issues[0].message).toMatch(/toUpperCase/);
  });

  it('keeps the paths of a codec that it calls', () => {
    const list = codec({ decode: (text) => codec.integer().array().decode(text.split(' ')) });
    expect(list.tryDecode('1 x').issues).toMatchObject([{ path: [1] }]);
  });

  it('pipes, and is two-way only if every step is', () => {
    const price = codec.integer().pipe(euros);
    expect(price.decode('150')).toBe(1.5);
    expect(price.encode(1.5)).toBe(150);
    expect(price.tryDecode('x').ok).toBe(false);
    expect(codec.string().pipe(shout).decode(true)).toBe('TRUE');
    expect(codec.string().pipe(shout)).not.toHaveProperty('encode');
    expect(shout.pipe(codec.string())).not.toHaveProperty('encode');
  });

  it('combines two one-way codecs', () => {
    const both = codec({ decode: shout, encode: codec({ decode: (text) => text.toLowerCase() }) });
    expect([both.decode('a'), both.encode('A')]).toEqual(['A', 'a']);
  });

  it('lifts over null, with or without a default', () => {
    expect([null, undefined, 100].map(euros.nullable().decode)).toEqual([null, null, 1]);
    expect(euros.nullable().encode(null)).toBeNull();
    expect([null, undefined, 100].map(euros.withDefault(0).decode)).toEqual([0, 0, 1]);
    expect(euros.withDefault(0).encode(0)).toBe(0);
  });

  it('lifts over lists, and reports each bad item', () => {
    expect(euros.array().encode([1, 2])).toEqual([100, 200]);
    const { issues } = euros
      .array()
      .array()
      .tryDecode([[1], [0.5, 1, 0.5]]);
    expect(issues.map(({ path }) => path.join())).toEqual(['1,0', '1,2']);
    expect(euros.array().tryDecode('1').issues[0].message).toBe('must be a list, not "1"');
  });

  it('looks values up in a table', () => {
    const state = codec.lookup({ d: 'draft', p: 'published', live: 'published', 1: 'old' });
    expect(['d', 'live', 1].map(state.decode)).toEqual(['draft', 'published', 'old']);
    expect(state.encode('published')).toBe('p');
    expect(state.tryDecode('constructor').issues[0].message).toMatch(/one of .*not "constructor"/);
    const level = codec.lookup(new Map().set(1, 'low').set(null, 'none'));
    expect([level.decode('1'), level.decode(null), level.encode('low')]).toEqual([
      'low',
      'none',
      1,
    ]);
  });

  it('runs a Standard Schema', () => {
    const length = codec.standard(z.string().transform((text) => text.length));
    expect(length.decode('abc')).toBe(3);
    expect(length.tryDecode(3).ok).toBe(false);
  });

  it('refuses a definition with no conversion', () => {
    expect(() => codec({})).toThrow(/needs a function or a codec as "decode"/);
  });
});
