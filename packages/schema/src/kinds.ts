import {
  attempt,
  type Codec,
  type Decoder,
  fail,
  type Issue,
  isTwoWay,
  mismatch,
  type Result,
  succeed,
} from '@jsonapi-live/codec';
import type { AttributeModel, Shape } from './model';

/** How one kind of attribute treats a value. `null` and `undefined` reach only a kind that asks. */
export interface Kind
  extends Pick<AttributeModel, 'shape' | 'decode' | 'encode' | 'cast' | 'check'>,
    Partial<Pick<AttributeModel, 'present' | 'namePath'>> {
  acceptsNull?: boolean;
  acceptsMissing?: boolean;
  /** The empty string is no value of this kind, so it can stand for none. */
  refusesBlank?: boolean;
}

/** The issues of a result: none if it succeeded. */
export function issuesOf(result: Result<unknown>): readonly Issue[] {
  return result.ok ? [] : result.issues;
}

/** A built-in kind. Its codec reads decoded values as well as wire ones, so it can cast. */
export function scalarKind<Wire, Value>(shape: Shape, codec: Codec<Wire, Value>): Kind {
  const { tryDecode, tryEncode } = codec as Codec<unknown, unknown>;
  return {
    shape,
    refusesBlank: !tryDecode('').ok,
    decode: tryDecode,
    encode: tryEncode,
    check: (value) => issuesOf(tryDecode(value)),
    cast(value) {
      const result = tryDecode(value);
      return result.ok ? result.value : value;
    },
  };
}

/** Free-form JSON, passed through untouched. */
export function jsonKind(): Kind {
  const encode = (value: unknown) => {
    const text = attempt(() => succeed(JSON.stringify(value)));
    if (!text.ok) return fail('must be JSON, with no cycle and no BigInt');
    return text.value === undefined ? mismatch('JSON', value) : succeed(value);
  };
  return {
    shape: { kind: 'json' },
    acceptsNull: true,
    decode: succeed,
    encode,
    present: succeed,
    cast: (value) => value,
    check: (value) => issuesOf(encode(value)),
  };
}

/** A user's codec. Nothing tells its wire values from its decoded ones, so it never casts. */
export function customKind(codec: Decoder<unknown, unknown>): Kind {
  const { tryDecode, acceptsNull } = codec;
  const encode = isTwoWay(codec) ? codec.tryEncode : undefined;
  return {
    shape: { kind: 'custom' },
    acceptsNull,
    decode: tryDecode,
    encode: encode ?? succeed,
    cast: (value) => value,
    // A value is valid if what it would send can be read back.
    check(value) {
      if (!encode) return [];
      const wire = encode(value);
      return issuesOf(wire.ok ? tryDecode(wire.value) : wire);
    },
  };
}
