import type { FieldError } from '@jsonapi-live/document';
import { EDITED, type Edit, type Entry, type Slot } from '@jsonapi-live/graph';
import { type Lock, lockStatus, seenOf } from '../fetching/locks';
import { coreOf } from '../kernel/core';
import type { DraftLayer } from '../kernel/handle';
import type { WriteOptions } from '../kernel/options';
import type { Session } from '../kernel/session';
import { joinHeaders } from '../transport/headers';

/** What a program asked to have written of one record. */
export interface WriteRequest {
  entry: Entry;
  options: WriteOptions;
  /** The draft whose edits to send, in place of the store's. */
  draft?: DraftLayer;
  /** The only fields to send. */
  slots?: Slot[];
  /** They go to the relationship's own endpoint. */
  isRelationship?: boolean;
  /** The program asked again for this very record, knowing that its create may have arrived. */
  isRepeat?: boolean;
}

/**
 * One record's share of a save, a removal or an action, from the call until its outcome is known.
 * It is not a request: ids, URLs and credentials are known only when it is sent.
 */
export interface Write extends WriteRequest {
  kind: 'create' | 'update' | 'remove' | 'action';
  /** Changed by `transition`, which has the life cycle. */
  state: 'waiting' | 'sending' | 'applied' | 'refused' | 'inDoubt' | 'job';
  /** The edits that the server has yet to take. The write takes them in its record's turn. */
  edits: Edit[];
  /** When it was asked for. Turns go in this order. */
  stamp: number;
  /** The session that it was asked for in, and that alone may send it. */
  session: Session;
  /** The record's ETag at that moment. Only the success of an earlier write replaces it. */
  lock?: Lock;
  /** For a removal under a lock, the attributes that the record had then. */
  seen?: Entry['attributes'];
  /** Its `Idempotency-Key`, and the `data` that has left under it, which a repeat sends unchanged. */
  key?: string;
  frozen?: unknown;
  /** The writes of one atomic save have the same list here. */
  batch?: Write[];
  /** Its call has not settled. */
  isAwaited?: boolean;
  /** Pending from the call to the end of its turn, and whenever it is sent or settled later. */
  turn?: Promise<void>;
  endTurn?(): void;
  /** It is on disk, and the outbox sees to it. */
  isQueued?: boolean;
  /** Its place among the writes that count as saved already: those that are queued, and jobs. */
  place?: number;
  /** What an earlier try may have done. With `yes`, only the id of the new record is missing. */
  arrived?: 'unknown' | 'yes';
  /** Why the last try failed, and the server's errors by field. */
  error?: unknown;
  errors?: readonly FieldError[];
  job?: Job;
}

/** What a 202 said of its job. */
export interface Job {
  /** Where it can be watched, and the URL that this is relative to. */
  href?: string;
  source: string;
  /** The type of the job's own resource. */
  type?: string;
  /** Milliseconds before the first look. */
  wait?: number;
}

export function toWrite(request: WriteRequest, kind: Write['kind']): Write {
  const { entry, options } = request;
  return {
    ...request,
    kind,
    state: 'waiting',
    edits: [],
    stamp: entry.table.graph.now(),
    session: coreOf(entry).session,
    lock: lockStatus.of(entry)?.lock,
    seen: kind === 'remove' ? seenOf(entry) : undefined,
    key: joinHeaders(options.headers)['idempotency-key'] ?? undefined,
  };
}

/** The entry that a write is for, which changes if a create turns out to be a known resource. */
export function entryFor({ entry }: { entry: Entry }): Entry {
  return entry.current;
}

export function layerOf({ draft }: WriteRequest): number {
  return draft?.layer ?? EDITED;
}

/** Whether sending a write again cannot make a second resource. Only the outbox keeps a key. */
export function isRepeatable(write: Write, keepsKey = write.isQueued): boolean {
  return write.kind !== 'create' || entryFor(write).id !== undefined || !!(keepsKey && write.key);
}

/** For a create whose resource exists now. Its key and body were those of the POST. */
export function turnIntoUpdate(write: Write): void {
  Object.assign(write, { kind: 'update', key: undefined, frozen: undefined });
}
