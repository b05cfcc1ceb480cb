import { EDITED, type Edit, type Entry, NEW, ownEdits, REMOVED, SENT } from '@jsonapi-live/graph';
import { describe } from '../../kernel/handle';
import { faultsOf } from '../../model/faults';
import { unsettledCreate, writesOf } from '../../saving/record-writes';
import type { Write } from '../../saving/write';
import type { WriteQueue } from '../outbox/queue';
import type { PersistenceContext } from './context';
import { storeEdit } from './edits';
import type { StoredEdit, StoredEdits } from './format';

/**
 * A record's unsaved edits as plain data, if it has any. Those of a write that the outbox does not
 * hold count as unsaved until it has succeeded. An edit with no stored form is left out, with a
 * warning unless it is among the `reported`, which it then joins.
 */
export function storeUnsavedEdits(
  context: PersistenceContext,
  queue: WriteQueue,
  entry: Entry,
  reported: WeakSet<Edit>,
): StoredEdits | undefined {
  const { tab, privacy, references } = context;
  const { table, state } = entry;
  const items = queue.at(entry);
  if (entry.layer || (state === REMOVED && !items.length) || !privacy.allowsType(table.type))
    return;
  const sent = ownEdits(entry, SENT).filter(
    ({ write, isImplied }) => !queue.itemOf(write) && (write?.state === 'job' || !isImplied),
  );
  const edits = [...sent, ...ownEdits(entry, EDITED)].flatMap((edit) =>
    storeUnsavedEdit(context, queue, edit, reported),
  );
  const isUncreated = state === NEW && !items.length;
  const unsettled = unsettledCreate(entry);
  const earlier = state === NEW && !unsettled?.isQueued ? unsettled : undefined;
  if (!edits.length && !isUncreated && !earlier) return;
  const errors = faultsOf(entry, EDITED)?.server;
  const isSending = (write: Write) => write.kind === 'create' && write.turn && !queue.itemOf(write);
  const isInDoubt =
    earlier ||
    (state === NEW &&
      entry.id === undefined &&
      writesOf(entry).some(isSending) &&
      (sent.length || !edits.length));
  return {
    tab,
    record: references.to(entry),
    stamp: edits.reduce((latest, edit) => Math.max(latest, edit.stamp), 0),
    edits,
    errors: errors?.length ? errors : undefined,
    create:
      earlier?.job || earlier?.arrived === 'yes' ? 'accepted' : isInDoubt ? 'unknown' : undefined,
    job: earlier?.job,
  };
}

/** Whether a later write in the outbox sets the same field. */
function isReplaced(queue: WriteQueue, { owner, slot, stamp }: Edit): boolean {
  const isLater = (edit: Edit) => queue.itemOf(edit.write) && edit.stamp > stamp;
  return slot.kind !== 'many' && ownEdits(owner, SENT, slot).some(isLater);
}

function storeUnsavedEdit(
  context: PersistenceContext,
  queue: WriteQueue,
  edit: Edit,
  reported: WeakSet<Edit>,
): StoredEdit | [] {
  const { core, privacy, references } = context;
  const { owner, slot } = edit;
  if (!privacy.allowsField(owner.table, slot)) return [];
  try {
    const { job } = (edit.write ?? {}) as Partial<Write>;
    return {
      ...storeEdit(references, edit),
      // If its job fails, it must not come back over a later write, which another tab may send.
      isImplied: edit.isImplied || (job && isReplaced(queue, edit)) || undefined,
      refusal: edit.refusal,
      isAccepted: job && true,
      job,
    };
  } catch (error) {
    const problem = `"${slot.name}" holds a value that cannot be stored, so a reload will lose it`;
    if (!reported.has(edit)) core.warn(`${describe(owner)}: ${problem}.`, error);
    reported.add(edit);
    return [];
  }
}
