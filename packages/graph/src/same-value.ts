import { getOwn, isEqual, isPlain } from '@jsonapi-live/document';
import type { Member } from './entry';
import type { Slot } from './table';

/**
 * Whether two values of a field are the same. A codec makes a new instance of its class each time
 * it decodes, so instances are told apart by their wire form. Plain data never is: an encoding may
 * lose a difference that the user is still typing.
 */
export function isSameValue({ attribute }: Slot, a: unknown, b: unknown): boolean {
  if (isEqual(a, b)) return true;
  if (!attribute || !isAlike(a, b)) return false;
  const wire = attribute.present(a);
  return wire.ok && isEqual(wire, attribute.present(b));
}

/** The same for what an edit was made over, where only a to-one's target counts, under whichever entry. */
export function isSameBase(slot: Slot, a: unknown, b: unknown): boolean {
  const targetIn = (value: unknown) =>
    Array.isArray(value) && value.map((member?: Member) => member?.entry?.current);
  return slot.isRelationship ? isEqual(targetIn(a), targetIn(b)) : isSameValue(slot, a, b);
}

/** Whether two values differ in nothing but which instances of a class they hold. */
function isAlike(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (isPlain(a) && isPlain(b)) {
    return Object.keys({ ...a, ...b }).every((key) => isAlike(getOwn(a, key), getOwn(b, key)));
  }
  if (!(a instanceof Object && b instanceof Object) || a instanceof Date) return isEqual(a, b);
  return a.constructor === b.constructor;
}
