import {
  type LocalResult,
  LocalSession,
  localIdentity,
  type QueryOptions,
  type QueryResult,
  QuerySession,
  queryIdentity,
  suspend,
  type Watchable,
} from '@jsonapi-live/binding';
import type { Meta } from '@jsonapi-live/document';
import type { View, WatchOptions } from '@jsonapi-live/store';
import { useEffect } from 'react';
import { useHeld } from './use-held';
import { useRecord } from './use-record';

/** What `useSuspenseQuery` knows of a query, which always has data. */
export interface SuspenseQueryResult<Data, ResponseMeta = Meta>
  extends QueryResult<Data, ResponseMeta> {
  /** `error` after a refresh or `loadMore` failed. */
  readonly status: 'success' | 'error';
  readonly data: Data;
}

/** Fetches a query and keeps its result current while the component is mounted. */
export function useQuery<Data, ResponseMeta = Meta>(
  query: Watchable<Data> | null | undefined,
  options?: QueryOptions,
): QueryResult<Data, ResponseMeta> {
  return useWatch(query, options) as QueryResult<Data, ResponseMeta>;
}

/** Like `useQuery`, but suspends until there is data, and throws if there can be none. */
export function useSuspenseQuery<Data, ResponseMeta = Meta>(
  query: Watchable<Data | null>,
  options?: WatchOptions,
): SuspenseQueryResult<Data, ResponseMeta> {
  const result = useWatch(query, options, true);
  if (result.data === undefined) suspend(query);
  return result as SuspenseQueryResult<Data, ResponseMeta>;
}

/** The loaded records that match a query, kept up to date with no network. */
export function useLocal<Item>(
  query: { local(): View<Item> } | null | undefined,
): LocalResult<Item> {
  const session = useHeld<LocalSession>(
    localIdentity(query),
    (previous) => new LocalSession(query, previous),
  );
  useEffect(() => session.open(), [session]);
  return useRecord(session.result) as LocalResult<Item>;
}

function useWatch(
  query: unknown,
  options?: QueryOptions,
  needsData = false,
): QueryResult<unknown, unknown> {
  const session = useHeld<QuerySession>(
    queryIdentity(query, options),
    (previous) => new QuerySession(query, options, previous, needsData),
    // A watch that was never opened has not heard of the result that ended the wait.
    (held) => needsData && !held.hasData,
  );
  useEffect(() => session.open(), [session]);
  return useRecord(session.resultFor(query));
}
