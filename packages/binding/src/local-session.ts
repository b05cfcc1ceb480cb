import { isEqual } from '@jsonapi-live/document';
import type { UntypedView, View } from '@jsonapi-live/store';
import { withGetters } from './getters';
import { internalsOf } from './internals';

/** What `useLocal` knows of a query. */
export type LocalResult<Item> = Omit<View<Item>, 'dispose'>;

/** Equal for two queries that one view can serve. It needs no URL, so any filter will do. */
export function localIdentity(query: unknown): unknown {
  if (query == null) return;
  const { core, subject, options } = internalsOf(query);
  return [core, subject, options.filter, options.sort, options.page, options.gate];
}

/** A component's view of one query. Making it has no effect, so a render may be thrown away. */
export class LocalSession {
  readonly result: LocalResult<unknown>;
  readonly #view: UntypedView | undefined;
  /** The list last given, by this session or the one before: an equal one keeps its identity. */
  #records: readonly unknown[];

  constructor(query: unknown, previous?: LocalSession) {
    const view = query == null ? undefined : internalsOf(query).view();
    this.#view = view;
    this.#records = previous ? previous.#records : [];
    const methods = {
      sum: (field: string) => view?.sum(field) ?? 0,
      avg: (field: string) => view?.avg(field),
      min: (field: string) => view?.min(field) as never,
      max: (field: string) => view?.max(field) as never,
      removeAll: async (options?: object) => view?.removeAll(options),
    };
    this.result = withGetters(methods, {
      records: () => {
        const records = view?.records ?? [];
        if (!isEqual(records, this.#records)) this.#records = records;
        return this.#records;
      },
      count: () => view?.count ?? 0,
      first: () => view?.first,
      last: () => view?.last,
    });
  }

  /** Follows the store until the returned function is called. */
  open(): () => void {
    this.#view?.open();
    return () => this.#view?.dispose();
  }
}
