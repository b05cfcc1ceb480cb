import { getOwn, isEqual, type ResourceObject, toList } from '@jsonapi-live/document';
import {
  alterEdit,
  type Entry,
  filedEdits,
  membersAt,
  SERVER,
  type Slot,
  wireValue,
} from '@jsonapi-live/graph';
import { coreOf } from '../kernel/core';
import type { StatusPart } from '../kernel/status';
import { statusPart } from '../kernel/status';

// An ETag vouches only for the values that came with it. A sparse read gives a new one and leaves
// other fields as they were, and of two answers that cross, the one with the ETag may lose.

/** An ETag, and the values that came with it. */
export interface Lock {
  etag: string;
  fields?: Map<Slot, unknown>;
}

/** The lock of one record. */
class RecordLock implements StatusPart {
  lock: Lock | undefined;
  /** A removal has failed because the record had changed, so the user knows that it has. */
  wasRemovalStopped = false;

  forget(): void {
    this.lock = undefined;
  }
}

export const lockStatus = /* @__PURE__ */ statusPart('lock', () => new RecordLock());

/** Gives a record the ETag of a read. One that was overtaken is only better than none. */
export function noteLock(
  entry: Entry,
  etag: string | null,
  resource?: ResourceObject,
  isNewest = true,
): void {
  const held = lockStatus.of(entry)?.lock;
  if (held && held.etag !== etag && !isNewest) return;
  const lock = etag
    ? toLock(entry, etag, resource, held?.etag === etag ? held : undefined)
    : undefined;
  lockStatus.change(entry, (status) => {
    status.lock = lock;
    for (const edit of filedEdits(entry).filter(
      ({ owner, isBlind }) => isBlind && owner === entry,
    )) {
      // The record has changed since, so that value may be someone else's work, which nobody has seen.
      const unseen = edit.slot.isRelationship ? [] : null;
      alterEdit(edit, { isBlind: false, base: held && held.etag !== etag ? unseen : edit.base });
    }
  });
}

/** An ETag with the values of its resource, over those of an `earlier` one that still hold. */
export function toLock(
  { table }: Entry,
  etag: string,
  resource?: ResourceObject,
  earlier?: Lock,
): Required<Lock> {
  const fields = new Map(earlier?.fields);
  for (const slot of table.slots.values()) {
    const linkage = getOwn(resource?.relationships, slot.key)?.data;
    const value = slot.isRelationship
      ? linkage === undefined
        ? linkage
        : toList(linkage).map(({ type, id }) => `${type} ${id}`)
      : getOwn(resource?.attributes, slot.key);
    if (value !== undefined) fields.set(slot, value);
  }
  return { etag, fields };
}

/** Whether the store holds of a field what came with an ETag. One from the disk was checked before. */
export function vouchesFor({ fields }: Lock, entry: Entry, slot: Slot): boolean {
  const held = heldValue(entry, slot);
  return !fields || held === undefined || isEqual(fields.get(slot), held);
}

/** The server layer of a field, in the form that a lock keeps. */
export function heldValue(entry: Entry, slot: Slot): unknown {
  if (!slot.isRelationship) return wireValue(entry, slot);
  return membersAt(entry, slot, SERVER)?.map(({ entry: { table, id } }) => `${table.type} ${id}`);
}

/** The user's own saves change such an attribute too, often without showing it. */
const TIMESTAMP = /^(last.?)?(updated|modified|changed)(.?(at|on))?$/i;

/**
 * The attributes that a user who removes a record has seen, where that needs guarding. After a 412
 * they know: a server whose values change with every read would otherwise allow no removal at all.
 */
export function seenOf(entry: Entry): Entry['attributes'] {
  const { table, attributes = {} } = entry;
  if (!coreOf(entry).options.locking || lockStatus.of(entry)?.wasRemovalStopped) return;
  return Object.fromEntries(
    Object.entries(attributes).filter(
      ([key]) => table.slotForKey(key).isWritable && !TIMESTAMP.test(key),
    ),
  );
}
