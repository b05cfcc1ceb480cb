import {
  findGraph,
  type LocalResult,
  LocalSession,
  localIdentity,
  prefetch,
  type QueryOptions,
  type QueryResult,
  QuerySession,
  queryIdentity,
  type Watchable,
} from '@jsonapi-live/binding';
import type { Meta } from '@jsonapi-live/document';
import { textOf } from '@jsonapi-live/document';
import type { View } from '@jsonapi-live/store';
import { getCurrentInstance, type MaybeRefOrGetter, onServerPrefetch, ref, toValue } from 'vue';
import { isOnServer, type Refs, refsOf, useHeld } from './held';
import { useSource } from './source';

/**
 * Fetches a query and keeps its result current until the scope ends. On a server, the render
 * waits for it.
 */
export function useQuery<Data, ResponseMeta = Meta>(
  query: MaybeRefOrGetter<Watchable<Data> | null | undefined>,
  options?: MaybeRefOrGetter<QueryOptions | undefined>,
): Refs<QueryResult<Data, ResponseMeta>> {
  const source = useSource(query);
  const prefetches = ref(0);
  const isServed = isOnServer() && !!getCurrentInstance();
  const session = useHeld<QuerySession>(
    () => [queryIdentity(source.value, { ...toValue(options) }), prefetches.value],
    (previous) => new QuerySession(source.value, { ...toValue(options) }, previous),
    isServed ? undefined : (held) => held.open(),
  );
  if (isServed) {
    onServerPrefetch(async () => {
      if (!source.value || session.value.hasData) return;
      // A failure is not dehydrated. It renders as loading, as it will in the browser, which retries.
      await prefetch(source.value).catch((error: unknown) =>
        findGraph(source.value)?.host.warn(
          `A query is left to the browser. ${textOf(error)}`,
          error,
        ),
      );
      prefetches.value++;
    });
  }
  return refsOf(() => session.value.resultFor(source.value) as QueryResult<Data, ResponseMeta>);
}

/** The loaded records that match a query, kept up to date with no network until the scope ends. */
export function useLocal<Item>(
  query: MaybeRefOrGetter<{ local(): View<Item> } | null | undefined>,
): Refs<LocalResult<Item>> {
  const source = useSource(query);
  const session = useHeld<LocalSession>(
    () => localIdentity(source.value),
    (previous) => new LocalSession(source.value, previous),
    (held) => held.open(),
  );
  return refsOf(() => session.value.result as LocalResult<Item>);
}
