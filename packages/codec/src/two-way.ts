import { createDecoder, type Decoder } from './decoder';
import type { Result } from './result';

/** Converts values both ways: `decode` from the wire, `encode` back to it. */
export interface Codec<Wire, Value> extends Decoder<Wire, Value> {
  /** Converts a value back, or throws a `ConversionError`. */
  readonly encode: (value: Value) => Wire;
  /** Converts a value back, or says why it cannot. Never throws. */
  readonly tryEncode: (value: Value) => Result<Wire>;
  /** The same codec with its directions swapped. */
  flip(): Codec<Value, Wire>;
  /** This conversion, then another. The result is two-way if both are. */
  pipe<Next>(next: Codec<Value, Next>): Codec<Wire, Next>;
  pipe<Next>(next: Decoder<Value, Next>): Decoder<Wire, Next>;
  /** Lets `null` through both ways, and reads `undefined` as `null`. */
  nullable(): Codec<Wire | null | undefined, Value | null>;
  /** Reads `null` and `undefined` as this value. */
  withDefault(value: Value): Codec<Wire | null | undefined, Value>;
  /** Converts each item of a list. */
  array(): Codec<readonly Wire[], Value[]>;
}

/** Whether a codec converts both ways. */
export function isTwoWay<Wire, Value>(codec: Decoder<Wire, Value>): codec is Codec<Wire, Value> {
  return 'tryEncode' in Object(codec);
}

/** Joins two one-way codecs. Each combinator applies to both halves. */
export function combine<Wire, Value>(
  forward: Decoder<Wire, Value>,
  backward: Decoder<Value, Wire>,
): Codec<Wire, Value> {
  const pipe = <Next>(next: Decoder<Value, Next>) =>
    isTwoWay(next) ? combine(forward.pipe(next), next.flip().pipe(backward)) : forward.pipe(next);
  return {
    decode: forward.decode,
    tryDecode: forward.tryDecode,
    acceptsNull: forward.acceptsNull,
    encode: backward.decode,
    tryEncode: backward.tryDecode,
    flip: () => combine(backward, forward),
    pipe: pipe as Codec<Wire, Value>['pipe'],
    nullable: () =>
      combine<Wire | null | undefined, Value | null>(forward.nullable(), backward.nullable()),
    withDefault: (value) =>
      combine<Wire | null | undefined, Value>(forward.withDefault(value), backward.nullable()),
    array: () => combine<readonly Wire[], Value[]>(forward.array(), backward.array()),
  };
}

/** Builds a two-way codec from two functions that never throw. */
export function createCodec<Wire, Value>(
  tryDecode: (wire: Wire) => Result<Value>,
  tryEncode: (value: Value) => Result<Wire>,
): Codec<Wire, Value> {
  return combine(createDecoder(tryDecode), createDecoder(tryEncode));
}
