import { codec } from '@jsonapi-live/codec';
import * as v from 'valibot';
import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { attr, createRegistry, resource } from './index';

const modelOf = (field) =>
  createRegistry([resource('things', { field })], 'snake')
    .model('things')
    .fields.get('field');
const faults = (issues) => issues.map(({ path, message }) => `${path.join('.')} ${message}`.trim());

describe('a scalar', () => {
  it('casts form input, and leaves the rest to the check', () => {
    const { cast, check } = modelOf(attr.integer());
    expect(['42', '1,5', '', null].map(cast)).toEqual([42, '1,5', '', null]);
    expect(faults(check('x'))).toEqual(['must be a number, not "x"']);
    expect(modelOf(attr.enum([1, 2])).cast('2')).toBe(2);
    const date = new Date();
    expect(modelOf(attr.date()).cast(date)).toBe(date);
  });

  it('is empty only where it may be', () => {
    expect(faults(modelOf(attr.string()).decode(null).issues)).toEqual(['must not be null']);
    expect(faults([null, undefined].flatMap(modelOf(attr.string()).check))).toEqual([
      'is required',
      'is required',
    ]);
    expect(modelOf(attr.string().nullable()).decode(null)).toEqual({ ok: true, value: null });
    expect(modelOf(attr.string().optional()).decode(null)).toEqual({ ok: true, value: undefined });
    for (const modifier of ['optional', 'readOnly', 'local']) {
      expect(modelOf(attr.string()[modifier]()).check(undefined)).toEqual([]);
    }
  });

  it('takes an emptied input as no value, unless it is text', () => {
    expect(modelOf(attr.date().nullable()).cast('')).toBeNull();
    expect(modelOf(attr.number().optional()).cast('')).toBeUndefined();
    expect(modelOf(attr.string().nullable()).cast('')).toBe('');
  });

  it('leaves the definition that a modifier was called on alone', () => {
    const text = attr.string();
    text.nullable().require(() => false);
    expect(modelOf(text)).toMatchObject({ nullable: false });
    expect(modelOf(text).check('a')).toEqual([]);
  });
});

it('makes each default afresh', () => {
  const list = modelOf(attr.json().default({ items: [] }));
  list.initial().items.push(1);
  expect(list.initial()).toEqual({ items: [] });
  let count = 0;
  const counted = modelOf(attr.integer().default(() => ++count));
  expect([counted.initial(), counted.initial()]).toEqual([1, 2]);
  expect(modelOf(attr.string()).initial()).toBeUndefined();
});

describe('rules', () => {
  const title = attr
    .string()
    .nullable()
    .require((text) => text.length < 3, 'is too long')
    .require(
      (text) => /^[A-Z]/.test(text),
      (text) => `starts with ${text[0]}`,
    );

  it('all report, once the kind is right', () => {
    expect(faults(modelOf(title).check('abc'))).toEqual(['is too long', 'starts with a']);
    expect(faults(modelOf(title).check({}))).toEqual(['must be text, not an object']);
  });

  it('pass null unless they ask for it', () => {
    expect(modelOf(title).check(null)).toEqual([]);
    const strict = title.optional().require((text) => text !== null, 'is empty', { nulls: true });
    expect(faults([null, undefined].flatMap(modelOf(strict).check))).toEqual([
      'is empty',
      'is empty',
    ]);
  });

  it('fail when they throw or are asynchronous', () => {
    expect(modelOf(attr.string().require(JSON.parse)).check('{')).toHaveLength(1);
    const late = attr.string().require(async () => true);
    expect(faults(modelOf(late).check('a'))[0]).toMatch(/asynchronous/);
  });
});

