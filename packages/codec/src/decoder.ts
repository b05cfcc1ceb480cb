import { refuse } from '@jsonapi-live/document';
import { succeed, unwrap } from './failure';
import { convertList } from './list';
import type { Result } from './result';

/** Converts values one way. */
export interface Decoder<Input, Value> {
  /** Converts a value, or throws a `ConversionError`. */
  readonly decode: (input: Input) => Value;
  /** Converts a value, or says why it cannot. Never throws. */
  readonly tryDecode: (input: Input) => Result<Value>;
  /** Whether it was made for `null`. An attribute gives `null` only to one that was. */
  readonly acceptsNull: boolean;
  /** This conversion, then another. */
  pipe<Next>(next: Decoder<Value, Next>): Decoder<Input, Next>;
  /** Lets `null` through, and reads `undefined` as `null`. */
  nullable(): Decoder<Input | null | undefined, Value | null>;
  /** Reads `null` and `undefined` as this value. */
  withDefault(value: Value): Decoder<Input | null | undefined, Value>;
  /** Converts each item of a list. */
  array(): Decoder<readonly Input[], Value[]>;
}

/** Builds a one-way codec from a function that never throws. */
export function createDecoder<Input, Value>(
  tryDecode: (input: Input) => Result<Value>,
  acceptsNull = false,
): Decoder<Input, Value> {
  const orElse = <Fallback>(fallback: Fallback) =>
    createDecoder<Input | null | undefined, Value | Fallback>(
      (input) => (input == null ? succeed(fallback) : tryDecode(input)),
      true,
    );
  return {
    tryDecode,
    acceptsNull,
    decode: (input) => unwrap(tryDecode(input)),
    pipe(next) {
      if (!next?.tryDecode) refuse('pipe() takes a codec, such as codec({ decode }).');
      return createDecoder((input: Input) => {
        const result = tryDecode(input);
        return result.ok ? next.tryDecode(result.value) : result;
      }, acceptsNull);
    },
    nullable: () => orElse(null),
    withDefault: orElse,
    array: () => createDecoder((list) => convertList(list, (item) => tryDecode(item as Input))),
  };
}
