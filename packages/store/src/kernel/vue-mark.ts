// Vue wraps an object that is put in a `ref` in a proxy of its own. The store's objects are reactive
// as they are, and their private fields allow no proxy. Vue leaves alone what has the flag that its
// `markRaw` sets. The store cannot import Vue, so this file alone knows that flag's name.

const SKIP = '__v_skip';

/** The base of each class that Vue must not wrap. */
export abstract class Unwrapped {
  /** @internal */
  get __v_skip(): boolean {
    return true;
  }
}

/** Tells Vue not to wrap a plain object. */
export function markUnwrapped<T extends object>(object: T): T {
  return Object.defineProperty(object, SKIP, { value: true });
}

export function isUnwrapped(object: object): boolean {
  return Reflect.get(object, SKIP) === true;
}

/** Whether a proxy is being asked for one of Vue's flags, rather than for a member. */
export function isVueFlag(name: string): boolean {
  return name.startsWith('__v_');
}

/** Whether it is the flag to which a proxy answers `true`. */
export function isSkipFlag(name: PropertyKey): boolean {
  return name === SKIP;
}
