import type { ErrorCode, ErrorObject, FieldError, Meta } from '@jsonapi-live/document';
import type { Row } from '../../ingest/rows';
import type { Job } from '../../saving/write';

// A store's records, unsaved edits and writes as plain data. `offline` puts these on disk as they are,
// so its `format/format.ts` says which changes to them need a migration.

export interface StoredRecord extends Row {
  /** When it first arrived, and its rank among those that came with it. */
  order: [stamp: number, rank: number];
  /** When a write of it last succeeded. */
  writtenAt?: number;
}

/** A record. One that was new when it was stored has a `lid`. */
export interface StoredReference {
  type: string;
  id?: string;
  lid?: string;
}

/** Without an id, the record was given up before the server had it. */
export interface StoredId {
  type: string;
  id?: string;
  stamp: number;
}

/**
 * A value as a program holds it, with tags for what JSON lacks, and as a server would hold it. A
 * write has only the second, and a value that is not valid only the first.
 */
export interface StoredValue {
  plain?: unknown;
  wire?: unknown;
  /** What a request carries, where that is not all of `wire`. */
  sent?: unknown;
}

export interface StoredMember extends StoredReference {
  meta?: Meta;
}

export interface StoredEdit {
  /** `set` is for an attribute, `point` for a to-one, and `delete` for the record as a whole. */
  kind: 'set' | 'point' | 'add' | 'remove' | 'order' | 'delete';
  field: string;
  /** The field's key on the wire, which outlives a change of its name. */
  key?: string;
  stamp: number;
  value?: StoredValue;
  members?: StoredMember[];
  /** What an attribute or a to-one held before, which tells a conflict. */
  base?: Pick<StoredEdit, 'value' | 'members'>;
  isImplied?: boolean;
  /** It waits for a job. */
  isAccepted?: boolean;
  job?: Job;
  /** The server may hold something else there than was last read. */
  isInDoubt?: boolean;
  /** The key of the refused write that it came back from. */
  refusal?: string;
}

export interface StoredEdits {
  tab: string;
  record: StoredReference;
  stamp: number;
  edits: StoredEdit[];
  errors?: readonly FieldError[];
  /** What is known of a create that gave no id. */
  create?: 'unknown' | 'accepted';
  job?: Job;
}

export interface StoredError {
  code: ErrorCode;
  message: string;
  status?: number;
  errors?: readonly ErrorObject[];
}

export interface StoredOptions {
  headers?: Record<string, string>;
  under?: StoredReference[];
  replace?: boolean;
  /** `include`, `fields`, `params` and `meta`. */
  rest?: unknown;
}

export interface StoredWrite {
  /** Its place in line. */
  stamp: number;
  /** The date of `stamp`, where that is not the same number. */
  time?: number;
  /** The tab that gets its edits back if it is refused. */
  tab: string;
  kind: 'create' | 'update' | 'remove';
  record: StoredReference;
  /** It goes to this relationship's own endpoint. */
  relationship?: string;
  edits: StoredEdit[];
  options: StoredOptions;
  /** A draft has saved it, and the store's older edits to its fields may still be on disk. */
  isFromDraft?: true;
  etag?: string;
  /** For a removal under a lock, the attributes that the record had when it was asked for. */
  seen?: Record<string, unknown>;
  /**
   * The same `key` in each part of an atomic save. `offline`'s `format/atomic.ts` says why a state
   * is kept here.
   */
  atomic?: { key: string; state?: StoredWrite['state']; sender?: string };
  /** The `data` that a create has sent under its `Idempotency-Key`. */
  body?: unknown;
  /** The job that a create waits for. */
  job?: Job;
  /**
   * `direct` is in a request that its caller still waits for, and `sending` in one from the outbox.
   * `returned` follows `refused`, once its tab holds the edits as unsaved ones again.
   */
  state: 'direct' | 'waiting' | 'sending' | 'unconfirmed' | 'refused' | 'returned';
  /** The tab whose request it is in. */
  sender?: string;
  mayHaveArrived?: boolean;
  failures?: number;
  /** The date of the next try, and how long a wait that was when it was set. */
  retryAt?: number;
  retryIn?: number;
  error?: StoredError;
  /** A refusal's errors, by field. */
  errors?: readonly FieldError[];
}

/** Every record that a row of edits or a write names. */
export function referencesIn(row: StoredEdits | StoredWrite): StoredReference[] {
  const under = 'options' in row ? (row.options.under ?? []) : [];
  return [row.record, ...under, ...row.edits.flatMap((edit) => edit.members ?? [])];
}