describe('nested values', () => {
  const visit = attr.object({
    seenAt: attr.date(),
    note: attr
      .string()
      .key('Remark')
      .optional()
      .require((text) => text !== '', 'is empty'),
    pageCount: attr.integer().default(1),
    score: attr.number().readOnly(),
    isOpen: attr.boolean().local(),
    rawData: attr.json().optional(),
  });
  const visits = modelOf(attr.array(visit));
  const seenAt = new Date(0);
  const iso = seenAt.toISOString();

  it('have key case and modifiers, and keep unknown members', () => {
    const sent = { seen_at: iso, Remark: 'a', raw_data: { a_b: 1 }, line_2: { c_d: 1 } };
    const { value } = visits.decode([Object.freeze({ ...sent, score: '2' })]);
    expect(value).toEqual([
      { seenAt, note: 'a', pageCount: 1, score: 2, rawData: { a_b: 1 }, line2: { c_d: 1 } },
    ]);
    expect(value[0].rawData).toBe(sent.raw_data);
    expect(visits.cast(value)).toBe(value);
    const edited = [{ ...value[0], isOpen: true }];
    expect(visits.encode(edited).value).toEqual([{ ...sent, page_count: 1 }]);
    expect(visits.present(edited).value).toEqual([{ ...sent, page_count: 1, score: 2 }]);
  });

  it('are cast without changing the argument', () => {
    const input = Object.freeze([Object.freeze({ seenAt: iso })]);
    expect(visits.cast(input)).toEqual([{ seenAt, pageCount: 1 }]);
    expect(visits.cast('text')).toBe('text');
  });

  it('report faults by path of names', () => {
    expect(faults(visits.check([{ seenAt }, { note: '' }]))).toEqual([
      '1.seenAt is required',
      '1.note is empty',
    ]);
    expect(visits.decode([{ seen_at: 'soon' }]).issues).toMatchObject([{ path: [0, 'seenAt'] }]);
    expect(visits.namePath(['0', 'raw_data', 'a_b'])).toEqual([0, 'rawData', 'a_b']);
    expect(visits.namePath(['Remark'])).toEqual(['note']);
  });

  it('keep their reference when nothing needs converting', () => {
    const model = modelOf(attr.object({ tags: attr.array(attr.string()), at: attr.json() }));
    const wire = { tags: ['a'], at: { b_c: null }, other: 1 };
    expect(model.decode(wire).value).toBe(wire);
    expect(model.cast(wire)).toBe(wire);
  });

  it('treat __proto__ as data', () => {
    const model = modelOf(attr.object({ ['__proto__']: attr.object({ n: attr.number() }) }));
    const { value } = model.decode(JSON.parse('{"__proto__":{"n":"1"}}'));
    expect(JSON.stringify(model.encode(value).value)).toBe('{"__proto__":{"n":1}}');
    expect(Object.getPrototypeOf(value)).toBe(Object.prototype);
    expect(faults(model.check({}))).toEqual(['__proto__ is required']);
  });

  it('read an empty list as an empty object', () => {
    expect(modelOf(attr.object({})).decode([]).value).toEqual({});
  });

  it('refuse JSON that cannot be sent', () => {
    const cycle = {};
    cycle.self = cycle;
    expect([cycle, 1n, () => {}].flatMap(modelOf(attr.json()).check)).toHaveLength(3);
  });
});

describe('a codec', () => {
  const euros = codec({ decode: (cents) => cents / 100, encode: (amount) => amount * 100 });

  it('never converts a decoded value again', () => {
    const model = modelOf(attr.array(attr(euros)));
    const { value } = model.decode([200]);
    expect(model.cast(value)).toBe(value);
    expect(model.encode(value).value).toEqual([200]);
  });

  it('is given null only if it was made for it', () => {
    expect(modelOf(attr(euros)).decode(null).ok).toBe(false);
    expect(modelOf(attr(euros).nullable()).decode(null).value).toBeNull();
    expect(modelOf(attr(euros.withDefault(0))).decode(null).value).toBe(0);
  });

  it('makes a read-only attribute if it is one-way', () => {
    expect(modelOf(attr(codec({ decode: String }))).readOnly).toBe(true);
  });
});

describe.each([
  {
    library: 'Zod',
    contact: z.object({ emails: z.array(z.email()) }),
    words: z
      .string()
      .min(1)
      .transform((text) => text.split(' ')),
    maybe: z.string().nullish(),
    late: z.string().refine(async () => true),
  },
  {
    library: 'Valibot',
    contact: v.object({ emails: v.array(v.pipe(v.string(), v.email())) }),
    words: v.pipe(
      v.string(),
      v.minLength(1),
      v.transform((text) => text.split(' ')),
    ),
    maybe: v.nullish(v.string()),
    late: v.pipeAsync(
      v.string(),
      v.checkAsync(async () => true),
    ),
  },
])('a schema from $library', ({ contact, words, maybe, late }) => {
  it('decodes and checks, with paths', () => {
    const model = modelOf(attr(contact));
    const wire = { emails: ['a@example.com'] };
    expect(model.decode(wire).value).toBe(wire);
    expect(model.decode({ emails: ['a'] }).issues).toMatchObject([{ path: ['emails', 0] }]);
    expect(model.check({ emails: ['a'] })).toMatchObject([{ path: ['emails', 0] }]);
    expect(faults(model.check(undefined))).toEqual(['is required']);
  });

  it('goes back through encode if it transforms', () => {
    const model = modelOf(attr(words, { encode: (list) => list.join(' ') }));
    expect(model.decode('a b').value).toEqual(['a', 'b']);
    expect(model.encode(['a', 'b']).value).toBe('a b');
    expect(model.check(['a'])).toEqual([]);
    expect(model.check([])).toHaveLength(1);
  });

  it('decides whether it may be empty', () => {
    const model = modelOf(attr(maybe));
    expect(model).toMatchObject({ nullable: true, optional: true });
    expect([null, undefined].flatMap(model.check)).toEqual([]);
    expect(model.decode(null).value).toBeNull();
  });

  it('is refused if it is asynchronous', () => {
    expect(faults(modelOf(attr(late)).decode('a').issues)[0]).toMatch(/asynchronous/);
  });
});
