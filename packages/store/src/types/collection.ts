import type { JsonApiError, Limits } from '@jsonapi-live/document';
import type { HttpEvents, HttpOptions } from '@jsonapi-live/http';
import type { Dialect, Filter } from '@jsonapi-live/query';
import type {
  KeyCase,
  RelationshipNameOf,
  Schema,
  TypeName,
  Unchecked,
} from '@jsonapi-live/schema';
import type { SaveOptions } from './options';
import type { Query } from './query';
import type { LiveRecord } from './record';
import type { FieldsetsOption, IncludeIn, IncludeOption, OrNone } from './response';

/** How a store reaches its API, and what it knows of it. All of it is optional. */
export interface CollectionOptions<S extends Schema = Unchecked> extends HttpOptions {
  /** The API's root. In a browser it may be relative. */
  baseUrl?: string;
  /** The schema: a list of `resource` definitions. */
  resources?: S;
  /** How field names are spelt on the wire. Without it, names are the keys as sent. */
  keyCase?: KeyCase;
  /** How the server departs from the defaults. */
  dialect?: Dialect;
  /** The store's language. Use one store for each. */
  locale?: string;
  /** A default scope for each type, applied to every query and fetch of it. */
  scopes?: NoInfer<{
    readonly [Type in TypeName<S>]?: (query: Query<S, Type>) => { readonly url: string };
  }>;
  /** Makes the id of a new record, or returns `undefined` to leave it to the server. */
  generateId?: (type: string) => string | number | undefined;
  /** Whether a create sends the fields that are `null`. It does by default. */
  nullsOnCreate?: boolean;
  /** Sends `If-Match` with updates and removals, where the record has an ETag. */
  locking?: boolean;
  /** Runs `gc` this many milliseconds after data arrives. Off by default. */
  gcDelay?: number;
  /** The most that a document may hold. */
  limits?: Partial<Limits>;
  /** Hears of faults that stop nothing, such as a value that cannot be decoded. */
  onWarning?: (message: string, cause?: unknown) => void;
}

/** What a store reports, by event name. */
export interface CollectionEvents<S extends Schema = Unchecked> extends HttpEvents {
  /** The server took a record's edits. `isNew` says that this created it. */
  saved: { record: LiveRecord<S>; isNew: boolean };
  /** A record was deleted on the server. */
  removed: { record: LiveRecord<S> };
  /** The store was reset. */
  reset: object;
}

/** One difference that a transaction made. Setting `field` back to `from` reverses an update. */
export interface RecordChange<S extends Schema = Unchecked> {
  readonly kind: 'added' | 'updated' | 'removed' | 'evicted';
  readonly record: LiveRecord<S>;
  /** `server` for data and the outcome of writes, `local` for edits. */
  readonly origin: 'server' | 'local';
  /** For an update, the field and its values as plain data, with identifiers for records. */
  readonly field?: string;
  readonly from?: unknown;
  readonly to?: unknown;
}

/** What one transaction changed. */
export type ChangeSet<S extends Schema = Unchecked> = readonly RecordChange<S>[];

/** The options of `sync`. */
export interface SyncOptions<S extends Schema = Unchecked> {
  /** `false` skips the resources that the store does not have. */
  insert?: boolean;
  /** `false` skips the resources that it has. */
  update?: boolean;
  /** Evicts the records of the primary type that the document lacks: all, or those that match. */
  prune?: boolean | Filter;
  /** The type to prune, for a document whose `data` may be empty. */
  type?: TypeName<S>;
}

/** The options of `saveAll`. */
export interface SaveAllOptions extends SaveOptions {
  /** Sends one Atomic Operations request: all of it happens, or none. */
  atomic?: boolean;
  /** The most requests at once. 4 by default. */
  concurrency?: number;
}

/** What became of one record in `saveAll`. */
export type SaveOutcome<S extends Schema = Unchecked> = { readonly record: LiveRecord<S> } & (
  | { readonly ok: true; readonly error?: undefined }
  | { readonly ok: false; readonly error: JsonApiError }
);

/** The query that starts from some options. */
export type QueryFrom<S extends Schema, Type extends string, Options> = Query<
  S,
  Type,
  QueryInclude<IncludeOption<Options>>,
  OrNone<FieldsetsOption<Options, Type>>
>;

type QueryInclude<Option> = [Option] extends [undefined] ? undefined : OrNone<IncludeIn<Option>>;

type SchemaOf<Store extends { '~schema': Schema }> = Store['~schema'];

/** The type of a store's records, for props and parameters: `RecordOf<typeof store, 'articles'>`. */
export type RecordOf<
  Store extends { readonly '~schema': Schema },
  Type extends TypeName<SchemaOf<Store>> = TypeName<SchemaOf<Store>>,
  Include extends `${RelationshipNameOf<SchemaOf<Store>, Type>}${'' | `.${string}`}` = never,
> = LiveRecord<SchemaOf<Store>, Type, Include>;
