import type { Json } from '@jsonapi-live/document';
import type { AttributeModel } from '@jsonapi-live/schema';
import type * as FastCheck from 'fast-check';

/** The `fast-check` module. It is passed in, so that only those who use it need to install it. */
export type Fc = Pick<
  typeof FastCheck,
  | 'array'
  | 'boolean'
  | 'constant'
  | 'constantFrom'
  | 'date'
  | 'double'
  | 'integer'
  | 'jsonValue'
  | 'nat'
  | 'oneof'
  | 'option'
  | 'sample'
  | 'string'
  | 'subarray'
  | 'tuple'
  | 'uniqueArray'
>;

export type Arbitrary<T> = FastCheck.Arbitrary<T>;

/** An object with a value from each arbitrary, under any name. `undefined` is left out. */
export function objectOf<T>(
  fc: Fc,
  members: readonly (readonly [string, Arbitrary<T>])[],
): Arbitrary<Record<string, T>> {
  return fc.tuple(...members.map(([, arbitrary]) => arbitrary)).map((values) => {
    const entries = members.map(([name], index) => [name, values[index]]);
    return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
  });
}

export function text(fc: Fc): Arbitrary<string> {
  return fc.oneof(fc.string(), fc.string({ unit: 'grapheme' }));
}

/** JSON that survives being written and read, which `-0` does not. */
export function json(fc: Fc): Arbitrary<Json> {
  return fc.jsonValue({ maxDepth: 2 }).map((value) => JSON.parse(JSON.stringify(value)));
}

/** Decoded values that an attribute and its rules accept, or `undefined` if none was found. */
export function valuesOf(fc: Fc, attribute: AttributeModel): Arbitrary<unknown> | undefined {
  const choices = [ofKind(fc, attribute) ?? []].flat();
  const empty = attribute.decode(null);
  if (empty.ok) choices.push(fc.constant(empty.value));
  const isValid = (value: unknown) => !attribute.check(value).length;
  // A filter that nothing passes would run for ever.
  const viable = choices.filter((choice) =>
    fc.sample(choice, { numRuns: 200, seed: 1 }).some(isValid),
  );
  if (!viable.length) return;
  return fc
    .oneof(...viable.map((arbitrary, index) => ({ arbitrary, weight: index ? 1 : 4 })))
    .filter(isValid);
}

function ofKind(fc: Fc, attribute: AttributeModel): Arbitrary<unknown> | undefined {
  const { kind, values, item, members } = attribute.shape;
  if (values) return fc.constantFrom(...values);
  if (item) {
    const items = valuesOf(fc, item)?.filter((value) => value !== undefined);
    return items ? fc.array(items, { maxLength: 4 }) : fc.constant(undefined).map(() => []);
  }
  if (members) {
    const sent = [...members.values()].filter(({ local }) => !local);
    return objectOf(
      fc,
      sent.map((member) => [member.name, valuesOf(fc, member) ?? fc.constant(undefined)]),
    ).map(attribute.cast);
  }
  const date = fc.date({
    min: new Date('1000-01-01'),
    max: new Date('9999-12-31'),
    noInvalidDate: true,
  });
  // Rules mostly ask for small numbers, which a draw from the whole range would seldom meet.
  const integer = fc.oneof(
    fc.integer({ min: -1, max: 10 }),
    fc.integer({ min: 0, max: 3000 }),
    fc.integer(),
  );
  switch (kind) {
    case 'string':
      return text(fc);
    case 'integer':
      return integer;
    case 'number':
      return fc.oneof(
        integer,
        fc.double({ noNaN: true, noDefaultInfinity: true }).map((n) => n + 0),
      );
    case 'boolean':
      return fc.boolean();
    case 'date':
      return date;
    case 'dateOnly':
      return date.map((day) => day.toISOString().slice(0, 10));
    case 'json':
      return json(fc);
    default:
      // Nothing is known of a codec but what it accepts.
      return fc.oneof(text(fc), integer, json(fc)).map((wire) => {
        const result = attribute.decode(wire);
        return result.ok ? result.value : undefined;
      });
  }
}
