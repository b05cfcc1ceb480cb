import type { Slot, Table } from '@jsonapi-live/graph';
import type { Row } from '../../ingest/rows';
import type { Core } from '../../kernel/core';
import type { StoredResult } from '../hydration/dehydrate';
import type { StoredId, StoredRecord, StoredReference, StoredWrite } from './format';
import type { References } from './references';
import type { ServerDataTracker } from './server-data';

/** What turning a store's state into plain data, and back, needs. There is one for each `persist`. */
export interface PersistenceContext {
  readonly core: Core;
  /** This tab's name, which no other tab or restart shares. */
  readonly tab: string;
  readonly storage: RowStorage;
  readonly privacy: StoragePolicy;
  readonly serverData: ServerDataTracker;
  readonly references: References;
}

/** Decides what may be stored. */
export interface StoragePolicy {
  allowsType(type: string): boolean;
  allowsField(table: Table, slot: Slot): boolean;
  /** A row without the fields, links and `meta` that may not be stored. */
  censor<R extends Row>(table: Table, row: R): R;
}

/** Joins a value with the one that is stored under its key already. */
export type Merge<T> = (held: T, given: T) => T;

/**
 * Why a record's row is written: as a `copy` of what can be fetched again, because an edit has
 * `needed` it, or as the `outcome` of a write, which makes the stored row misleading.
 */
export type RecordRole = 'copy' | 'needed' | 'outcome';

/** Where the plain data goes. Nothing is written at once: what one task puts is one transaction. */
export interface RowStorage {
  /** Asks for a transaction, before which the changes that were only noted are collected. */
  schedule(): void;
  putRecord(record: StoredRecord, role: RecordRole, merge: Merge<StoredRecord>): void;
  deleteRecord(record: StoredReference): void;
  /** Whether a change to a record's row is waiting to be written. */
  isRecordPending(record: StoredReference): boolean;
  putResult(result: StoredResult, merge: Merge<StoredResult>): void;
  /** Notes when the results of a type became stale. */
  putStale(type: string, stamp: number): void;
  putId(lid: string, assignedId: StoredId): void;
  newWriteKey(): string;
  putWrite(key: string, write: StoredWrite): void;
  /** With `isDone`, the row has to go even if nothing else can be written, or it would be sent again. */
  deleteWrite(key: string, isDone: boolean): void;
  /** Whether a change to a write's row is waiting to be written. */
  isWritePending(key: string): boolean;
}
