import type { Filter as UncheckedFilter } from '@jsonapi-live/query';
import type { DeclaredType, FieldAt, NearField, Schema, Unchecked } from '@jsonapi-live/schema';
import type { Id, Reference } from './values';

/** The operators that every value has. */
interface Equality<Value, Empty = never> {
  eq?: Value | Empty;
  ne?: Value | Empty;
  in?: readonly Value[];
  notIn?: readonly Value[];
  isNull?: boolean;
}

/** The operators of numbers and dates. */
interface Order<Value, Empty = never> extends Equality<Value, Empty> {
  gt?: Value;
  gte?: Value;
  lt?: Value;
  lte?: Value;
  between?: readonly [Value, Value];
  notBetween?: readonly [Value, Value];
}

/** The operators of text. */
interface Text<Value, Empty = never> extends Order<Value, Empty> {
  startsWith?: string;
  contains?: string;
  endsWith?: string;
}

/** The operators of a list. */
interface List<Item, Empty = never> extends Equality<Item, Empty> {
  contains?: Item;
}

type Operators<Value, Empty> = string extends Value
  ? Text<Value, Empty>
  : [Value] extends [boolean]
    ? Equality<Value, Empty>
    : [Value] extends [string]
      ? Text<Value, Empty>
      : Order<Value, Empty>;

/** A value to equal, a list to be in, or operators. */
type Condition<Value, Empty> = Value | Empty | readonly Value[] | Operators<Value, Empty>;

type ValueCondition<Value, Empty> = [Value] extends [readonly (infer Item)[]]
  ? Item | Empty | readonly Item[] | List<Item, Empty>
  : Condition<Value, Empty>;

type TargetCondition<Target> = Target | null | readonly Target[] | List<Target, null>;

type ConditionOn<Found> = Found extends { target: infer Target extends string }
  ? TargetCondition<Id | Reference<Target>>
  : Found extends { value: infer Value }
    ? unknown extends Value
      ? unknown
      : ValueCondition<NonNullable<Value>, Value extends null | undefined ? null : never>
    : never;

type Group = '$and' | '$or' | '$not';

/** The paths that a given filter uses, in its groups too. */
export type PathsIn<Given, Depth extends unknown[] = []> = Depth['length'] extends 8
  ? never
  : Given extends readonly (infer Member)[]
    ? PathsIn<Member, Depth>
    : Given extends object
      ?
          | Exclude<keyof Given & string, Group>
          | PathsIn<Given[keyof Given & Group], [...Depth, unknown]>
      : never;

/**
 * Conditions on a type's fields, and the groups `$and`, `$or` and `$not`. An `undefined` condition
 * is ignored. `Paths` names the dotted paths that it may use; a call infers them.
 */
export type Filter<
  S extends Schema = Unchecked,
  Type extends string = string,
  Paths extends string = never,
> = [Type] extends [DeclaredType<S>]
  ? string extends Paths
    ? UncheckedFilter
    : Conditions<Type, Paths, S>
  : UncheckedFilter;

type Conditions<Type extends string, Paths extends string, S extends Schema> = {
  readonly [Path in NearField<S, Type, Paths | ''> | Paths | Group]?:
    | (Path extends '$not'
        ? Conditions<Type, Paths, S>
        : Path extends Group
          ? readonly (Conditions<Type, Paths, S> | undefined)[]
          : Path extends NearField<S, Type, Path>
            ? ConditionOn<FieldAt<S, Type, Path>>
            : { error: `${Path} is not a field of ${Type}` })
    | undefined;
};
