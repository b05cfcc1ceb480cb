import { JsonApiError, NetworkError, ResponseError } from '@jsonapi-live/document';
import type { Edit, Entry } from '@jsonapi-live/graph';
import type { Write } from '@jsonapi-live/store';
import type { Reference, StoredError, StoredWrite } from '../format/format';

/** One write in the outbox, as this tab has it. */
export interface Item {
  readonly key: string;
  /** Replaced, never changed. */
  stored: StoredWrite;
  /** Its record. Another tab's direct write has none. */
  entry?: Entry;
  /** The edits that stand for the stored ones, by position. */
  edits: (Edit | undefined)[];
  /** What they were made from, how many had a target, and the records that this tab lacked then. */
  shown?: { source: StoredWrite['edits']; links: number; missing: Reference[] };
  /** This tab is storing or sending it, and nothing else may touch its edits. */
  isBusy?: boolean;
  /** The options as given, with the parts that are never stored. Only the tab that made it has them. */
  options?: Write['options'];
}

export function editsIn(item: Item): Edit[] {
  return item.edits.filter((edit) => !!edit);
}

export function isRefused({ stored }: Item): boolean {
  return stored.state === 'refused' || stored.state === 'returned';
}

/** Whether sending it again cannot make a second resource. */
export function isRepeatable({ kind, record, options }: StoredWrite): boolean {
  return kind !== 'create' || record.id !== undefined || !!options.headers?.['idempotency-key'];
}

export function storeError(error: unknown): StoredError {
  if (!(error instanceof JsonApiError)) return { code: 'usage', message: `${error}` };
  const { code, message } = error;
  const answer = error instanceof ResponseError && { status: error.status, errors: error.errors };
  return { code, message, ...answer };
}

export function restoreError({ code, message, status, errors }: StoredError): JsonApiError {
  if (code === 'response') {
    return Object.assign(new ResponseError(message, { status, sent: errors }), { message });
  }
  const isNetwork = code === 'network' || code === 'timeout' || code === 'aborted';
  return isNetwork ? new NetworkError(message, undefined, code) : new JsonApiError(code, message);
}
