import type { Result } from '@jsonapi-live/codec';
import type { ValidPath, ValueAt } from './path';

/** Anything that reads a value from a source: a lens, or an object of your own. */
export interface Reads<Source, Value> {
  readonly get: (source: Source) => Value;
}

/** Anything that also writes it. `set` returns a new source. */
export interface Writes<Source, Value> extends Reads<Source, Value> {
  readonly set: (source: Source, value: Value) => Source;
}

/** A lens, a codec or a mapper. */
type OneWay<From, To> =
  | Reads<From, To>
  | { readonly decode: (input: From) => To }
  | { readonly convert: (source: From) => To };

// A codec's wire type is often wider than the value that it is given: `codec.number()` reads text.
type TwoWay<From, To> =
  | Writes<From, To>
  | { readonly decode: (input: From) => To; readonly encode: (value: To) => unknown }
  | { readonly convert: (source: From) => To; flip(): unknown };

type Callback<From, To> = (value: From, fail: (message: string) => never) => To;

type Item<Value> = unknown extends Value
  ? Value
  : Value extends readonly (infer Each)[]
    ? Each
    : never;

/** As the type of `this`, it keeps a list's steps from compiling on anything else. */
type OfList<Source> = Reads<Source, readonly unknown[] | null | undefined>;

type ValidPaths<Value, Texts extends readonly string[]> = {
  [Index in keyof Texts]: ValidPath<Value, Texts[Index]>;
};

type ValuesAt<Value, Texts extends readonly string[]> = {
  -readonly [Index in keyof Texts]: ValueAt<Value, Texts[Index]>;
};

/** A lens that only reads, since one of its steps has no way back. */
export interface OneWayLens<Source, Value = Source> extends Reads<Source, Value> {
  /** Reads the value, or throws a `ConversionError`. */
  readonly get: (source: Source) => Value;
  /** Reads the value, or says why it cannot. */
  readonly tryGet: (source: Source) => Result<Value>;
  /** Goes down a path such as `friends[0].name`. Anything missing on the way gives `undefined`. */
  at<Path extends string>(path: ValidPath<Value, Path>): OneWayLens<Source, ValueAt<Value, Path>>;
  /** The values at several paths, as a tuple. */
  join<const Paths extends readonly string[]>(
    ...paths: ValidPaths<Value, Paths>
  ): OneWayLens<Source, ValuesAt<Value, Paths>>;
  /** Goes on through another lens, a codec or a mapper. */
  pipe<Next>(next: OneWay<Value, Next>): OneWayLens<Source, Next>;
  /** Converts the value with a function, which calls `fail` or throws to refuse it. */
  map<Next>(convert: Callback<Value, Next>): OneWayLens<Source, Next>;
  /** Reads `null` and `undefined` as this value. */
  orElse<Fallback = never>(
    fallback: NonNullable<Value> | Fallback,
  ): OneWayLens<Source, NonNullable<Value> | Fallback>;
  /** Takes a step unless the value is `null` or missing, when a mapper leaves the field alone. */
  ifPresent<Next = NonNullable<Value>>(
    step?: OneWay<NonNullable<Value>, Next> | Callback<NonNullable<Value>, Next>,
  ): OneWayLens<Source, Next | undefined>;
  /** Takes a step on each item of a list. */
  each<Next>(
    this: OfList<Source>,
    step: OneWay<Item<Value>, Next> | Callback<Item<Value>, Next>,
  ): OneWayLens<Source, Next[]>;
  /** The length of a list. */
  count(this: OfList<Source>): OneWayLens<Source, number>;
  /** The items of a list that pass a test. */
  filter<Kept extends Item<Value>>(
    this: OfList<Source>,
    test: (item: Item<Value>) => item is Kept,
  ): OneWayLens<Source, Kept[]>;
  filter(
    this: OfList<Source>,
    test: (item: Item<Value>) => unknown,
  ): OneWayLens<Source, Item<Value>[]>;
  /** Folds a list into one value. Each read starts from a copy of `initial`. */
  reduce<Total>(
    this: OfList<Source>,
    add: (total: Total, item: Item<Value>) => Total,
    initial: Total,
  ): OneWayLens<Source, Total>;
  /** A sorted copy of a list: by its items, by a path (`-` reverses it), or by a comparison. */
  sort<Path extends string = never>(
    this: OfList<Source>,
    order?:
      | (Path extends `-${infer Rest}`
          ? Rest extends ValidPath<Item<Value>, Rest>
            ? Path
            : `-${ValidPath<Item<Value>, Rest>}`
          : ValidPath<Item<Value>, Path>)
      | ((a: Item<Value>, b: Item<Value>) => number),
  ): OneWayLens<Source, Item<Value>[]>;
}

/** The way from a source to one value in it, and back. Each method returns a new lens. */
export interface Lens<Source, Value = Source> extends OneWayLens<Source, Value> {
  /** A copy of the source with the value, which shares whatever did not change. */
  readonly set: (source: Source, value: Value) => Source;
  /** The same, or the reasons why the value cannot be set. */
  readonly trySet: (source: Source, value: Value) => Result<Source>;
  at<Path extends string>(path: ValidPath<Value, Path>): Lens<Source, ValueAt<Value, Path>>;
  join<const Paths extends readonly string[]>(
    ...paths: ValidPaths<Value, Paths>
  ): Lens<Source, ValuesAt<Value, Paths>>;
  pipe<Next>(next: TwoWay<Value, Next>): Lens<Source, Next>;
  pipe<Next>(next: OneWay<Value, Next>): OneWayLens<Source, Next>;
  orElse<Fallback = never>(
    fallback: NonNullable<Value> | Fallback,
  ): Lens<Source, NonNullable<Value> | Fallback>;
  ifPresent<Next = NonNullable<Value>>(
    step?: TwoWay<NonNullable<Value>, Next>,
  ): Lens<Source, Next | undefined>;
  ifPresent<Next = NonNullable<Value>>(
    step?: OneWay<NonNullable<Value>, Next> | Callback<NonNullable<Value>, Next>,
  ): OneWayLens<Source, Next | undefined>;
  each<Next>(this: OfList<Source>, step: TwoWay<Item<Value>, Next>): Lens<Source, Next[]>;
  each<Next>(
    this: OfList<Source>,
    step: OneWay<Item<Value>, Next> | Callback<Item<Value>, Next>,
  ): OneWayLens<Source, Next[]>;
}
