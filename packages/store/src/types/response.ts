import type { JsonApiDocument, Links, Meta } from '@jsonapi-live/document';
import type { DeclaredType, DefinitionOf, Schema, Split, Unchecked } from '@jsonapi-live/schema';
import type { RequestOptions, TextIn } from './options';
import type { LiveRecord, UntypedRecord } from './record';
import type { RecordState } from './state';

/** A response, with its resources as records. */
export interface DocumentResponse<out Data = Unchecked, out ResponseMeta = Meta> {
  /** The document as it was sent. */
  readonly document: JsonApiDocument;
  readonly data: Data;
  readonly included: UntypedRecord[];
  readonly meta: ResponseMeta | undefined;
  readonly links: Links | undefined;
  readonly jsonapi: JsonApiDocument['jsonapi'];
  readonly status: number;
  readonly headers: Headers;
  readonly url: string;
  /** The size of the whole result, where the server tells it. */
  readonly total: number | undefined;
  readonly pageCount: number | undefined;
  readonly pageSize: number | undefined;
  /** How many records the query's gate left out of `data`. */
  readonly gatedCount: number;
  /** How long the request took, in milliseconds; 0 for a cached result. */
  readonly duration: number;
  /** The included records of one type. */
  includedOf<Type extends string>(type: Type): LiveRecord<SchemaIn<Data>, Type>[];
  /** The first page, requested when first awaited, or `undefined` if there is no such link. */
  readonly first: Promise<this> | undefined;
  /** The previous page, requested when first awaited, or `undefined` if there is none. */
  readonly prev: Promise<this> | undefined;
  /** The next page, requested when first awaited, or `undefined` if there is none. */
  readonly next: Promise<this> | undefined;
  /** The last page, requested when first awaited, or `undefined` if there is no such link. */
  readonly last: Promise<this> | undefined;
  /** Fetches one of the document's links. */
  fetchLink(name: string, options?: RequestOptions): Promise<DocumentResponse>;
}

/** The schema that some primary data belong to. */
type SchemaIn<Data> = 0 extends 1 & Data
  ? Unchecked
  : NonNullable<Data extends readonly (infer Item)[] ? Item : Data> extends {
        $: RecordState<Unchecked, infer S>;
      }
    ? S
    : Unchecked;

/** The paths that an `include` is sure to hold: none, if it is a list of unknown length. */
export type IncludeIn<Option> = Option extends readonly unknown[]
  ? number extends Option['length']
    ? never
    : Split<TextIn<Option>>
  : Split<TextIn<Option>>;

/** A `fields` option as names by type. */
export type FieldsetsIn<Option, Type extends string> = Option extends readonly unknown[]
  ? { [Each in Type]: Split<TextIn<Option>> }
  : Option extends object
    ? { -readonly [Each in keyof Option]: Split<TextIn<Option[Each]>> }
    : never;

/** A record as a read returns it. With `undefined` for `Include`, the type's default applies. */
export type Fetched<S extends Schema, Type extends string, Include, Fieldsets> = LiveRecord<
  S,
  Type,
  [Include] extends [string] ? Known<Include> & string : Split<DefinitionOf<S, Type, 'include'>>,
  Known<Fieldsets>
>;

/** What is known of a query's includes or fieldsets: nothing, if its type leaves them open. */
export type Known<Stated> = 0 extends 1 & Stated ? never : Exclude<Stated, '' | undefined>;

/** What a query's type holds for no paths or no fieldsets: `never` would not fit an open one. */
export type OrNone<Stated> = [Stated] extends [never] ? '' : Stated;

/** The `include` among some options: `undefined` if there may be none. */
export type IncludeOption<Options> = Options extends { include?: unknown }
  ? 'include' extends keyof Options
    ? Options['include']
    : undefined
  : undefined;

/** The fieldsets among some options. */
export type FieldsetsOption<Options, Type extends string> = Options extends { fields: infer Option }
  ? FieldsetsIn<Option, Type>
  : never;

/** The record that a read with these options returns: a union, if `include` may be several things. */
export type Loaded<
  S extends Schema,
  Type extends string,
  Options,
  Option = IncludeOption<Options>,
> = Option extends unknown
  ? Fetched<
      S,
      Type,
      Option extends undefined ? undefined : IncludeIn<Option>,
      FieldsetsOption<Options, Type>
    >
  : never;

type Primary<S extends Schema, Data> = Data extends readonly (infer Item)[]
  ? Primary<S, Item>[]
  : Data extends { type: infer Type extends string }
    ? LiveRecord<S, string extends Type ? DeclaredType<S> : Type>
    : null;

/** What `sync` returns: told from the document's type where it can be, else left unchecked. */
export type Synced<S extends Schema, Document> = 0 extends 1 & Document
  ? Unchecked
  : Document extends { data: infer Data extends object | null }
    ? Primary<S, Data>
    : Unchecked;
