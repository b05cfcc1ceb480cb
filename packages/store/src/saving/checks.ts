import { refuse, ValidationError } from '@jsonapi-live/document';
import { EDITED, effectiveEdits, REMOVED } from '@jsonapi-live/graph';
import { coreOf } from '../kernel/core';
import { describe, handleOf } from '../kernel/handle';
import { clearFaults } from '../model/faults';
import { checkableSlots, validate } from '../model/validation';
import { outboxOf } from './outbox';
import { unsettledCreate } from './record-writes';
import { isMarked, isSendable } from './staging';
import { layerOf, type Write, type WriteRequest } from './write';

/** The fields that a write has something to say about. */
export function editedSlots(write: WriteRequest) {
  const { entry, draft, slots } = write;
  const refused = (draft && outboxOf(coreOf(entry))?.refusedSlots(entry)) || [];
  const beneath = refused.flatMap((slot) => effectiveEdits(entry, EDITED, slot));
  return [...beneath, ...effectiveEdits(entry, layerOf(write))]
    .map((edit) => edit.slot)
    .filter((slot) => !slots || slots.includes(slot));
}

/** The writes that have something to send. Each shows its errors before the first is thrown. */
export function checkWrites<T extends WriteRequest>(writes: readonly T[]): T[] {
  const faults: unknown[] = [];
  const busy = writes.filter((write) => {
    try {
      return checkWrite(write);
    } catch (error) {
      return faults.push(error);
    }
  });
  if (faults.length) throw faults[0];
  return busy;
}

/** Whether a write has anything to send. Throws if it may not be sent. */
function checkWrite(write: WriteRequest & Pick<Write, 'key'>): boolean {
  const { entry, draft, slots, options, isRelationship, isRepeat, key } = write;
  if (isMarked(write)) return true;
  if (entry.state === REMOVED) refuse(`${describe(entry)} was removed. Save a $.clone() of it.`);
  const edited = editedSlots(write);
  const isCreate = !isSendable(entry);
  const earlier = isCreate && unsettledCreate(entry);
  if (earlier) {
    const stop = (advice: string) => refuse(`${describe(entry)} ${advice}`, 'unconfirmed');
    if (earlier.job && !edited.length) return false;
    if (earlier.job) stop('waits for its job. Save it after followJob().');
    if (earlier.arrived === 'yes') {
      stop('was created, but its id is not known. Fetch it, and remove this record.');
    }
    if (!isRepeat && !(key && key === earlier.key)) {
      stop('may have been created. Check, and save() it again if it was not.');
    }
  }
  if (!isCreate && !edited.length) {
    // The edits that the errors were about have been taken back.
    if (!slots) clearFaults(entry, layerOf(write));
    return !!(isRelationship && options.replace);
  }
  const handle = handleOf(entry, draft);
  const checked = isCreate ? checkableSlots(handle).filter((slot) => slot.isWritable) : edited;
  const errors = validate(handle, [...new Set(checked)]);
  if (errors.length) throw new ValidationError(describe(entry), errors);
  return true;
}
