import { codec } from 'jsonapi-live/schema';
import { afterEach, describe, expect, it, vi } from 'vitest';

const accepted = {
  string: [
    ['', ''],
    [42, '42'],
    [true, 'true'],
  ],
  number: [
    [1.5, 1.5],
    ['42', 42],
    [' -.5 ', -0.5],
    ['1e3', 1000],
    ['19.90', 19.9],
  ],
  integer: [
    ['42', 42],
    ['42.0', 42],
    [-1, -1],
  ],
  boolean: [
    ['true', true],
    ['FALSE', false],
    [1, true],
    ['0', false],
    ['on', true],
  ],
};
const refused = {
  string: [null, {}, [], Number.NaN],
  number: [
    '',
    ' ',
    '1,5',
    '1,000',
    '0x10',
    '1 000',
    '1e999',
    '9007199254740993',
    true,
    [1],
    Number.NaN,
  ],
  integer: [1.5, '1.5', 2 ** 53],
  boolean: ['', 2, 'maybe', [1]],
  date: [
    '03/02/2001',
    '2001-02-30',
    '2001-13-01',
    '2001-02-03T25:00',
    '2001',
    981173106,
    new Date(''),
  ],
  dateOnly: ['03/02/2001', '2001-02-29', '20010203', new Date(0)],
};

it.each(Object.entries(accepted))('%s reads what servers and forms give', (kind, pairs) => {
  for (const [wire, value] of pairs) expect(codec[kind]().decode(wire)).toBe(value);
});

it.each(Object.entries(refused))('%s refuses what is wrong or ambiguous', (kind, inputs) => {
  expect(inputs.filter((input) => codec[kind]().tryDecode(input).ok)).toEqual([]);
});

it('names the value that it refuses', () => {
  expect(() => codec.number().decode('1,5')).toThrow(/no commas, not "1,5"/);
  expect(() => codec.date().decode('03/02/2001')).toThrow(/not "03\/02\/2001"/);
  expect(codec.number().tryDecode('x'.repeat(1e6)).issues[0].message.length).toBeLessThan(80);
});

describe.each([
  ['Pacific/Kiritimati', -840],
  ['Pacific/Pago_Pago', 660],
  ['Asia/Kathmandu', -345],
])('in %s', (zone, offset) => {
  afterEach(() => vi.unstubAllEnvs());
  const enterZone = () => {
    vi.stubEnv('TZ', zone);
    expect(new Date('2001-02-03').getTimezoneOffset()).toBe(offset);
  };

  it('a day stays as it was written', () => {
    enterZone();
    const day = codec.dateOnly();
    for (const wire of ['2001-02-03', '2001-02-03T00:00:00Z', '2001-02-03T23:59:59-11:00']) {
      expect(day.encode(day.decode(wire))).toBe('2001-02-03');
    }
  });

  it('a date is the same instant', () => {
    enterZone();
    const date = codec.date();
    const instants = {
      '2001-02-03': '2001-02-03T00:00:00.000Z',
      '2001-02-03T04:05': '2001-02-03T04:05:00.000Z',
      '2001-02-03 04:05:06 UTC': '2001-02-03T04:05:06.000Z',
      '2001-02-03 04:05:06.123456+01': '2001-02-03T03:05:06.123Z',
      '2001-02-03t04:05:06.5-0330': '2001-02-03T07:35:06.500Z',
      '0099-02-03T04:05:06Z': '0099-02-03T04:05:06.000Z',
    };
    for (const [wire, iso] of Object.entries(instants)) {
      expect(date.encode(date.decode(wire))).toBe(iso);
    }
  });
});
