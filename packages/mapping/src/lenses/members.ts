import { attempt, fail, mismatch, type Result, succeed } from '@jsonapi-live/codec';
import { isEqual, isPlain, setOwn } from '@jsonapi-live/document';
import { findHandle } from '@jsonapi-live/store';
import { isObservable } from 'mobx';
import { within } from '../issues';
import { transact } from '../transaction';

/** A member's name, or a position in a list. */
export type Key = string | number;

/** Whether a value can have members: an object or a list. */
export function isHolder(value: unknown): value is Record<Key, unknown> {
  return typeof value === 'object' && value !== null;
}

/** A member, getters included, but never one that every object inherits. */
export function memberOf(holder: unknown, key: Key): unknown {
  if (holder == null || (key in Object.prototype && !Object.hasOwn(holder, key))) return;
  return (holder as Record<Key, unknown>)[key];
}

/** Whether two values are known to be equal. Cycles, and getters that throw, leave it unknown. */
export function isKnownEqual(a: unknown, b: unknown): boolean {
  try {
    return isEqual(a, b);
  } catch {
    return false;
  }
}

/** The holder with one member replaced: a copy, unless `pending` takes the change in its place. */
export function withMember(
  holder: unknown,
  key: Key,
  value: unknown,
  pending?: Assignments,
): Result<unknown> {
  if (isKnownEqual(pending ? pending.peek(holder, key) : memberOf(holder, key), value)) {
    return succeed(holder);
  }
  const original = holder ?? (typeof key === 'number' ? [] : {});
  if (!isHolder(original)) return mismatch(`an object, to hold "${key}"`, original);
  if (pending?.take(original, key, value)) return succeed(original);
  if (findHandle(original)) {
    return fail("belongs to a record, which cannot be copied. Assign it, or use a mapper's update");
  }
  const copy = Array.isArray(original)
    ? original.slice()
    : Object.setPrototypeOf({ ...original }, Object.getPrototypeOf(original));
  setOwn(copy, key, value);
  return succeed(copy);
}

/** The changes in place that an update will make, held back until all of it has converted. */
export class Assignments {
  readonly #root: object;
  readonly #values = new Map<unknown, Map<Key, unknown>>();

  constructor(root: object) {
    this.#root = root;
  }

  /** A member as it will be. */
  peek(holder: unknown, key: Key): unknown {
    const values = this.#values.get(holder);
    return values?.has(key) ? values.get(key) : memberOf(holder, key);
  }

  /** Declines nested plain data: it may be shared or frozen, and nobody would see it change. */
  take(holder: object, key: Key, value: unknown): boolean {
    if (holder !== this.#root && isPlain(holder) && !isObservable(holder)) return false;
    this.#values.set(holder, (this.#values.get(holder) ?? new Map()).set(key, value));
    return true;
  }

  /** Makes them in one transaction. If one is refused, those before it are taken back. */
  apply(): Result<unknown> {
    return transact(this.#values.keys(), () => {
      const undo: (() => void)[] = [];
      for (const [holder, values] of this.#values as Map<object, Map<Key, unknown>>) {
        for (const [key, value] of values) {
          const result = attempt(() => {
            const [had, before] = [key in holder, memberOf(holder, key)];
            // Noted first, since a setter may store its value and then throw.
            undo.push(() => {
              if (!had) Reflect.deleteProperty(holder, key);
              else if (!Object.is(memberOf(holder, key), before)) assign(holder, key, before);
            });
            return succeed(assign(holder, key, value));
          });
          if (!result.ok) {
            // A setter that refuses its old value must not keep the others from getting theirs.
            for (const step of undo.reverse()) attempt(() => succeed(step()));
            return within([key], result);
          }
        }
      }
      return succeed(this.#root);
    });
  }
}

function assign(holder: object, key: Key, value: unknown): void {
  // A record takes any name by assignment, and refuses to have one defined.
  if (findHandle(holder)) Reflect.set(holder, key, value);
  else setOwn(holder, key, value);
}
