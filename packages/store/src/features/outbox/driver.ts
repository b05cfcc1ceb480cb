import type { Entry } from '@jsonapi-live/graph';
import type { PersistenceContext } from '../persistence/context';
import type { LoadedItem } from './item';
import type { OutboxOptions } from './options';
import type { WriteQueue } from './queue';

/** What `offline` does for an outbox: it stores writes, and decides when and in which tab they are sent. */
export interface OutboxDriver {
  readonly context: PersistenceContext;
  readonly queue: WriteQueue;
  /**
   * Absent where the app wants no outbox. A write is then queued only behind one that is stored
   * already.
   */
  readonly options: OutboxOptions | undefined;
  readonly isStorageOpen: boolean;
  /** The app has closed it. */
  readonly isClosed: boolean;
  /** Stores every change so far. */
  save(): Promise<void>;
  /** Reads the stored writes again. */
  reload(): Promise<void>;
  /** Stores the writes of one request, and then sends them at once or queues them. */
  hold(items: LoadedItem[]): Promise<void>;
  /**
   * Rejects if writes that are being sent have passed to another tab. Gives nothing if they cannot
   * have.
   */
  confirmHeld(items: LoadedItem[]): Promise<void> | undefined;
  /** Sends the writes of some records now. Gives the first that is left, but for refused ones. */
  sendFor(entries: ReadonlySet<Entry>): Promise<LoadedItem | undefined>;
  /** Has the tab that owns a refused write save it again. */
  askToRetry(key: string): void;
  /** Makes other tabs' refused writes this one's: those that `find` gives once the rows are read again. */
  takeOver(find: () => LoadedItem[]): Promise<void>;
}
