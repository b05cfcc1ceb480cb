import type { RelationshipName, Unchecked, ValueOf } from './infer';
import type {
  DeclaredType,
  FieldNameOf,
  FieldOf,
  FieldsOf,
  RelationshipNameOf,
  TargetName,
} from './infer-schema';
import type { Schema } from './resource';

// A cyclic schema has endless paths, so none of these types lists them. Each walks one given path
// as far as it is right, and yields the paths that could stand there. The given path is valid if it
// is among them; if not, they are the editor's completions and the compiler's "Did you mean".

/** The names in comma-separated text. */
export type Split<Text> = Text extends `${infer First},${infer Rest}`
  ? First | Split<Rest>
  : Text & string;

type NearInclude<S extends Schema, Type, Path extends string> =
  Type extends DeclaredType<S>
    ? Path extends `${infer Name extends RelationshipName<FieldsOf<S, Type>>}.${infer Rest}`
      ? `${Name}.${NearInclude<S, TargetName<S, Type, Name>, Rest>}`
      : RelationshipNameOf<S, Type>
    : Path;

/** The paths to a field that could stand where `Path` does, through relationships and objects. */
export type NearField<S extends Schema, Type, Path extends string> =
  Type extends DeclaredType<S>
    ? Path extends `${infer Name extends FieldNameOf<S, Type>}.${infer Rest}`
      ? Name extends RelationshipNameOf<S, Type>
        ? `${Name}.${NearField<S, TargetName<S, Type, Name>, Rest>}`
        : Name | `${Name}.${NearMember<ValueOf<FieldOf<S, Type, Name>>, Rest>}`
      : FieldNameOf<S, Type> | 'id'
    : Path;

type NearMember<Value, Path extends string> = Value extends readonly (infer Item)[]
  ? IsOpen<Item> extends true
    ? Path
    : NearMember<Item, Path>
  : Value extends Date | string | number | boolean | null | undefined
    ? never
    : IsOpen<Value> extends true
      ? Path
      : Path extends `${infer Name extends keyof Value & string}.${infer Rest}`
        ? Name | `${Name}.${NearMember<Value[Name], Rest>}`
        : keyof Value & string;

/** Whether a value may have any member, as free-form JSON does. */
type IsOpen<Value> = unknown extends Value
  ? true
  : string extends (Value extends unknown ? keyof Value : never)
    ? true
    : false;

/** What a valid path leads to: the `value` of an attribute, or the `target` of a relationship. */
export type FieldAt<S extends Schema, Type, Path> =
  Type extends DeclaredType<S>
    ? Path extends FieldNameOf<S, Type>
      ? Path extends RelationshipNameOf<S, Type>
        ? { target: TargetName<S, Type, Path> }
        : { value: ValueOf<FieldOf<S, Type, Path>> }
      : Path extends `${infer Name extends FieldNameOf<S, Type>}.${infer Rest}`
        ? Name extends RelationshipNameOf<S, Type>
          ? FieldAt<S, TargetName<S, Type, Name>, Rest>
          : { value: MemberAt<ValueOf<FieldOf<S, Type, Name>>, Rest> }
        : Path extends 'id'
          ? { value: string | number }
          : never
    : { value: Unchecked };

type MemberAt<Value, Path> =
  IsOpen<Value> extends true
    ? Unchecked
    : Value extends readonly (infer Item)[]
      ? MemberAt<Item, Path>
      : Value extends null | undefined
        ? Value
        : Path extends keyof Value
          ? Value[Path]
          : Path extends `${infer Name extends keyof Value & string}.${infer Rest}`
            ? MemberAt<Value[Name], Rest>
            : never;

type NearSort<S extends Schema, Type, Path extends string> = Path extends `-${infer Rest}`
  ? `-${NearField<S, Type, Rest>}`
  : NearField<S, Type, Path>;

/** An option that names fields. */
export type PathOption = 'include' | 'sort' | 'fields';

type Near<S extends Schema, Type, Path extends string, Option> = Option extends 'include'
  ? NearInclude<S, Type, Path>
  : Option extends 'sort'
    ? NearSort<S, Type, Path>
    : FieldNameOf<S, Type>;

type NearList<
  S extends Schema,
  Type,
  Text extends string,
  Option,
> = Text extends `${infer First},${infer Rest}`
  ? First extends Near<S, Type, First, Option>
    ? `${First},${NearList<S, Type, Rest, Option>}`
    : Near<S, Type, First, Option>
  : Near<S, Type, Text, Option>;

/** `Text` if it is valid for the option, else what could stand there. Only a literal is checked. */
export type CheckedPath<S extends Schema, Type, Text extends string, Option extends PathOption> =
  Record<never, never> extends Record<Text, true>
    ? Text
    : Text extends NearList<S, Type, Text, Option>
      ? Text
      : NearList<S, Type, Text, Option>;
