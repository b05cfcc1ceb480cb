import {
  type Codec,
  type Conversion,
  codec,
  type Decoder,
  isTwoWay,
  type Literal,
  type StandardSchema,
} from '@jsonapi-live/codec';
import { type Json, refuse } from '@jsonapi-live/document';
import { type AnyAttribute, type Attribute, defineAttribute } from './attribute';
import { broken } from './broken';
import type { InputOf, ObjectInput, ObjectValue, ValueOf } from './infer';
import { customKind, jsonKind, type Kind, scalarKind } from './kinds';
import type { Shape } from './model';
import { arrayKind, objectKind } from './nested-kinds';

/** A schema whose output cannot be sent as it is needs the way back. */
type StandardOptions<Wire, Value> = [Value] extends [Wire]
  ? [options?: { encode: Conversion<Value, Wire> }]
  : [options: { encode: Conversion<Value, Wire> }];

/** An attribute that a two-way codec converts. */
function custom<Wire, Value>(codec: Codec<Wire, Value>): Attribute<Value>;
/** An attribute that a one-way codec converts. It cannot be sent, so it is read-only. */
function custom<Wire, Value>(codec: Decoder<Wire, Value>): Attribute<Value, 'readOnly'>;
/** An attribute that a synchronous Standard Schema checks. One that transforms needs `encode`. */
function custom<Wire, Value>(
  schema: StandardSchema<Wire, Value>,
  ...options: NoInfer<StandardOptions<Wire, Value>>
): Attribute<Value>;
function custom(
  source: Decoder<unknown, unknown> | StandardSchema,
  options?: { encode: Conversion<unknown, unknown> },
): AnyAttribute {
  if ('~standard' in Object(source)) {
    return defineAttribute(() => standardKind(source as StandardSchema, options?.encode));
  }
  if (!('tryDecode' in Object(source))) {
    refuse('attr() needs a codec or a Standard Schema, as in attr(codec({ decode })).', 'schema');
  }
  const decoder = source as Decoder<unknown, unknown>;
  return defineAttribute(() => customKind(decoder), { readOnly: !isTwoWay(decoder) });
}

function standardKind(
  standard: StandardSchema,
  encode: Conversion<unknown, unknown> = (value) => value,
): Kind {
  const decode = codec.standard(standard);
  const kind = customKind(codec({ decode, encode: codec({ decode: encode }).nullable() }));
  return {
    ...kind,
    check: (value) => (value === undefined ? [] : kind.check(value)),
    shape: { kind: 'custom', standard },
    acceptsNull: decode.tryDecode(null).ok,
    acceptsMissing: decode.tryDecode(undefined).ok,
  };
}

function scalar<Wire, Value>(kind: Shape['kind'], of: Codec<Wire, Value>): Attribute<Value> {
  return defineAttribute(() => scalarKind({ kind }, of));
}

/** Free-form JSON, whose keys are left alone. */
function json(): Attribute<Json>;
/** Free-form JSON of a stated type, which is not checked at run time. */
function json<Value>(): Attribute<Value>;
function json(): AnyAttribute {
  return defineAttribute(jsonKind);
}

/** Declares an attribute: a built-in kind, or `attr(codec)` for any other. */
export const attr = /* @__PURE__ */ Object.assign(custom, {
  /** Text. */
  string: (): Attribute<string> => scalar('string', codec.string()),
  /** A finite number. */
  number: (): Attribute<number> => scalar('number', codec.number()),
  /** An exact whole number. */
  integer: (): Attribute<number> => scalar('integer', codec.integer()),
  /** True or false. */
  boolean: (): Attribute<boolean> => scalar('boolean', codec.boolean()),
  /** An instant, as a `Date`. */
  date: (): Attribute<Date> => scalar('date', codec.date()),
  /** A calendar day, as a `YYYY-MM-DD` string. */
  dateOnly: (): Attribute<string> => scalar('dateOnly', codec.dateOnly()),
  /** One of a fixed list of values. */
  enum: <const Value extends Literal>(values: readonly Value[]): Attribute<Value> =>
    defineAttribute((_, where) =>
      Array.isArray(values) && values.length
        ? scalarKind({ kind: 'enum', values }, codec.enum(values))
        : broken(where, 'attr.enum() needs a list of one or more values.'),
    ),
  /** A list of one kind of value. */
  array: <Item extends AnyAttribute>(
    of: Item,
  ): Attribute<ValueOf<Item>[], never, readonly InputOf<Item>[]> =>
    defineAttribute((spelling, where) => arrayKind(of, spelling, where)),
  /** An object with declared members, to which key case applies. */
  object: <Members extends Record<string, AnyAttribute>>(
    shape: Members,
  ): Attribute<ObjectValue<Members>, never, ObjectInput<Members>> =>
    defineAttribute((spelling, where) => objectKind(shape, spelling, where)),
  /** Free-form JSON, whose keys are left alone. */
  json,
});
