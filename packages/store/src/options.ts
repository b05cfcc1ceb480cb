import type { Limits, Meta } from '@jsonapi-live/document';
import type { HeaderValues, HttpEvents, HttpOptions, RequestContext } from '@jsonapi-live/http';
import type { Dialect, Filter, QueryDescription } from '@jsonapi-live/query';
import type { KeyCase, Schema } from '@jsonapi-live/schema';

// The options as the implementation sees them. Their typed forms are in `types/`.

/** A record, whatever its type. */
export type AnyRecord = Record<string, unknown>;

export interface StoreOptions extends HttpOptions {
  baseUrl?: string;
  resources?: Schema;
  keyCase?: KeyCase;
  dialect?: Dialect;
  locale?: string;
  scopes?: Readonly<Record<string, ((query: never) => unknown) | undefined>>;
  generateId?: (type: string) => string | number | undefined;
  /** Whether a create sends the fields that are `null`. It does by default. */
  nullsOnCreate?: boolean;
  /** Whether updates and removals carry `If-Match`, where the record has an ETag. */
  locking?: boolean;
  /** Runs `gc` this many milliseconds after data arrives, once no request is in flight. */
  gcDelay?: number;
  limits?: Partial<Limits>;
  onWarning?: (message: string, cause?: unknown) => void;
}

export interface StoreEvents extends HttpEvents {
  saved: { record: AnyRecord; isNew: boolean };
  removed: { record: AnyRecord };
  reset: object;
}

export interface RequestOptions extends QueryDescription {
  headers?: HeaderValues;
  signal?: AbortSignal;
  context?: RequestContext;
  maxAge?: number;
  force?: boolean;
  sync?: boolean;
  /** `false` leaves out the type's default scope. */
  scoped?: boolean;
  /** The parent of a nested route, or its parents, outermost first. */
  under?: unknown;
  gate?: (record: AnyRecord) => unknown;
  method?: string;
  body?: unknown;
  meta?: Meta;
}

export interface WriteOptions extends RequestOptions {
  cascade?: boolean;
  replace?: boolean;
  optimistic?: boolean;
}

export interface SaveAllOptions extends WriteOptions {
  atomic?: boolean;
  concurrency?: number;
}

export interface WatchOptions {
  maxAge?: number;
  /** Milliseconds between the end of one fetch and the start of the next. */
  pollInterval?: number;
  refetchOnFocus?: boolean;
  refetchOnReconnect?: boolean;
}

export interface SyncOptions {
  insert?: boolean;
  update?: boolean;
  prune?: boolean | Filter;
  /** The type to prune, for a document whose `data` may be empty. */
  type?: string;
}
