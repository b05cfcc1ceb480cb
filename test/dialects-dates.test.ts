import { attr, codec, resource } from 'jsonapi-live';
import { drupal, elide, graphiti, laravel } from 'jsonapi-live/dialects';
import { describe, expect, it } from 'vitest';
import { row } from './support/blog-store';
import { answeringStore } from './support/dialects';

const date = new Date('2021-02-03T04:05:06.700Z');
const millis = codec({ decode: (wire) => new Date(wire), encode: (value) => +value });
const resources = [
  resource('events', {
    at: attr.date().optional(),
    note: attr.string().optional(),
    own: attr(millis).optional(),
    spans: attr.array(attr.object({ from: attr.date() })).optional(),
  }),
];

function open(dialect, options = {}, attributes = {}) {
  const { store, seen } = answeringStore(dialect, () => {}, options);
  const event = store.sync({ data: row('events', 1, attributes) });
  return {
    event,
    async save(values) {
      await Object.assign(event, values).save();
      return seen.at(-1).body.data.attributes;
    },
    valuesOf: (filter) =>
      [...new URL(store.query('events').where(filter).url).searchParams]
        .filter(([name]) => !/path|operator|memberOf|group/.test(name))
        .map(([, value]) => value),
  };
}

describe.each([
  ['a schema', { resources }],
  ['no schema', {}],
])('with %s', (_, options) => {
  it('a dialect writes the dates in a resource, at any depth, and no text', async () => {
    const { save, event } = open(drupal(), options);
    const [at, note] = ['2021-02-03T04:05:06+00:00', date.toJSON()];
    expect(await save({ at: date, spans: [{ from: date }], note })).toEqual({
      at,
      spans: [{ from: at }],
      note,
    });
    expect(event.$.isDirty).toBe(false);
  });

  it("rounds a bound to Drupal's seconds so that it selects the same rows", () => {
    const { valuesOf } = open(drupal(), options);
    const seconds = (condition) => valuesOf({ at: condition }).map((text) => text.slice(17));
    expect(['gt', 'gte', 'lt', 'lte'].flatMap((op) => seconds({ [op]: date }))).toEqual(
      '06 07 07 06'.split(' '),
    );
    expect(seconds({ between: [date, date] })).toEqual(['07', '06']);
    expect(seconds({ notBetween: [date, date] })).toEqual(['07', '06']);
    expect(valuesOf({ at: new Date('2021-02-03T04:05:06Z') })).toEqual(['2021-02-03T04:05:06']);
    expect(valuesOf({ created: { gte: date } })).toEqual(['1612325107']);
  });

  it("filters as Laravel's database writes dates, and saves in ISO form", async () => {
    const { valuesOf, save } = open(laravel(), options);
    expect(valuesOf({ at: new Date('2021-02-03') })).toEqual(['2021-02-03 00:00:00']);
    expect(valuesOf({ at: date })).toEqual(['2021-02-03 04:05:06.700']);
    expect(await save({ at: date })).toEqual({ at: date.toJSON() });
  });

  it("keeps Graphiti's eq and lte from reaching into the next second", async () => {
    const times = ['06', '07'].map((second) => `2021-02-03T04:05:${second}+00:00`);
    const tests = {
      eq: (time, value) => time >= value && time < value + 1000,
      lte: (time, value) => time < value + 1000,
      gte: (time, value) => time >= value,
      lt: (time, value) => time < value,
    };
    const answer = ({ search }) => ({
      data: times
        .map((at, id) => row('events', id, { at }))
        .filter(({ attributes }) =>
          [...search].every(([name, value]) =>
            tests[name.match(/(\w+)]$/)[1]](Date.parse(attributes.at), Date.parse(value)),
          ),
        ),
    });
    const { store } = answeringStore(graphiti(), answer, options);
    const found = async (at) =>
      (await store.query('events').where({ at }).all()).map(({ id }) => id);
    expect(await found({ lte: date })).toEqual(['0']);
    expect(await found({ between: [new Date(0), date] })).toEqual(['0']);
    expect(await found({ gte: date })).toEqual(['1']);
    expect(await found(date)).toEqual([]);
    expect(await found(new Date(times[1]))).toEqual(['1']);
  });

  it('saves the fraction to Graphiti, and compares text that looks like a time as text', async () => {
    const { valuesOf, save } = open(graphiti(), options, { note: date.toJSON() });
    expect(valuesOf({ note: date.toJSON() })).toEqual([date.toJSON()]);
    expect(await save({ at: date })).toEqual({ at: date.toJSON() });
  });

  it('writes minutes to an Elide field that is shown in minutes, save after save', async () => {
    const { valuesOf, save } = open(elide(), options, { at: '2020-01-01T00:00Z' });
    expect(await save({ at: date })).toEqual({ at: '2021-02-03T04:05Z' });
    expect(await save({ at: new Date(+date + 60_000) })).toEqual({ at: '2021-02-03T04:06Z' });
    expect(valuesOf({ at: { gte: date } })).toEqual(["at=ge='2021-02-03T04:06Z'"]);
  });

  it('loses no seconds in any other Elide field', async () => {
    const { save } = open(elide(), options);
    expect(await save({ at: new Date('2021-02-03T04:05Z') })).toEqual({ at: '2021-02-03T04:05Z' });
    expect(await save({ at: date })).toEqual({ at: date.toJSON() });
  });
});

it("leaves a codec's own form alone", async () => {
  const { save, valuesOf } = open({ date: () => 'written' }, { resources });
  expect(await save({ own: date, at: date })).toEqual({ own: +date, at: 'written' });
  expect(valuesOf({ at: date.toJSON(), own: date })).toEqual(['written', `${+date}`]);
});
