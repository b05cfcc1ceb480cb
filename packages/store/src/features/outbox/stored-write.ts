import { JsonApiError } from '@jsonapi-live/document';
import { EDITED, type Edit, fileEdit, isFiled, LOADED, SENT, watchEdit } from '@jsonapi-live/graph';
import { vouchesFor } from '../../fetching/locks';
import { toWire } from '../../saving/payload';
import { entryFor, type Write } from '../../saving/write';
import type { PersistenceContext } from '../persistence/context';
import { restoreEdit, slotOf, storeEdit } from '../persistence/edits';
import { restoreError, storeError } from '../persistence/errors';
import { referencesIn, type StoredEdit, type StoredWrite } from '../persistence/format';
import type { LoadedItem } from './item';
import { restoreOptions } from './options';

// A write as its row, and a row as its write.

const STORED = {
  waiting: 'waiting',
  sending: 'sending',
  refused: 'refused',
  inDoubt: 'unconfirmed',
  job: 'unconfirmed',
} as const;
const LIVE = {
  direct: 'sending',
  waiting: 'waiting',
  sending: 'sending',
  refused: 'refused',
  returned: 'refused',
  unconfirmed: 'inDoubt',
} as const;

/** How each edit was last stored. */
const forms = /* @__PURE__ */ new WeakMap<Edit, StoredEdit>();

/** The row for a write as it is now. Throws if a value has no stored form. */
export function toStoredWrite(
  context: PersistenceContext,
  { stored, write, rest }: LoadedItem,
): StoredWrite {
  const { references, tab } = context;
  const state = write.isQueued ? STORED[write.state as keyof typeof STORED] : stored.state;
  const edits = write.edits.map((edit) => {
    const form = forms.get(edit);
    // The graph cuts a link to a new record that was given up. The row has to show that it was there.
    const isCut = !isFiled(edit) || form?.members?.some((member) => references.isLost(member));
    forms.set(edit, form && isCut ? form : storeEdit(references, edit));
    return forms.get(edit) as StoredEdit;
  });
  const headers = { ...stored.options.headers, 'idempotency-key': write.key as string };
  const error = write.error
    ? storeError(write.error)
    : state === 'sending'
      ? stored.error
      : undefined;
  return {
    ...stored,
    kind: write.kind as StoredWrite['kind'],
    state,
    sender: state === 'direct' || state === 'sending' ? (stored.sender ?? tab) : undefined,
    relationship: write.isRelationship ? write.slots?.[0]?.name : undefined,
    edits: [...edits, ...rest],
    options: { ...stored.options, headers, replace: write.options.replace },
    isFromDraft: write.draft && true,
    ...storeLock(context, write),
    atomic: write.batch && stored.atomic,
    body: write.frozen,
    job: write.job,
    mayHaveArrived: write.arrived && true,
    error: state === 'unconfirmed' ? storeError(unconfirmedError(stored, write.job)) : error,
    errors: write.errors,
  };
}

/** An ETag that does not vouch for all of a write is left out, so that its record is read first. */
function storeLock(
  { privacy }: PersistenceContext,
  write: Write,
): Pick<StoredWrite, 'etag' | 'seen'> {
  const { lock, edits, seen } = write;
  const entry = entryFor(write);
  const { table } = entry;
  const kept = Object.entries(seen ?? {}).filter(([key]) =>
    privacy.allowsField(table, table.slotForKey(key)),
  );
  const slots = [...edits.map(({ slot }) => slot), ...kept.map(([key]) => table.slotForKey(key))];
  const isSound = lock && slots.every((slot) => vouchesFor(lock, entry, slot));
  return { etag: isSound ? lock.etag : undefined, seen: seen && Object.fromEntries(kept) };
}

/** Has a write say what its row does, but for its edits. */
export function restoreWriteState(context: PersistenceContext, item: LoadedItem): void {
  const { stored, write } = item;
  const { kind, state, relationship, etag, job, record, mayHaveArrived } = stored;
  const { entry } = write;
  const [first] = stored.edits;
  const slot =
    relationship === undefined
      ? undefined
      : first
        ? slotOf(entry, first)
        : entry.table.slot(relationship);
  // An older tab may have learnt the id of a create from its job, and not yet have changed the row.
  const isCreated = record.id === undefined && entryFor(write).state === LOADED;
  Object.assign(write, {
    kind: kind === 'create' && isCreated && !job ? 'update' : kind,
    state: job && state === 'unconfirmed' ? 'job' : LIVE[state],
    // A refused create still shows in the other tabs, whose writes may point at its record.
    isQueued: state !== 'returned' || (kind === 'create' && stored.tab !== context.tab),
    place: stored.stamp,
    options: restoreOptions(context, item),
    slots: slot && [slot],
    isRelationship: !!slot,
    lock: etag === write.lock?.etag ? write.lock : etag ? { etag } : undefined,
    seen: stored.seen && { ...stored.seen },
    key: stored.options.headers?.['idempotency-key'],
    frozen: mayHaveArrived ? stored.body : undefined,
    job: state === 'unconfirmed' ? job : undefined,
    arrived: mayHaveArrived ? 'unknown' : undefined,
    error: stored.error && !job ? restoreError(stored.error) : undefined,
    errors: stored.errors,
  } satisfies Partial<Write>);
}

/** Gives a write the edits of its row. Call it inside a write of the graph. */
export function restoreWriteEdits({ references }: PersistenceContext, item: LoadedItem): void {
  const { write, stored } = item;
  const entry = entryFor(write);
  item.rest = [];
  item.isIncomplete = referencesIn(stored).some((each) => !references.find(each));
  write.edits = (write.isQueued ? stored.edits : []).flatMap((form) => {
    const edit = restoreEdit(references, entry, form, SENT);
    if (!edit) return item.rest.push(form) && [];
    try {
      // Release 0.1.0 stored values as the program held them.
      if (edit.kind === 'value') edit.wire ??= toWire(edit);
    } catch {
      // `problemOf` refuses the write.
    }
    forms.set(edit, form);
    if (write.job) watchEdit(edit);
    return fileEdit(Object.assign(edit, { write, home: EDITED, isImplied: form.isImplied }));
  }) as Edit[];
}

/**
 * What becomes of a row, one of `all`, whose tab closed or froze while it was being sent. The request
 * may have arrived, so a create that is not safe to repeat waits for the app, with a warning.
 */
export function interrupted(
  row: StoredWrite,
  all: readonly StoredWrite[],
): { next: StoredWrite; warning?: JsonApiError } {
  const isRisky = ({ kind, record, options }: StoredWrite) =>
    kind === 'create' && record.id === undefined && !options.headers?.['idempotency-key'];
  const parts = row.atomic ? all.filter(({ atomic }) => atomic?.key === row.atomic?.key) : [row];
  const warning = parts.some(isRisky) ? unconfirmedError(row) : undefined;
  const error = warning && storeError(warning);
  const state = error ? 'unconfirmed' : 'waiting';
  return {
    next: { ...row, state, sender: undefined, mayHaveArrived: true, retryAt: undefined, error },
    warning,
  };
}

function unconfirmedError({ record, atomic }: StoredWrite, job?: unknown): JsonApiError {
  const what = job ? 'was accepted, but has no id yet' : 'may have been created';
  const subject = atomic ? 'A new record of an atomic save' : `A new record of ${record.type}`;
  const message = `${subject} ${what}, so it is not sent again. Look for it on the server, then confirm(id), retry() or discard() it in "pending".`;
  return new JsonApiError('unconfirmed', message);
}
