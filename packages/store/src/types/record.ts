import type { Links, Meta } from '@jsonapi-live/document';
import type {
  AttributeName,
  DeclaredType,
  DefinitionOf,
  FieldsOf,
  IdFields,
  ReadOnlyName,
  RecordMember,
  RelationshipName,
  RelationshipNameOf,
  Schema,
  TargetName,
  ToManyName,
  TypeName,
  Unchecked,
} from '@jsonapi-live/schema';
import type { RemoveOptions, RequestOptions, SaveOptions } from './options';
import type { DocumentResponse } from './response';
import type { RecordState } from './state';
import type { FieldInput, FieldValue, Id, TargetRecord } from './values';

/**
 * A record of a schema. `Include` holds the relationship paths that are known to be loaded, and
 * `Fieldsets` the fields that were asked for, as in `{ articles: 'title' | 'author' }`.
 * Several types give a union, told apart by `type`. With no schema, it is an `UntypedRecord`.
 */
export type LiveRecord<
  S extends Schema = Unchecked,
  Type extends string = TypeName<S>,
  Include extends string = never,
  Fieldsets = never,
> = [DeclaredType<S>] extends [never]
  ? UntypedRecord
  : Type extends DeclaredType<S>
    ? Narrowed<S, Type, string extends Include ? never : Include, Fieldsets>
    : UntypedRecord<Type>;

/** A record that no schema describes: any field can be read and assigned. */
export interface UntypedRecord<Type extends string = string>
  extends RecordMembers<Unchecked, Unchecked> {
  readonly type: Type;
  [field: string]: Unchecked;
}

/** Any record, typed or not, as a parameter or a constraint. */
export interface AnyRecord<Type extends string = string> {
  readonly type: Type;
  readonly id: string | undefined;
  readonly $: { readonly lid: string };
}

// Here and in the other named types the type's name comes first, so a cut-off tooltip still shows it.
type TypedRecord<Type extends string, S extends Schema> = RecordMembers<Type, S> &
  Properties<Type, S, never>;

type Properties<Type extends string, S extends Schema, Hidden, Declared = FieldsOf<S, Type>> = {
  -readonly [Name in keyof Declared as Exclude<
    Name,
    Hidden | RecordMember | ReadOnlyName<Declared>
  >]: FieldValue<S, Type, Name>;
} & {
  readonly [Name in Exclude<ReadOnlyName<Declared>, Hidden | RecordMember>]: FieldValue<
    S,
    Type,
    Name
  >;
} & {
  readonly [Name in RelationshipName<Declared> as Exclude<`${Name}Meta`, keyof Declared>]:
    | Meta
    | undefined;
} & IdFields<Declared> &
  DefinitionOf<S, Type, 'extension'>;

// Includes are added to the plain record, so the result is assignable to it at no cost.
type Narrowed<S extends Schema, Type extends string, Include extends string, Fieldsets> = [
  Fieldsets,
] extends [never]
  ? [Include] extends [never]
    ? TypedRecord<Type, S>
    : Included<Type, Include, S, never> & TypedRecord<Type, S>
  : SparseRecord<Type, Include, Fieldsets, S>;

type SparseRecord<
  Type extends string,
  Include extends string,
  Fieldsets,
  S extends Schema,
> = Included<Type, Include, S, Fieldsets> &
  RecordMembers<Type, S> &
  Properties<
    Type,
    S,
    | Exclude<AttributeName<FieldsOf<S, Type>>, Requested<Fieldsets, Type>>
    | IncludedName<S, Type, Include, Fieldsets>
  >;

type Requested<Fieldsets, Type extends string> = [
  Extract<Fieldsets, Record<Type, unknown>>,
] extends [never]
  ? string
  : Extract<Fieldsets, Record<Type, unknown>>[Type];

type FirstStep<Path> = Path extends `${infer Name}.${string}` ? Name : Path;
type StepsAfter<Path, Name extends string> = Path extends `${Name}.${infer Rest}` ? Rest : never;

// A relationship that its type's fieldset leaves out arrives with no linkage, even when included.
type IncludedName<S extends Schema, Type extends string, Include, Fieldsets> = Exclude<
  Extract<RelationshipNameOf<S, Type>, FirstStep<Include> & Requested<Fieldsets, Type>>,
  RecordMember
>;

type Included<Type extends string, Include extends string, S extends Schema, Fieldsets> = {
  -readonly [Name in Exclude<
    IncludedName<S, Type, Include, Fieldsets>,
    ReadOnlyName<FieldsOf<S, Type>>
  >]: IncludedValue<S, Type, Name, Include, Fieldsets>;
} & {
  readonly [Name in Extract<
    IncludedName<S, Type, Include, Fieldsets>,
    ReadOnlyName<FieldsOf<S, Type>>
  >]: IncludedValue<S, Type, Name, Include, Fieldsets>;
};

type IncludedValue<S extends Schema, Type, Name extends string, Include, Fieldsets> =
  Name extends ToManyName<FieldsOf<S, Type>>
    ? LiveRecord<S, TargetName<S, Type, Name>, StepsAfter<Include, Name>, Fieldsets>[]
    : LiveRecord<S, TargetName<S, Type, Name>, StepsAfter<Include, Name>, Fieldsets> | null;

type MetaOf<S extends Schema, Type> = [Type] extends [DeclaredType<S>]
  ? DefinitionOf<S, Type, 'meta'>
  : Meta;

/** What every record has besides its fields. */
export interface RecordMembers<in out Type extends string, in out S extends Schema> {
  readonly type: Type;
  /** `undefined` until the record has one. */
  readonly id: string | undefined;
  /** The record's state, and the way to any field whatever its name. */
  readonly $: RecordState<Type, S>;
  /** Creates the record, or sends what changed. */
  save(options?: SaveOptions): Promise<this>;
  /** Deletes the record on the server, then in the store. */
  remove(options?: RemoveOptions): Promise<void>;
  /** Sends one relationship's changes to its own endpoint. */
  saveRelationship(name: RelationshipNameOf<S, Type>, options?: SaveOptions): Promise<this>;
  /** Points a relationship at records, identifiers or ids. */
  assignRef<Name extends RelationshipNameOf<S, Type>>(
    name: Name,
    value: FieldInput<S, Type, Name>,
  ): void;
  /** Points a relationship at ids of the given type. */
  assignRef<Name extends RelationshipNameOf<S, Type>>(
    name: Name,
    ids: Id | readonly Id[] | null,
    type: Type extends DeclaredType<S> ? TargetName<S, Type, Name> : string,
  ): void;
  /** The resource's `meta`. */
  getMeta(): MetaOf<S, Type> | undefined;
  /** The resource's `links`. */
  getLinks(): Links;
  /** The `links` of each relationship. */
  getRelationshipLinks(): { [Name in RelationshipNameOf<S, Type>]?: Links };
  /** The `links` of one relationship. */
  getRelationshipLinks(name: RelationshipNameOf<S, Type>): Links;
  /** Fetches one of the resource's links. */
  fetchLink(name: string, options?: RequestOptions): Promise<DocumentResponse>;
  /** Fetches one of a relationship's links, and updates its linkage. */
  fetchRelationshipLink<Name extends RelationshipNameOf<S, Type>>(
    relationship: Name,
    name: string,
    options?: RequestOptions,
  ): Promise<DocumentResponse<TargetRecord<S, Type, Name>>>;
  /** The record as plain data, with identifiers for its relationships. */
  toJSON(): Record<string, unknown>;
}
