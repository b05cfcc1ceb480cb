import type { JsonApiError } from '@jsonapi-live/document';
import type { Schema, Unchecked } from '@jsonapi-live/schema';
import {
  type Id,
  type LiveRecord,
  type LoadedItem,
  type QueueItem,
  readyItems,
  type StoredWrite,
  summarizeWrite,
  type WriteQueue,
} from '@jsonapi-live/store';
import type { Context } from '../context';
import type { Decisions } from './decisions';

/** One write in the outbox. It is a snapshot: when the write changes, `pending` has a new one. */
export interface PendingWrite<S extends Schema = Unchecked> {
  /** Never changes, and is the same in every tab. */
  readonly key: string;
  readonly record: LiveRecord<S>;
  readonly kind: 'create' | 'update' | 'remove';
  /** `refused` and `unconfirmed` wait for the app, and `blocked` for one of those. */
  readonly status: 'waiting' | 'sending' | 'blocked' | 'refused' | 'unconfirmed';
  /**
   * What it saves, by field: an attribute's value, a to-one's identifier, and for a to-many the lists
   * `add`, `remove` and `order`. It has these even where the record's schema can no longer show them.
   */
  readonly changes: Readonly<Record<string, unknown>>;
  /** Why the last try failed. */
  readonly error: JsonApiError | undefined;
  readonly queuedAt: Date;
  /** Tries it now. A refused one is saved with the record's edits as they are by then. */
  retry(): Promise<void>;
  /** Drops it with its edits. A record that it was to create is removed. */
  discard(): Promise<void>;
  /** Says that an unconfirmed create did arrive, and under which id. */
  confirm(id: Id): Promise<void>;
}

/** Returns the function that lists the outbox. A write keeps its object until it changes. */
export function listPending(context: Context, queue: WriteQueue, decisions: Decisions) {
  const known = new WeakMap<StoredWrite, PendingWrite>();
  return (): PendingWrite[] => {
    const ready = new Set<QueueItem>(readyItems(context, queue));
    const listed = queue.loaded.filter((item) => item.write.isQueued || item.isRefused);
    return listed.map((item) => {
      const status = statusIn(item, ready);
      const held = known.get(item.stored);
      const write = held?.status === status ? held : toPending(context, item, status, decisions);
      known.set(item.stored, write);
      return write;
    });
  };
}

function statusIn(item: QueueItem, ready: Set<QueueItem>): PendingWrite['status'] {
  const { state } = item.stored;
  if (state === 'sending' || state === 'unconfirmed') return state;
  return item.isRefused ? 'refused' : ready.has(item) ? 'waiting' : 'blocked';
}

function toPending(
  context: Context,
  item: LoadedItem,
  status: PendingWrite['status'],
  decisions: Decisions,
): PendingWrite {
  const { key, stored } = item;
  const { record, changes, error } = summarizeWrite(context, item);
  return Object.freeze({
    key,
    record: record as never,
    kind: stored.kind,
    status,
    changes,
    error,
    queuedAt: new Date(stored.time ?? stored.stamp),
    retry: () => decisions.retry(key),
    discard: () => decisions.discard(key),
    confirm: (id: Id) => decisions.confirm(key, id),
  });
}
