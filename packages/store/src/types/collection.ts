import type { Meta } from '@jsonapi-live/document';
import type { RelationshipNameOf, Schema, TypeName, Unchecked } from '@jsonapi-live/schema';
import type { CallOptions, Given, ReadOptions, RemoveOptions, SaveOptions } from './options';
import type { Query } from './query';
import type { AnyRecord, LiveRecord } from './record';
import type {
  DocumentResponse,
  FieldsetsOption,
  IncludeIn,
  IncludeOption,
  Loaded,
  OrNone,
  Synced,
} from './response';
import type { Id, NewRecordInput } from './values';

/** The members of a store whose types depend on its schema. */
export interface TypedCollection<in out S extends Schema = Unchecked> {
  /** For inference only: absent at run time. */
  readonly '~schema': S;
  /** The same store with the schemaless types, for what the schema leaves out. */
  readonly untyped: TypedCollection;

  /** Ingests a document, as an object, JSON text or bytes, and returns its primary data. */
  sync<const Document>(document: Document): Synced<S, Document>;
  /** A loaded record. Reactive; sends nothing. */
  find<Type extends TypeName<S>>(type: Type, id: Id): LiveRecord<S, Type> | undefined;
  /** The loaded records of a type. Reactive; sends nothing. */
  findAll<Type extends TypeName<S>>(type: Type): LiveRecord<S, Type>[];
  /** A new, unsaved record. */
  add<Type extends TypeName<S>>(
    type: Type,
    fields?: NoInfer<NewRecordInput<S, Type>>,
  ): LiveRecord<S, Type>;
  /** Fetches one resource. */
  fetch<Type extends TypeName<S>, ResponseMeta = Meta, const Options = unknown>(
    type: Type,
    id: Id,
    options?: Given<Options, ReadOptions<S, Type, Options>>,
  ): Promise<DocumentResponse<Loaded<S, Type, Options>, ResponseMeta>>;
  /** Fetches one page of resources. */
  fetchMany<Type extends TypeName<S>, ResponseMeta = Meta, const Options = unknown>(
    type: Type,
    options?: Given<Options, ReadOptions<S, Type, Options>>,
  ): Promise<DocumentResponse<Loaded<S, Type, Options>[], ResponseMeta>>;
  /** Calls any endpoint, through the same pipeline. */
  request<Data = Unchecked, ResponseMeta = Meta>(
    url: string,
    options?: CallOptions,
  ): Promise<DocumentResponse<Data, ResponseMeta>>;
  /** Starts a query. */
  query<Type extends TypeName<S>, const Options = unknown>(
    type: Type,
    options?: Given<Options, ReadOptions<S, Type, Options>>,
  ): Query<S, Type, QueryInclude<IncludeOption<Options>>, OrNone<FieldsetsOption<Options, Type>>>;
  /** Deletes a resource on the server, loaded or not. */
  destroy(type: TypeName<S>, id: Id, options?: RemoveOptions): Promise<void>;
  /** Tells the store that a resource was deleted elsewhere. */
  syncRemoval(identifier: { readonly type: string; readonly id: Id }): void;
  /** Forgets a record. References to it keep its id. */
  evict(record: AnyRecord): void;
  /** Saves these records, or everything unsaved. */
  saveAll(
    records?: readonly AnyRecord[],
    options?: SaveOptions & { atomic?: boolean },
  ): Promise<void>;
  /** Marks cached results as stale. Watched ones reload. */
  invalidate(type?: TypeName<S>): void;
}

type QueryInclude<Option> = [Option] extends [undefined] ? undefined : OrNone<IncludeIn<Option>>;

type SchemaOf<Store extends { '~schema': Schema }> = Store['~schema'];

/** The type of a store's records, for props and parameters: `RecordOf<typeof store, 'articles'>`. */
export type RecordOf<
  Store extends { readonly '~schema': Schema },
  Type extends TypeName<SchemaOf<Store>> = TypeName<SchemaOf<Store>>,
  Include extends `${RelationshipNameOf<SchemaOf<Store>, Type>}${'' | `.${string}`}` = never,
> = LiveRecord<SchemaOf<Store>, Type, Include>;
