import { getOwn, isEqual, ResponseError } from '@jsonapi-live/document';
import { type Edit, heardAt, LOADED, type Member, REMOVED } from '@jsonapi-live/graph';
import { verdictOf, withVerdict } from '@jsonapi-live/http';
import { coreOf } from '../core';
import { reload } from '../reading/endpoints';
import { forReading } from '../reading/headers';
import { conflictUnder } from '../records/conflicts';
import { describe } from '../records/handle';
import { changeStatus, type Lock, statusOf, writesOf } from '../records/status';
import { isCreation, type Step } from './steps';
import { inPool } from './turns';
import { entryFor, type Write } from './write';

// Two things guard a write. Its ETag catches what the store has not read, and the values that its
// edits were made over catch what it has. Where no ETag can do its part, the record is read first.

/** Drops an ETag that came with a read which left out a field that the write replaces. */
export function checkLockAge(write: Write): void {
  const { lock } = write;
  const isOlder = (edit: Edit) => {
    const stamp = heardAt(edit, edit.owner, edit.slot);
    return edit.slot.kind !== 'many' && stamp > 0 && stamp < (lock?.stamp ?? 0);
  };
  if (write.edits.some(isOlder)) write.lock = undefined;
}

/** Rejects, as the server would, if some steps would overwrite a change that the user has not seen. */
export async function checkLocks(writes: readonly Write[], steps: readonly Step[]): Promise<void> {
  // Additions to a list and removals from it overwrite nothing.
  const risky = steps.filter(
    (step) => !isCreation(step) && (!step.slot || step.method === 'PATCH'),
  );
  const unguarded = risky.filter(({ write, slot }) => !write.lock || slot || write.batch);
  const failures: unknown[] = [];
  await inPool([...new Set(unguarded.map(({ write }) => write))], 4, async (write) => {
    const entry = entryFor(write);
    if (write.kind === 'create' || (write.kind === 'remove' && entry.state !== LOADED)) return;
    const failure = await refresh(write);
    // Where the record cannot be read at all, the write's own answer will say why.
    if (failure && !isUnreadable(failure)) failures.push(failure);
    write.lock = statusOf(entry)?.lock;
    const isChanged = ([key, value]: [string, unknown]) =>
      !isEqual(value, getOwn(entry.attributes, key));
    if (Object.entries(write.seen ?? {}).some(isChanged)) failures.push(stale(write, 'it'));
  });
  for (const write of writes) coreOf(write.entry).checkSession(write.stamp);
  for (const failure of failures)
    throw withVerdict(failure as Error, { ...verdictOf(failure), applied: 'no' });
  for (const { write, edits } of risky) {
    for (const edit of edits) {
      const conflict = conflictUnder(edit);
      // A to-one whose target was deleted is empty, and nobody wrote that.
      const isOrphan =
        edit.slot.isRelationship &&
        (conflict?.base as Member[] | undefined)?.[0]?.entry.state === REMOVED &&
        isEqual(conflict?.theirs, []);
      if (conflict && !isOrphan) throw stale(write, `"${edit.slot.name}"`);
    }
  }
}

/** Reads a record again, with the relationships that a write sets. Gives the error, if that fails. */
export async function refresh(write: Write): Promise<unknown> {
  const entry = entryFor(write);
  const core = coreOf(entry);
  const { headers, context, signal, under } = write.options;
  const options = { headers: forReading(headers), context, signal, under };
  // A read in flight may be older than the change.
  core.flights.clear();
  const start = core.graph.now();
  let isIncluding = false;
  try {
    await reload(entry, options);
    // Many servers give linkage only for what is included.
    const old = write.edits.filter(
      ({ slot }) => slot.kind === 'one' && (entry.edge(slot)?.stamp || start) < start,
    );
    isIncluding = old.length > 0;
    if (isIncluding) await reload(entry, { ...options, include: old.map(({ slot }) => slot.name) });
  } catch (error) {
    // A server may know no `include`.
    if (!isIncluding || verdictOf(error).objection !== 'invalid') return error;
  }
}

/** After a write that changed a record's ETag and did not say to what. If this fails, the old one gets a 412. */
export async function renewLock(write: Write): Promise<void> {
  const entry = entryFor(write);
  const isLocked = write.lock ?? statusOf(entry)?.lock;
  if (entry.exists && isLocked && !(await refresh(write))) passLock(write, statusOf(entry)?.lock);
}

/** Gives a record the ETag that a write left it with, and so the writes that wait behind that one. */
export function passLock(write: Write, lock: Lock | undefined): void {
  const entry = entryFor(write);
  changeStatus(entry, (status) => Object.assign(status, { lock }));
  for (const later of writesOf(entry)) {
    if (later === write || later.state !== 'waiting' || !(later.lock || later.seen)) continue;
    Object.assign(later, { lock, seen: undefined });
    coreOf(entry).outbox?.note(later);
  }
}

function isUnreadable(error: unknown): boolean {
  const { applied, retry, objection } = verdictOf(error);
  return error instanceof ResponseError && applied === 'no' && retry === 'never' && !objection;
}

function stale(write: Write, what: string): ResponseError {
  const message = `${describe(entryFor(write))} was not written, since someone else has changed ${what}. See $.conflicts.`;
  return new ResponseError(message, { status: 412 });
}
