import type { JsonApiError, Links, Meta } from '@jsonapi-live/document';
import type { RecordMember, Unchecked } from '@jsonapi-live/schema';
import type { RemoveOptions } from './options';
import type { UntypedRecord } from './record';

/** The options of `watch`. */
export interface WatchOptions {
  /** A result younger than this many milliseconds is shown with no refresh behind it. */
  maxAge?: number;
  /** Milliseconds between the end of one fetch and the start of the next. */
  pollInterval?: number;
  /** Refreshes when the window gets the focus back. */
  refetchOnFocus?: boolean;
  /** Refreshes when the browser is online again. */
  refetchOnReconnect?: boolean;
}

/** A fetched result that stays up to date. All of it is reactive. */
export interface Watch<Data = Unchecked, ResponseMeta = Meta> {
  readonly status: 'loading' | 'success' | 'error';
  /** `undefined` until there is a result. */
  readonly data: Data | undefined;
  readonly error: JsonApiError | undefined;
  readonly meta: ResponseMeta | undefined;
  readonly links: Links | undefined;
  /** The size of the whole result, where the server tells it. */
  readonly total: number | undefined;
  /** A request is in flight, for the first result or a later one. */
  readonly isFetching: boolean;
  readonly hasNext: boolean;
  /** Appends the next page. Like `refetch`, it never rejects: a failure shows in `error`. */
  loadMore(): Promise<void>;
  refetch(): Promise<void>;
  dispose(): void;
}

type NameOf<Item, Value> = string extends keyof Item
  ? string
  : {
      [Name in Exclude<keyof Item, RecordMember> & string]: NonNullable<Item[Name]> extends Value
        ? Name
        : never;
    }[Exclude<keyof Item, RecordMember> & string];

type Extreme<Item, Name> = NonNullable<Item[Name & keyof Item]> | undefined;

/** The loaded records that match a query. All of it is reactive. */
export interface View<Item = UntypedRecord> {
  readonly records: readonly Item[];
  /** All that match, whatever the query's `page`. The same goes for the aggregates. */
  readonly count: number;
  readonly first: Item | undefined;
  readonly last: Item | undefined;
  sum(field: NameOf<Item, number>): number;
  /** `undefined` if no record has a value. */
  avg(field: NameOf<Item, number>): number | undefined;
  min<Name extends NameOf<Item, number | string | Date>>(field: Name): Extreme<Item, Name>;
  max<Name extends NameOf<Item, number | string | Date>>(field: Name): Extreme<Item, Name>;
  /** Removes every match, on the server too. */
  removeAll(options?: RemoveOptions): Promise<void>;
  dispose(): void;
}
