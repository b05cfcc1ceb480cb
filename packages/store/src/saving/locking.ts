import { getOwn, isEqual, ResponseError, setOwn } from '@jsonapi-live/document';
import { type Entry, LOADED, type Slot } from '@jsonapi-live/graph';
import { verdictOf, withVerdict } from '@jsonapi-live/http';
import { reload } from '../fetching/endpoints';
import { type Lock, lockStatus, noteLock, vouchesFor } from '../fetching/locks';
import { stopSharing } from '../fetching/sharing';
import { coreOf } from '../kernel/core';
import { describe } from '../kernel/handle';
import { conflictUnder, isHarmless } from '../model/conflicts';
import { forReading } from '../transport/headers';
import { outboxOf } from './outbox';
import { writesOf } from './record-writes';
import { isCreation, type SaveRequest } from './steps';
import { inPool } from './turns';
import { entryFor, type Write } from './write';

// Two things guard a write. Its ETag catches what the store has not read, and the values that its
// edits were made over catch what it has. Where no ETag can do its part, the record is read first.

/** Rejects, as the server would, if some steps would overwrite a change that the user has not seen. */
export async function checkLocks(steps: readonly SaveRequest[]): Promise<void> {
  // Additions to a list and removals from it replace nothing.
  const risky = steps.filter(
    (step) => !isCreation(step) && (!step.slot || step.method === 'PATCH'),
  );
  const failures: unknown[] = [];
  await inPool(risky, 4, (step) => guard(step).catch((error) => failures.push(error)));
  for (const { write } of risky) write.session.check();
  for (const failure of failures)
    throw withVerdict(Object(failure), { ...verdictOf(failure), applied: 'no' });
}

async function guard(step: SaveRequest): Promise<void> {
  const { write, edits, slot: endpoint } = step;
  const entry = entryFor(write);
  const seen = Object.entries(write.seen ?? {});
  const slots = [...replacedBy(step), ...seen.map(([key]) => entry.table.slotForKey(key))];
  const lacks = (lock: Lock) => slots.filter((slot) => !vouchesFor(lock, entry, slot));
  if (write.kind === 'create' || (write.kind === 'remove' && entry.state !== LOADED)) return;
  const hasIfMatch = !endpoint && !write.batch && coreOf(entry).dialect.ifMatch !== false;
  const own = hasIfMatch && write.lock && !lacks(write.lock).length && write.lock;
  // Frameworks add a weak ETag to every answer, and then ignore `If-Match`.
  if (!own || own.etag.startsWith('W/')) {
    const failure = await refresh(write, slots);
    // Where the record cannot be read at all, the write's own answer will say why.
    if (failure && !isUnreadable(failure)) throw failure;
    const lock = lockStatus.of(entry)?.lock;
    // Another answer has overtaken this one, and one of the two shows a change.
    const crossed = lock && lacks(lock).find((slot) => lock.fields?.has(slot));
    if (crossed && !failure) throw stale(write, `"${crossed.name}"`);
    write.lock = own || lock;
  }
  if (seen.some(([key, value]) => !isEqual(value, getOwn(entry.attributes, key))))
    throw stale(write, 'it');
  for (const edit of edits) {
    const conflict = conflictUnder(edit);
    if (conflict && !isHarmless(conflict)) throw stale(write, `"${edit.slot.name}"`);
  }
}

/** The fields whose whole value a step replaces. */
export function replacedBy({ edits, links }: SaveRequest): Slot[] {
  const whole = links.filter(([, , extent]) => extent === 'whole').map(([slot]) => slot);
  return [...edits.filter(({ wire, slot }) => wire && slot.name).map(({ slot }) => slot), ...whole];
}

/** Reads a record again, with the linkage of some fields. Gives the error, if that fails. */
export async function refresh(write: Write, slots: readonly Slot[] = []): Promise<unknown> {
  const entry = entryFor(write);
  const core = coreOf(entry);
  const { headers, context, signal, under } = write.options;
  const read = async (more?: { include: string[] }) => {
    const response = await reload(entry, {
      headers: forReading(headers),
      context,
      signal,
      under,
      ...more,
    });
    if (core.options.locking)
      noteLock(entry, response.headers.get('etag'), response.document?.data as never);
  };
  const start = core.graph.now();
  let include: string[] = [];
  // A read in flight may be older than the change.
  stopSharing(core);
  try {
    await read();
    // Many servers give linkage only for what is included.
    include = slots
      .filter((slot) => (entry.edge(slot)?.stamp || start) < start)
      .map(({ name }) => name);
    if (include.length) await read({ include });
  } catch (error) {
    // A server may know no `include`.
    if (!include.length || verdictOf(error).objection !== 'invalid') return error;
  }
}

/** After a write that changed a record's ETag and did not say to what. If this fails, the old one gets a 412. */
export async function renewLock(write: Write): Promise<void> {
  const entry = entryFor(write);
  const isLocked = write.lock ?? lockStatus.of(entry)?.lock;
  if (entry.exists && isLocked && !(await refresh(write)))
    passLock(write, lockStatus.of(entry)?.lock);
}

/** Gives a record the ETag that a write left it with, and so the writes that wait behind that one. */
export function passLock(write: Write, lock: Lock | undefined): void {
  const entry = entryFor(write);
  lockStatus.change(entry, (status) => Object.assign(status, { lock }));
  for (const later of writesOf(entry)) {
    if (later === write || later.state !== 'waiting' || !later.lock) continue;
    later.lock = lock;
    outboxOf(coreOf(entry))?.note(later);
  }
}

/** What a record's own write has changed counts as seen by the removals that follow it. */
export function markSeen(entry: Entry, before: Entry['attributes']): void {
  const marks = [...(entry.edits?.get(entry.table.graph.removal) ?? [])].map(({ base }) => base);
  const removals = writesOf(entry).filter(({ seen }) => seen);
  for (const seen of [...marks, ...removals.map((write) => write.seen)] as Entry['attributes'][]) {
    for (const key in seen) {
      if (isEqual(seen[key], getOwn(before, key))) setOwn(seen, key, getOwn(entry.attributes, key));
    }
  }
  for (const write of removals) outboxOf(coreOf(entry))?.note(write);
}

function isUnreadable(error: unknown): boolean {
  const { applied, retry, objection } = verdictOf(error);
  return error instanceof ResponseError && applied === 'no' && retry === 'never' && !objection;
}

function stale(write: Write, what: string): ResponseError {
  const entry = entryFor(write);
  if (write.seen)
    lockStatus.change(entry, (status) => Object.assign(status, { wasRemovalStopped: true }));
  const advice = write.seen ? 'Look at it, and remove it again.' : 'See $.conflicts.';
  const message = `${describe(entry)} was not written, since someone else has changed ${what}. ${advice}`;
  return new ResponseError(message, { status: 412 });
}
