import { isEqual, isObject, type Meta } from '@jsonapi-live/document';
import { defineCells, type Graph } from '@jsonapi-live/graph';
import type { PlainRecord, UntypedWatch, Watch, WatchOptions } from '@jsonapi-live/store';
import { checkWatchOptions, INTERNALS, UntypedQuery } from '@jsonapi-live/store';
import { untracked } from 'mobx';
import { withGetters } from './getters';
import { internalsOf } from './internals';
import { keepRemoved } from './keep-removed';

/** A query for many records or for one. */
export interface Watchable<Data> {
  watch(options?: WatchOptions): Watch<Data>;
}

/** The options of `useQuery`. */
export interface QueryOptions extends WatchOptions {
  /** Shows the last query's `data` while the next one loads, instead of none. */
  keepPrevious?: boolean;
}

/** What `useQuery` knows of a query. */
export interface QueryResult<Data, ResponseMeta = Meta>
  extends Omit<Watch<Data, ResponseMeta>, 'status' | 'dispose'> {
  /** `idle` while there is no query. */
  readonly status: 'idle' | Watch['status'];
}

/** Equal for two queries that one watch can serve. A gate is no part of it: it changes no request. */
export function queryIdentity(query: unknown, options: QueryOptions = {}): unknown {
  if (query == null) return;
  const { core, key, options: own } = internalsOf(query);
  return [core, key(), own.maxAge, own.sync, options];
}

/** A component's watch of one query. Making it has no effect, so a render may be thrown away. */
export class QuerySession {
  readonly #graph: Graph | undefined;
  readonly #watch: UntypedWatch | undefined;
  /** The watch that stands in while this one loads, up to a reset. */
  readonly #previous: (() => UntypedWatch | undefined) | undefined;
  readonly #start: (() => void) | undefined;
  readonly #early = { isQuiet: false };
  readonly #fill: ((data: unknown) => unknown) | undefined;
  #gate: unknown;
  #gated: unknown;
  #result: QueryResult<unknown> | undefined;

  /** With `needsData`, it is for a component that cannot be shown without. */
  constructor(
    query: unknown,
    options: QueryOptions = {},
    previous?: QuerySession,
    needsData = false,
  ) {
    if (query == null) return;
    if (needsData) this.#fill = keepRemoved(query);
    const { core, subject, options: own } = internalsOf(query);
    const { keepPrevious, ...watchOptions } = { ...options };
    checkWatchOptions(core, isObject(options) ? watchOptions : options);
    // The gate is applied on the way out, so that it can be a new function in each render.
    const watch = new UntypedQuery(core, subject, { ...own, gate: undefined })[INTERNALS].watch(
      options,
    );
    this.#graph = core.graph;
    this.#watch = watch;
    if (keepPrevious && previous) {
      const { session } = core;
      const shown = untracked(() => previous.#shown());
      this.#previous = () => (session === core.session ? shown : undefined);
    }
    if (!untracked(() => watch.isFetching && watch.status === 'success')) return;
    // A server never makes the refresh that is due, so what it renders must not announce one.
    let isQuiet = true;
    const changed = defineCells(core.graph, this.#early, { isQuiet: () => isQuiet });
    this.#start = () => {
      isQuiet = false;
      changed();
    };
  }

  /** Whether it has something to show. Reactive. */
  get hasData(): boolean {
    return this.#dataOf(this.#watch) !== undefined;
  }

  /** Fetches, and follows the store until the returned function is called. */
  open(): () => void {
    this.#watch?.open();
    this.#start?.();
    return () => this.#watch?.dispose();
  }

  /** The reactive result, under the gate of the query as it now is. */
  resultFor(query: unknown): QueryResult<unknown> {
    const gate = query == null ? undefined : internalsOf(query).options.gate;
    if (!this.#result || gate !== this.#gate) this.#result = this.#describe(gate);
    this.#gate = gate;
    return this.#result;
  }

  #shown(): UntypedWatch | undefined {
    return (this.#watch?.status === 'loading' && this.#previous?.()) || this.#watch;
  }

  #dataOf(watch: UntypedWatch | undefined): unknown {
    return this.#fill ? this.#fill(watch?.data) : watch?.data;
  }

  #describe(gate?: (record: PlainRecord) => unknown): QueryResult<unknown> {
    const watch = this.#watch as Watch | undefined;
    return withGetters(
      { loadMore: watch?.loadMore ?? doNothing, refetch: watch?.refetch ?? doNothing },
      {
        status: () =>
          this.#fill && watch?.status === 'loading' ? 'success' : (watch?.status ?? 'idle'),
        data: () => this.#pass(this.#dataOf(this.#shown()), gate),
        error: () => watch?.error,
        meta: () => watch?.meta,
        links: () => watch?.links,
        total: () => watch?.total,
        isFetching: () => !!watch && !this.#early.isQuiet && watch.isFetching,
        hasNext: () => !!watch?.hasNext,
      },
    );
  }

  #pass(data: unknown, gate?: (record: PlainRecord) => unknown): unknown {
    if (!gate || !data) return data;
    const passes = (record: PlainRecord) => this.#graph?.guard('A gate', () => gate(record));
    if (!Array.isArray(data)) return passes(data as PlainRecord) ? data : null;
    const passed = data.filter(passes);
    if (!isEqual(passed, this.#gated)) this.#gated = passed;
    return this.#gated;
  }
}

async function doNothing(): Promise<void> {}
