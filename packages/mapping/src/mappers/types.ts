import type { Codec, ConversionError, Decoder, Result } from '@jsonapi-live/codec';

/** One field of a mapper whose value changed. */
export type MappedChange<Fields> = {
  [Name in keyof Fields & string]: {
    readonly field: Name;
    readonly from: Fields[Name] | undefined;
    readonly to: Fields[Name];
  };
}[keyof Fields & string];

/** Turns one shape into another. `Fields` is the one whose names the definition lists. */
export interface Mapper<Source, Target, Fields = Target> {
  /** Makes a new target, or throws a `ConversionError`. */
  readonly convert: (source: Source) => Target;
  /** Makes a new target, or says why it cannot. */
  readonly tryConvert: (source: Source) => Result<Target>;
  /** Changes the fields of a target that differ, all or none, or throws a `ConversionError`. */
  readonly update: <Existing extends Target>(source: Source, target: Existing) => Existing;
  /** The same, or the reasons why nothing was changed. */
  readonly tryUpdate: <Existing extends Target>(
    source: Source,
    target: Existing,
  ) => Result<Existing>;
  /**
   * Updates the target now, and then each field as a record or other observable changes. The
   * listener hears of each. Returns a disposer.
   */
  readonly observe: (
    source: Source,
    target: Target,
    listener?: (change: MappedChange<Fields>) => void,
    options?: { onError?: (error: ConversionError) => void },
  ) => () => void;
  /** The mapper as a codec, for `attr` and the codec combinators. */
  readonly codec: Decoder<Source, Target>;
}

/** A mapper that also works backward. */
export interface TwoWayMapper<Source, Target, Fields = Target>
  extends Mapper<Source, Target, Fields> {
  readonly codec: Codec<Source, Target>;
  /** The same mapper with its directions swapped. */
  flip(): TwoWayMapper<Target, Source, Fields>;
}
