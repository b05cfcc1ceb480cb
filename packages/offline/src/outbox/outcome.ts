import { JsonApiError, ResponseError } from '@jsonapi-live/document';
import { EDITED, type Edit, type Entry, isFiled, NEW } from '@jsonapi-live/graph';
import { outcomeOf, retryAfter } from '@jsonapi-live/http';
import { clearFaults, entryFor, statusOf } from '@jsonapi-live/store';
import { backoff } from '../backoff';
import type { Context } from '../context';
import type { StoredWrite } from '../format/format';
import { editsIn, type Item, isRepeatable, storeError } from './item';
import type { Queue } from './queue';
import { refuseItem } from './refusal';
import { type Attempt, isTransient } from './transmit';

/** Notes in the outbox what came of sending a write. */
export function recordOutcome(context: Context, queue: Queue, item: Item, attempt: Attempt): void {
  const { core, cache } = context;
  const { error, sent } = attempt;
  const entry = entryFor({ entry: item.entry as Entry });
  const { stored } = item;
  const left = (isLeft: (edit: Edit | undefined) => boolean) =>
    stored.edits.filter((_, index) => isLeft(item.edits[index]));
  const unsent = left((edit) => !edit || !sent.has(edit));
  for (const each of [entry, ...editsIn(item).flatMap((edit) => edit.target ?? [])]) {
    cache.insist(each);
  }
  core.graph.batch(() => {
    item.isBusy = false;
    const isUncreated = entry.state === NEW;
    if (!isUncreated || stored.state === 'direct') keepAccepted(queue, item);
    if (!error && isUncreated && stored.state !== 'direct') {
      queue.update(item, unconfirmed(context, stored, 'was accepted, but has no id yet'));
    } else if (!error) {
      // A create that gave way in a cycle has links left, which follow as an update.
      const edits = left((edit) => !!edit && isFiled(edit) && !edit.isAccepted);
      if (edits.length) queue.update(item, asUpdate(stored, edits));
      else queue.delete(item);
    } else {
      const outcome = outcomeOf(error);
      const mayHaveArrived =
        !!attempt.mayHaveArrived || outcome === 'unknown' || outcome === 'accepted';
      if (sent.size) queue.update(item, { edits: unsent, etag: undefined });
      if (mayHaveArrived || isTransient(error) || mayPass(error)) {
        queue.update(item, interrupted(context, stored, mayHaveArrived, error));
      } else if (attempt.isInDoubt) {
        queue.update(item, unconfirmed(context, stored, 'may have been created'));
      } else {
        const errors =
          error instanceof ResponseError ? statusOf(entry)?.faults.get(EDITED)?.server : [];
        clearFaults(entry, EDITED);
        refuseItem(context, queue, item, error, errors);
      }
    }
  });
}

/** The state of a write whose request ended without a verdict. */
export function interrupted(
  context: Context,
  stored: StoredWrite,
  mayHaveArrived: boolean,
  error?: unknown,
): Partial<StoredWrite> {
  if (mayHaveArrived && !isRepeatable(stored)) {
    return unconfirmed(context, stored, 'may have been created');
  }
  const failures = (stored.failures ?? 0) + 1;
  const asked = error instanceof ResponseError ? retryAfter(error.headers.get('retry-after')) : 0;
  return {
    state: 'waiting',
    sender: undefined,
    mayHaveArrived: stored.mayHaveArrived || mayHaveArrived,
    failures,
    retryAt: error ? Date.now() + Math.max(asked, backoff(failures)) : undefined,
    error: error ? storeError(error) : undefined,
  };
}

/** What is left of a create whose record exists now. */
export function asUpdate(stored: StoredWrite, edits: StoredWrite['edits']): Partial<StoredWrite> {
  const { 'idempotency-key': _, ...headers } = stored.options.headers ?? {};
  const options = { ...stored.options, headers };
  return { kind: 'update', state: 'waiting', sender: undefined, error: undefined, edits, options };
}

function unconfirmed(
  { core }: Context,
  { record }: StoredWrite,
  what: string,
): Partial<StoredWrite> {
  const message = `A new record of ${record.type} ${what}, so it is not sent again. Look for it on the server, then confirm(id), retry() or discard() it in "pending".`;
  const error = new JsonApiError('unconfirmed', message);
  core.warn(message, error);
  return { state: 'unconfirmed', sender: undefined, error: storeError(error) };
}

/** A lapsed login, or a middleware that threw, says nothing against the write. */
function mayPass(error: unknown): boolean {
  if (error instanceof ResponseError) return error.status === 401;
  return error instanceof JsonApiError && error.code === 'usage' && !!error.cause;
}

/** Edits that the server answered with 202 stay with this tab, as they do without an outbox. */
function keepAccepted(queue: Queue, item: Item): void {
  const accepted = editsIn(item).filter((edit) => edit.isAccepted);
  queue.release(accepted);
  if (!item.shown) return;
  accepted.forEach((edit) => {
    const stored = item.stored.edits[item.edits.indexOf(edit)];
    // Below 1, where the stamps of the writes behind it start.
    const stamp = (stored?.stamp ?? 0) / 2 ** 50;
    Object.assign(edit, { isImplied: stored?.isImplied, home: EDITED, stamp });
  });
}
