/** Whether a value is an object with named members: not `null` and not a list. */
export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Whether a value is a list or an object literal (from any realm), rather than a class instance. */
export function isPlain(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return Array.isArray(value) || !prototype || !Object.getPrototypeOf(prototype);
}

/** Reads a member without falling through to `Object.prototype`. */
export function getOwn<T>(object: Readonly<Record<string, T>> | undefined, key: string) {
  return object && Object.hasOwn(object, key) ? object[key] : undefined;
}

/** Writes a member as data, even one named `__proto__`. */
export function setOwn(object: object, key: PropertyKey, value: unknown): void {
  if (key === '__proto__') {
    Object.defineProperty(object, key, {
      value,
      writable: true,
      enumerable: true,
      configurable: true,
    });
  } else (object as Record<PropertyKey, unknown>)[key] = value;
}

/** Structural equality of plain data and dates. Other class instances equal only themselves. */
export function isEqual(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (typeof a !== 'object' || typeof b !== 'object') return Object.is(a, b);
  if (Array.isArray(a) || Array.isArray(b)) {
    if (!Array.isArray(a) || !Array.isArray(b) || a.length !== b.length) return false;
    for (let index = 0; index < a.length; index++) if (!isEqual(a[index], b[index])) return false;
    return true;
  }
  if (!isPlain(a) || !isPlain(b)) {
    return a instanceof Date && b instanceof Date && Object.is(+a, +b);
  }
  let count = 0;
  for (const key in a) {
    if (!Object.hasOwn(b, key) || !isEqual(a[key], b[key])) return false;
    count++;
  }
  return count === Object.keys(b).length;
}

/** The items of a list, a lone value as a list of one, and nothing for `null` or `undefined`. */
export function toList<T>(value: T | readonly T[] | null | undefined): readonly T[] {
  return Array.isArray(value) ? value : value == null ? [] : [value as T];
}
