import { refuse } from '@jsonapi-live/document';
import { readDate, readDateOnly, writeDate } from './dates';
import { createDecoder, type Decoder } from './decoder';
import { attempt, fail, succeed, unwrap } from './failure';
import { lookup, oneOf } from './lookup';
import { readBoolean, readInteger, readNumber, readString } from './scalars';
import { fromStandard } from './standard';
import { type Codec, combine, createCodec } from './two-way';

/** One direction of a codec: a one-way codec, or a function that calls `fail` or throws to refuse. */
export type Conversion<From, To> =
  ((input: From, fail: (message: string) => never) => To) | Decoder<From, To>;

/** A two-way codec, from two functions or two one-way codecs. */
function define<Wire, Value>(directions: {
  decode: Conversion<Wire, Value>;
  encode: Conversion<Value, Wire>;
}): Codec<Wire, Value>;
/** A one-way codec. */
function define<Wire, Value>(directions: {
  decode: Conversion<Wire, Value>;
  encode?: undefined;
}): Decoder<Wire, Value>;
function define<Wire, Value>(directions: {
  decode: Conversion<Wire, Value>;
  encode?: Conversion<Value, Wire> | undefined;
}): Decoder<Wire, Value> {
  const forward = toDecoder(directions?.decode, 'decode');
  return directions.encode ? combine(forward, toDecoder(directions.encode, 'encode')) : forward;
}

function toDecoder<From, To>(conversion: Conversion<From, To>, name: string): Decoder<From, To> {
  if (typeof conversion === 'function') {
    return createDecoder((input) => attempt(() => succeed(conversion(input, reject))));
  }
  return conversion?.tryDecode
    ? createDecoder(conversion.tryDecode, conversion.acceptsNull)
    : refuse(`codec({ decode, encode }) needs a function or a codec as "${name}".`);
}

function reject(message: string): never {
  return unwrap(fail(message));
}

/** Makes a codec from `{ decode, encode }`, and holds the built-in ones. */
export const codec = /* @__PURE__ */ Object.assign(define, {
  /** Text. Also reads a number or a boolean. */
  string: () => createCodec<string | number | boolean, string>(readString, readString),
  /** A finite number. Also reads decimal text. */
  number: () => createCodec<number | string, number>(readNumber, readNumber),
  /** An exact whole number. Also reads its text. */
  integer: () => createCodec<number | string, number>(readInteger, readInteger),
  /** A boolean. Also reads 1 and 0, and "true", "on", "yes" and their opposites. */
  boolean: () => createCodec<boolean | string | number, boolean>(readBoolean, readBoolean),
  /** A `Date`, from ISO 8601 text. Text with no offset is in UTC. */
  date: () => createCodec<string, Date>(readDate, writeDate),
  /** A `YYYY-MM-DD` string, which no time zone can shift. */
  dateOnly: () => createCodec<string, string>(readDateOnly, readDateOnly),
  /** One of a fixed list of values. */
  enum: oneOf,
  /** A two-way table, from an object or from `[wire, value]` pairs. */
  lookup,
  /** A one-way codec that runs a synchronous Standard Schema. */
  standard: fromStandard,
});
