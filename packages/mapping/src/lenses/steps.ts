import {
  attempt,
  type Codec,
  codec,
  type Decoder,
  fail,
  isTwoWay,
  type Result,
  succeed,
} from '@jsonapi-live/codec';
import { type Path, refuse } from '@jsonapi-live/document';
import { within } from '../issues';
import { type Assignments, isKnownEqual, type Key, memberOf, withMember } from './members';
import { parsePath } from './path';

// A lens is a list of steps, and a mapper is one step made of lenses. Reading runs the steps
// forward. Writing runs them forward to find what is there, then backward with the new value.

/** One direction of a step. `previous` is what its result will replace, for it to build on. */
export type Convert = (
  input: unknown,
  previous?: unknown,
  pending?: Assignments,
) => Result<unknown>;

export interface Step {
  forward: Convert;
  /** Absent on a one-way step, and on one with a `key`. */
  backward?: Convert | undefined;
  /** The member that it goes into. */
  key?: Key;
  /** `undefined` after it means "leave the field alone". */
  isOptional?: boolean;
  /** Its result shares nothing with its input, and needs no copy. */
  isCopy?: boolean;
}

export type Steps = readonly Step[];

/** The key under which a lens and a mapper give their steps. */
export const STEPS = /* @__PURE__ */ Symbol.for('jsonapi-live.steps');

export function keyStep(key: Key): Step {
  return { key, forward: (holder) => attempt(() => succeed(memberOf(holder, key))) };
}

export function pathSteps(path: string): Steps {
  return parsePath(path).map(keyStep);
}

/** The steps of a lens, a mapper, a codec, a function or a hand-written `{ get, set }`. */
export function toSteps(given: unknown): Steps {
  if (typeof given === 'function') return toSteps(codec({ decode: given as () => unknown }));
  const source = Object(given);
  if (source[STEPS]) return source[STEPS];
  if (source.tryDecode) {
    const decoder: Decoder<unknown, unknown> | Codec<unknown, unknown> = source;
    const backward = isTwoWay(decoder) ? decoder.tryEncode : undefined;
    return [{ forward: decoder.tryDecode, backward }];
  }
  if (typeof source.get !== 'function') {
    refuse('A step must be a lens, a mapper, a codec, a function or { get, set }.');
  }
  const forward: Convert = (input) => attempt(() => succeed(source.get(input)));
  const backward: Convert = (value, holder) => attempt(() => succeed(source.set(holder, value)));
  return [{ forward, backward: source.set && backward }];
}

export function isReversible(steps: Steps): boolean {
  return steps.every((step) => step.backward || step.key !== undefined);
}

export function keysOf(steps: Steps): Path {
  return steps.flatMap((step) => step.key ?? []);
}

/** The value at the end of some steps. An issue's path starts at the source. */
export function read(
  steps: Steps,
  source: unknown,
  previous?: unknown,
  pending?: Assignments,
): Result<unknown> {
  let result = succeed(source);
  for (let index = 0; result.ok && index < steps.length; index++) {
    const { forward } = steps[index] as Step;
    const isLast = index === steps.length - 1;
    result = isLast ? forward(result.value, previous, pending) : forward(result.value);
    if (!result.ok) return within(keysOf(steps.slice(0, index)), result);
  }
  return result;
}

/** Whether the steps give this value already. Writing it back through a codec could lose detail. */
export function holds(steps: Steps, source: unknown, value: unknown): boolean {
  return isKnownEqual(read(steps, source), succeed(value));
}

/** The holder with a value at the end of some steps. An issue's path starts at the value. */
export function write(
  [step, ...rest]: Steps,
  holder: unknown,
  value: unknown,
  pending?: Assignments,
): Result<unknown> {
  if (!step) return succeed(value);
  const { key, forward, backward } = step;
  if (key !== undefined) {
    // Reading a member or copying its holder runs getters, and a list refuses a bad `length`.
    const member = attempt(() =>
      succeed(pending ? pending.peek(holder, key) : memberOf(holder, key)),
    );
    const inner = member.ok ? write(rest, member.value, value, pending) : member;
    return inner.ok ? attempt(() => withMember(holder, key, inner.value, pending)) : inner;
  }
  if (!backward) return fail('cannot be set through a one-way step');
  if (!rest.length) return backward(value, holder, pending);

  const current = forward(holder);
  // An unreadable value can be replaced whole, but a part of it cannot.
  if (!current.ok && holder != null && keysOf(rest).length) return current;
  const converted = current.ok ? current.value : undefined;
  // The way back has to see the change, so a converted value is copied and never changed later.
  const inner = write(rest, converted, value, converted === holder ? pending : undefined);
  return inner.ok ? backward(inner.value, holder, pending) : inner;
}
