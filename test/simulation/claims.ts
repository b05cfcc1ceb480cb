import type { UntypedRecord } from 'jsonapi-live';
import { compareFacts, describeFact, type Fact, isBorneOut, nameOf } from './facts';
import { type Intent, isBeneath, isHidden } from './intents';
import type { Form, User } from './user';
import { ensure } from './violation';
import { factsAsked, operationsOf } from './wire';

// A call that resolves claims that the API has taken what it was asked to save or remove.

/**
 * Call it as a save starts, with the edits and the removals that it is for, and its result if the
 * save resolves. An edit that the user has overruled or rolled back by then is owed no longer.
 */
export function claimSaved(user: User, intents: Intent[], records: UntypedRecord[], form?: Form) {
  const rule = user.isWriting ? 'a save waits for those it overlaps' : 'what resolves was taken';
  const removals = records.map((record) => claimRemoved(user, record));
  const isOwed = (intent: Intent) =>
    (form ?? user).intents.list.includes(intent) &&
    !intent.isHeard &&
    !isExcused(user, intent, form);
  return () => {
    for (const intent of intents) ensure(!isOwed(intent), rule, () => describeFact(intent));
    for (const [at, record] of records.entries()) if (record.$.isRemoved) removals[at]?.();
  };
}

/** Call it as a removal starts, and its result if the removal resolves. */
export function claimRemoved(user: User, record: UntypedRecord): () => void {
  // A record whose create is not confirmed is only dropped.
  if (record.$.isNew) return () => {};
  return () => {
    const isGone = !user.world.server.find(record.type, record.id as string);
    const isTaken = isGone || user.jobs.isRemoving(record) || user.deleted.has(nameOf(record));
    ensure(isTaken, 'what resolves was taken', () => `${nameOf(record)} is not deleted`);
  };
}

function isExcused(user: User, intent: Intent, form?: Form): boolean {
  const { subject, field, value } = intent;
  const isLeaving = (record: unknown) => {
    const { $ } = (record ?? {}) as Partial<UntypedRecord>;
    return $ && ($.isRemoved || $.isMarkedForRemoval || user.jobs.isRemoving(record as never));
  };
  if (isLeaving(subject) || isLeaving(value) || isHidden(intent)) return true;
  const row =
    subject.id === undefined ? undefined : user.world.server.find(subject.type, subject.id);
  if (row && isBorneOut(intent, row[field])) return true;
  // A draft's later word on it has reached the server, while the rest of that draft is still saving.
  const isOverruled = (sent: Intent) =>
    user.intents.isContrary(sent, intent) && row && isBorneOut(sent, row[field]);
  if (!form && user.forms.some(({ saves }) => saves.flat().some(isOverruled))) return true;
  const isSameFact = (fact: Fact) => compareFacts(fact, intent, user.ends) === 'same';
  // A draft does not send what the store shows already, saved or not.
  if (form && user.intents.list.some(isSameFact)) return true;
  if (!isBeneath(intent)) return false;
  // It needed no request if it equals all that the store knows of the server.
  if (!intent.end) return user.told.get(`${nameOf(subject)}.${field}`)?.value === value;
  const inFlight = user.world.pendingOf(user).flatMap(operationsOf);
  return (
    !inFlight.some((each) => factsAsked(each, user.ends).some(isSameFact)) &&
    !user.doubts.has(intent)
  );
}

export function markedIn(records: UntypedRecord[]): UntypedRecord[] {
  return records.filter(({ $ }) => $.isMarkedForRemoval);
}
