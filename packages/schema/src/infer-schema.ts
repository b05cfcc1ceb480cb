import type { AttributeName, Flatten, RelationshipName, TargetOf, ValueOf } from './infer';
import type { AnyResource, Schema } from './resource';

/** The types that a schema declares: none if it is empty, or known only as some `Schema`. */
export type DeclaredType<S extends Schema> = string extends S[number]['type']
  ? never
  : S[number]['type'];

/** The type names that a program may use: the declared ones, or any if there are none. */
export type TypeName<S extends Schema> = [DeclaredType<S>] extends [never]
  ? string
  : DeclaredType<S>;

// A search, which the compiler does once for each type. It would rebuild the keys of an index
// (`{ [R in S[number] as R['type']]: R }`) on every use.
type Find<Resources extends AnyResource, Type> = Resources extends unknown
  ? Resources['type'] extends Type
    ? Resources['~types']
    : never
  : never;

/** One part of what the definition of a type says. */
export type DefinitionOf<S extends Schema, Type, Part extends keyof AnyResource['~types']> =
  Type extends DeclaredType<S> ? Find<S[number], Type>[Part] : never;

/** The field definitions of a type, by name. */
export type FieldsOf<S extends Schema, Type> = DefinitionOf<S, Type, 'fields'>;

/** The definition of one field, or `never`. */
export type FieldOf<S extends Schema, Type, Name> = Type extends unknown
  ? FieldsOf<S, Type>[Name & keyof FieldsOf<S, Type>]
  : never;

/** The types that one relationship points at. */
export type TargetName<S extends Schema, Type, Name> = TargetOf<FieldOf<S, Type, Name>>;

/** The field names of a type: any, if it is not declared. */
export type FieldNameOf<S extends Schema, Type> =
  Type extends DeclaredType<S> ? keyof FieldsOf<S, Type> & string : string;

/** The relationship names of a type: any, if it is not declared. */
export type RelationshipNameOf<S extends Schema, Type> =
  Type extends DeclaredType<S> ? RelationshipName<FieldsOf<S, Type>> : string;

/** The decoded attributes of a declared type, as a plain object. */
export type AttributesOf<S extends Schema, Type> = Flatten<{
  [Name in AttributeName<FieldsOf<S, Type>>]: ValueOf<FieldOf<S, Type, Name>>;
}>;
