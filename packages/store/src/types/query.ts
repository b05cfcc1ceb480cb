import type { Meta } from '@jsonapi-live/document';
import type { QueryDescription } from '@jsonapi-live/query';
import type { CheckedPath, Schema, Split, Unchecked } from '@jsonapi-live/schema';
import type { Filter, PathsIn } from './filter';
import type { CallOptions, FieldsOption, Given, SendOptions } from './options';
import type { LiveRecord } from './record';
import type { DocumentResponse, Fetched, FieldsetsIn, Known, OrNone } from './response';
import type { Id, Reference } from './values';
import type { View, Watch, WatchOptions } from './view';

/** What a query for many records and a query for one have in common. */
interface Fetchable<Data, Watched = Data> {
  /** As the store's dialect writes it. */
  readonly url: string;
  /** Adds query parameters, written as they are named. */
  params(params: NonNullable<QueryDescription['params']>): this;
  headers(headers: NonNullable<SendOptions['headers']>): this;
  /** Nests the route under a parent. */
  under(...parents: Reference[]): this;
  /** Sends the request. */
  fetch<ResponseMeta = Meta>(options?: SendOptions): Promise<DocumentResponse<Data, ResponseMeta>>;
  /** Calls a custom endpoint below the collection or the record. POST by default. */
  action(name: string, options?: CallOptions): Promise<DocumentResponse>;
  /** Fetches, and keeps the result reactive until it is disposed. */
  watch<ResponseMeta = Meta>(options?: WatchOptions): Watch<Watched, ResponseMeta>;
}

type MoreIncluded<Include, Path> = OrNone<
  Known<Include> | (string extends Path ? never : Split<Path>)
>;

/**
 * An immutable description of what to read, run on the server or over the store. `Include` and
 * `Fieldsets` narrow its records, as in `LiveRecord`; `undefined` is the type's default include.
 * Whatever is left out stays open, so any query fits `Query`.
 */
export interface Query<
  in out S extends Schema = Unchecked,
  in out Type extends string = Unchecked,
  in out Include = Unchecked,
  in out Fieldsets = Unchecked,
> extends Fetchable<Fetched<S, Type, Include, Fieldsets>[]>,
    AsyncIterable<Fetched<S, Type, Include, Fieldsets>> {
  /** Adds conditions to the filter. */
  where<const Conditions>(filter: Given<Conditions, Filter<S, Type, PathsIn<Conditions>>>): this;
  /** Sorts by these fields. A leading `-` descends. */
  sort<Path extends string>(...paths: Given<Path, CheckedPath<S, Type, Path, 'sort'>>[]): this;
  /** Loads these relationship paths too. */
  include<Path extends string>(
    ...paths: Given<Path, CheckedPath<S, Type, Path, 'include'>>[]
  ): Query<S, Type, MoreIncluded<Include, Path>, Fieldsets>;
  /** Loads only these fields: by type, or a bare list for the type being read. */
  fields<const Option>(
    fields: Given<Option, FieldsOption<S, Type, Option>>,
  ): Query<S, Type, Include, Known<Fieldsets> | FieldsetsIn<Option, Type>>;
  page(page: NonNullable<QueryDescription['page']>): this;
  /** Leaves out the fetched records that fail a test. */
  gate(predicate: (record: Fetched<S, Type, Include, Fieldsets>) => boolean): this;
  /** Applies a scope: a function from query to query. One written for any query keeps this type. */
  apply<Scoped>(
    scope: (query: this) => Scoped,
  ): Query<S, Type, null, null> extends Scoped ? this : Scoped;
  /** A query for one record. */
  byId(id: Id): RecordQuery<S, Type, Include, Fieldsets>;
  /** The first record, or `undefined` if there is none. */
  first(options?: SendOptions): Promise<Fetched<S, Type, Include, Fieldsets> | undefined>;
  /** The records of every page. */
  all(
    options?: SendOptions & { pageSize?: number },
  ): Promise<Fetched<S, Type, Include, Fieldsets>[]>;
  /** The loaded records that match, kept up to date with no network. */
  local(): View<LiveRecord<S, Type>>;
}

/** A query for one record. Its watch shows `null` once the record is removed. */
export interface RecordQuery<
  in out S extends Schema = Unchecked,
  in out Type extends string = Unchecked,
  in out Include = Unchecked,
  in out Fieldsets = Unchecked,
> extends Fetchable<
    Fetched<S, Type, Include, Fieldsets>,
    Fetched<S, Type, Include, Fieldsets> | null
  > {
  /** Loads these relationship paths too. */
  include<Path extends string>(
    ...paths: Given<Path, CheckedPath<S, Type, Path, 'include'>>[]
  ): RecordQuery<S, Type, MoreIncluded<Include, Path>, Fieldsets>;
  /** Loads only these fields: by type, or a bare list for the type being read. */
  fields<const Option>(
    fields: Given<Option, FieldsOption<S, Type, Option>>,
  ): RecordQuery<S, Type, Include, Known<Fieldsets> | FieldsetsIn<Option, Type>>;
}
