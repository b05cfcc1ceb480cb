import type { Meta } from '@jsonapi-live/document';
import type { HeaderValues, HttpEvents, RequestContext } from '@jsonapi-live/http';
import type { Filter, QueryDescription } from '@jsonapi-live/query';
import type { CollectionOptions } from './types';

// The options as the implementation sees them. Their typed forms are in `types/`.

/** A record, whatever its type. */
export type AnyRecord = Record<string, unknown>;

export type StoreOptions = CollectionOptions;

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
