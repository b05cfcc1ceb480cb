import { refuse } from '@jsonapi-live/document';
import { createDecoder, type Decoder } from './decoder';
import { mismatch, quote, succeed } from './failure';
import { type Codec, combine } from './two-way';

type Pairs<From, To> = readonly (readonly [From, To])[];

/** What an enum can hold. */
export type Literal = string | number | boolean;

/** A two-way table of `[wire, value]` pairs. Where several pairs match, the first wins. */
export function lookup<const Pair extends readonly [unknown, unknown]>(
  table: Iterable<Pair>,
): Codec<Pair[0], Pair[1]>;
/** A two-way table of values by wire text. Where several keys share a value, the first is sent. */
export function lookup<const Table extends Record<string, unknown>>(
  table: Table,
): Codec<`${keyof Table & (string | number)}`, Table[keyof Table]>;
export function lookup(table: object): unknown {
  const usage = 'codec.lookup() takes an object, or a list of [wire, value] pairs.';
  if (Object(table) !== table) refuse(usage);
  const pairs: Pairs<unknown, unknown> =
    Symbol.iterator in table ? [...(table as Iterable<[unknown, unknown]>)] : Object.entries(table);
  if (!pairs.every(Array.isArray)) refuse(usage);
  return combine(find(pairs), find(pairs.map(([wire, value]) => [value, wire])));
}

/** One of a fixed list of values. */
export function oneOf<const Value extends Literal>(values: readonly Value[]): Codec<Value, Value> {
  if (!Array.isArray(values as unknown)) refuse('codec.enum() takes a list of values.');
  return lookup(values.map((value) => [value, value] as const));
}

function find<From, To>(pairs: Pairs<From, To>): Decoder<From, To> {
  const lastFirst = [...pairs].reverse();
  const exact = new Map(lastFirst);
  // A form gives "2" for 2, and an object's keys are text even where the wire has numbers.
  const byText = new Map(lastFirst.map(([from, to]) => [textOf(from), to]));
  byText.delete(undefined);
  const listed = pairs.slice(0, 10).map(([from]) => quote(from));
  const expected = `one of ${listed.join(', ')}${pairs.length > 10 ? ', …' : ''}`;
  return createDecoder(
    (input) => {
      if (exact.has(input)) return succeed(exact.get(input) as To);
      const text = textOf(input);
      return byText.has(text) ? succeed(byText.get(text) as To) : mismatch(expected, input);
    },
    exact.has(null as From),
  );
}

function textOf(value: unknown): string | undefined {
  return ['string', 'number', 'boolean'].includes(typeof value) ? `${value}` : undefined;
}
