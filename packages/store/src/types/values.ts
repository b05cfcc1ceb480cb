import type { Identifier, Meta } from '@jsonapi-live/document';
import type {
  AttributeName,
  AttributesOf,
  DeclaredType,
  FieldNameOf,
  FieldOf,
  FieldsOf,
  Flatten,
  InputOf,
  ReadOnlyName,
  RelationshipName,
  Schema,
  TargetName,
  ToManyName,
  Unchecked,
  ValueOf,
} from '@jsonapi-live/schema';
import type { AnyRecord, LiveRecord } from './record';

/** An id as an argument: a number is taken as its string. */
export type Id = string | number;

/** A record or an identifier, of one of some types. */
export type Reference<Type extends string = string> =
  AnyRecord<Type> | { readonly type: Type; readonly id: Id; readonly meta?: Meta };

type IsSingle<Type, All = Type> = string extends Type
  ? false
  : Type extends unknown
    ? [All] extends [Type]
      ? true
      : false
    : never;

/** What a relationship can point at. A bare id will do where there is only one type it can have. */
export type TargetInput<Type extends string> =
  Reference<Type> | (IsSingle<Type> extends true ? Id : never);

/** What a field reads as. */
export type FieldValue<S extends Schema, Type, Name> =
  Type extends DeclaredType<S>
    ? Name extends AttributeName<FieldsOf<S, Type>>
      ? ValueOf<FieldOf<S, Type, Name>>
      : Name extends ToManyName<FieldsOf<S, Type>>
        ? LiveRecord<S, TargetName<S, Type, Name>>[]
        : LiveRecord<S, TargetName<S, Type, Name>> | null | undefined
    : Unchecked;

/** What a relationship reads as once it is loaded. */
export type TargetRecord<S extends Schema, Type, Name> =
  Type extends DeclaredType<S> ? Exclude<FieldValue<S, Type, Name>, undefined> : Unchecked;

/** What a field can be given. */
export type FieldInput<S extends Schema, Type, Name> =
  Type extends DeclaredType<S>
    ? Name extends AttributeName<FieldsOf<S, Type>>
      ? InputOf<FieldOf<S, Type, Name>>
      : Name extends ToManyName<FieldsOf<S, Type>>
        ? readonly TargetInput<TargetName<S, Type, Name>>[]
        : TargetInput<TargetName<S, Type, Name>> | null
    : Unchecked;

/** The names of the fields that can be assigned. */
export type WritableName<S extends Schema, Type> =
  Type extends DeclaredType<S>
    ? Exclude<FieldNameOf<S, Type>, ReadOnlyName<FieldsOf<S, Type>>>
    : string;

/** Values for some fields of a type, as `$.update` takes them. A relationship also goes by `nameId`. */
export type RecordInput<S extends Schema, Type> = [Type] extends [DeclaredType<S>]
  ? Flatten<
      { [Name in WritableName<S, Type>]?: FieldInput<S, Type, Name> } & {
        [Name in Extract<RelationshipName<FieldsOf<S, Type>>, WritableName<S, Type>> as Exclude<
          `${Name}Id`,
          FieldNameOf<S, Type>
        >]?: FieldInput<S, Type, Name>;
      }
    >
  : Record<string, unknown>;

/** What `add` takes: any writable fields, and the id if the client makes it. */
export type NewRecordInput<S extends Schema, Type> = RecordInput<S, Type> & { id?: Id };

/** The draft that an update's recipe changes. */
export type Recipe<S extends Schema, Type> = (
  draft: [Type] extends [DeclaredType<S>]
    ? Flatten<
        { [Name in WritableName<S, Type>]: FieldValue<S, Type, Name> } & {
          readonly [Name in ReadOnlyName<FieldsOf<S, Type>>]: FieldValue<S, Type, Name>;
        }
      >
    : Record<string, Unchecked>,
) => void;

/** A record as immutable plain data, with identifiers for its relationships. */
export type Snapshot<S extends Schema, Type> = [Type] extends [DeclaredType<S>]
  ? Readonly<
      Flatten<
        { type: Type; id: string | undefined } & Omit<AttributesOf<S, Type>, 'type' | 'id'> & {
            [Name in RelationshipName<FieldsOf<S, Type>>]?: Name extends ToManyName<
              FieldsOf<S, Type>
            >
              ? readonly Identifier[]
              : Identifier | null;
          }
      >
    >
  : Readonly<Record<string, Unchecked>>;
