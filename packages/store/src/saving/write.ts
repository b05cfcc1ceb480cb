import { ResponseError, refuse, ValidationError } from '@jsonapi-live/document';
import {
  type Edit,
  type Entry,
  effectiveEdits,
  isFiled,
  NEW,
  REMOVED,
  remove,
} from '@jsonapi-live/graph';
import type { Reply } from '@jsonapi-live/http';
import { coreOf } from '../core';
import { changeFaults, clearFaults } from '../records/faults';
import { describe, handleOf, recordOf } from '../records/handle';
import { changeStatus, statusOf } from '../records/status';
import { checkableSlots, validate } from '../records/validation';
import { refresh, renewLock } from './locking';
import { sendStep } from './send';
import { entryFor, release } from './settle';
import { editsOf, isSendable, layerOf, sentEdits, stage, unstage, type Write } from './staging';
import { planSteps } from './steps';

/** Takes a staged write over: it sends it, keeps it for later, or hands it back and rejects. */
export interface Outbox {
  take(write: Write): Promise<void>;
}

/** Whether a write's record is marked for removal. */
export function isMarked(write: Write): boolean {
  return editsOf(write).some((edit) => edit.slot === write.entry.table.graph.removal);
}

/** Whether a write has anything to send. Throws if it may not be sent. */
function checkWrite(write: Write): boolean {
  const { entry, draft, slots, options, isRelationship } = write;
  const status = statusOf(entry);
  if (isMarked(write)) return true;
  if (entry.state === REMOVED) refuse(`${describe(entry)} was removed. Save a $.clone() of it.`);
  const edited = effectiveEdits(entry, layerOf(write))
    .map((edit) => edit.slot)
    .filter((slot) => !slots || slots.includes(slot));
  const isCreate = !isSendable(entry);
  if (isCreate && status?.create && !(status.create === 'unknown' && write.isRepeat)) {
    if (status.create === 'pending' && !edited.length) return false;
    const advice = {
      unknown: 'may have been created. Check, and save() it again if it was not.',
      accepted: 'was created, but its id is not known. Fetch it, and remove this record.',
      pending: 'waits for its job. Save it after followJob().',
    };
    refuse(`${describe(entry)} ${advice[status.create]}`, 'unconfirmed');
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

/** The writes that have something to send. Each shows its errors before the first is thrown. */
export function checkWrites(writes: readonly Write[]): Write[] {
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

/** Removes an entry without a request, if the server has not heard of it. */
export function dropUnsaved(entry: Entry): boolean {
  const { graph } = entry.table;
  const isUnsaved = !isSendable(entry);
  if (isUnsaved) graph.write(() => remove(entry, graph.now()));
  return isUnsaved;
}

/** Saves one record's edits. Call it in the record's turn. */
export async function perform(given: Write): Promise<void> {
  const write = { ...given, entry: entryFor(given) };
  if (!checkWrite(write) || (isMarked(write) && dropUnsaved(write.entry))) return;
  stage(write);
  return dispatch(write);
}

/** Sends what is staged, or leaves it with the outbox, or hands it back. */
export function dispatch(write: Write): Promise<void> {
  return (
    coreOf(write.entry).outbox?.take(write) ??
    deliver(write).catch((error) => retreat(write, error))
  );
}

/** Sends an entry's sent edits, request by request. What has not succeeded stays in that layer. */
export async function deliver(
  write: Write,
  edits = sentEdits(entryFor(write)),
  steps = planSteps({ ...write, entry: entryFor(write) }),
  send = sendStep,
): Promise<void> {
  const entry = entryFor(write);
  const core = coreOf(entry);
  const isNew = entry.state === NEW;
  const stamp = core.graph.now();
  begin(write);
  let reply: Reply | undefined;
  let isDone = steps.length > 0;
  for (const step of steps) {
    core.checkSession(stamp);
    reply = await send(step);
    isDone &&= reply?.status !== 202;
  }
  conclude(write, edits, isNew, isDone);
  if (isDone && (steps.at(-1)?.slot || !reply?.headers.has('etag'))) await renewLock(write);
}

/** Clears what an earlier attempt left. */
export function begin(write: Write): void {
  const entry = entryFor(write);
  if (statusOf(entry)?.create === 'unknown') changeStatus(entry, (status) => delete status.create);
  if (!statusOf(entry)?.faults.has(layerOf(write))) return;
  changeFaults(entry, layerOf(write), (faults) => {
    faults.server = [];
  });
}

/** Ends a write whose steps all succeeded. `edits` are those that were staged when it began. */
export function conclude(write: Write, edits: Edit[], isNew: boolean, isDone: boolean): void {
  const entry = entryFor(write);
  const core = coreOf(entry);
  core.graph.batch(() => {
    // What is left needed no request, unless it waits for a record that is yet to be created.
    const left = edits.filter((edit) => isFiled(edit) && !edit.isAccepted);
    const waiting = left.filter((edit) => edit.target?.state === NEW).map((edit) => edit.slot);
    const done = left.filter((edit) => !waiting.includes(edit.slot));
    core.graph.write(() => release(entry, done), 'server');
    if (isDone && entry.exists) core.emit('saved', { record: recordOf(entry), isNew });
  });
}

/** Hands back the edits of a write that failed, and rejects. After a 412, a reload shows the conflicts. */
export async function retreat(write: Write, error: unknown, edits?: Edit[]): Promise<never> {
  unstage(entryFor(write), edits, write.draft);
  if (error instanceof ResponseError && error.status === 412) await refresh(write);
  throw error;
}
