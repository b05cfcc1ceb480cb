import type { Meta } from '@jsonapi-live/document';
import type { HeaderValues, RequestContext } from '@jsonapi-live/http';
import type { QueryDescription } from '@jsonapi-live/query';

// The options of a call as the implementation sees them: every one that it may pass along, and no
// schema. What each public method takes is in `types/options.ts`.

/** A record, whatever its type. */
export type AnyRecord = Record<string, unknown>;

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
