import { attr, type Codec, codec, hasMany, hasOne, resource } from 'jsonapi-live/schema';
import * as v from 'valibot';
import { expectTypeOf, it } from 'vitest';
import { z } from 'zod';
import type { AttributesOf, ValueOf } from './index';

declare function read<Field>(field: Field): ValueOf<Field>;

it('infers codecs, and which ways they go', () => {
  const length = codec({ decode: (text: string) => text.length });
  const url = codec({ decode: (text: string) => new URL(text), encode: (value) => value.href });
  expectTypeOf(url).toEqualTypeOf<Codec<string, URL>>();
  expectTypeOf(url.flip().decode).returns.toEqualTypeOf<string>();
  expectTypeOf(url.array().nullable().decode).returns.toEqualTypeOf<URL[] | null>();
  expectTypeOf(codec.string().pipe(url).encode).parameter(0).toEqualTypeOf<URL>();
  expectTypeOf(codec.lookup({ d: 'draft' })).toEqualTypeOf<Codec<'d', 'draft'>>();
  expectTypeOf(
    codec.lookup([
      [1, 'low'],
      [2, 'high'],
    ]),
  ).toEqualTypeOf<Codec<1 | 2, 'low' | 'high'>>();
  codec.enum(['a', 'b']).pipe(length);
  codec.lookup({ d: 'draft' }).pipe(length);
  // @ts-expect-error one step is one-way
  codec.string().pipe(length).encode;
  // @ts-expect-error a URL is not text
  url.pipe(length);
});

it('infers Standard Schemas, and asks for encode where one transforms', () => {
  expectTypeOf(read(attr(z.email().nullable()))).toEqualTypeOf<string | null>();
  expectTypeOf(read(attr(v.array(v.number())))).toEqualTypeOf<number[]>();
  const words = z.string().transform((text) => text.split(' '));
  expectTypeOf(read(attr(words, { encode: (list) => list.join(' ') }))).toEqualTypeOf<string[]>();
  // @ts-expect-error
  attr(words);
});

it('applies modifiers at any depth', () => {
  const things = resource('things', {
    isOpen: attr.boolean().local(),
    isShown: attr.boolean().local().default(true),
    shape: attr.json<{ sides: number }>(),
    rows: attr.array(attr.object({ a: attr.date().optional(), b: attr.number().readOnly() })),
    owner: hasOne('people'),
  });
  expectTypeOf<AttributesOf<[typeof things], 'things'>>().toEqualTypeOf<{
    isOpen: boolean | undefined;
    isShown: boolean;
    shape: { sides: number };
    rows: { a?: Date | undefined; readonly b: number }[];
  }>();
});

it('checks defaults, rules and options', () => {
  const fields = { title: attr.string().nullable(), company: hasOne('companies'), tags: hasMany() };
  fields.title.require((title) => title.length > 0);
  resource('a', fields, { parent: 'company', version: 'title' })
    .extend((self) => ({ rename: (title: string) => Object.assign(self, { title }).save() }))
    .require((self) => self.company?.name !== self.title, 'is taken', { field: 'title' });
  // @ts-expect-error
  attr.integer().default('0');
  // @ts-expect-error this rule is given null
  fields.title.require((title) => title.length > 0, 'is empty', { nulls: true });
  // @ts-expect-error not a to-one
  resource('a', fields, { parent: 'tags' });
  // @ts-expect-error
  resource('a', fields).require((self) => self.titel === '');
  // @ts-expect-error
  hasOne(['a', 'b'], { inverse: { c: 'x' } });
});
