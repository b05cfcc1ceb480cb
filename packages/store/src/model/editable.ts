import {
  deepCopy,
  getOwn,
  isEqual,
  isObject,
  isPlain,
  mapValues,
  setOwn,
} from '@jsonapi-live/document';
import { isSkipFlag } from '../kernel/vue-mark';

const RAW = /* @__PURE__ */ Symbol.for('jsonapi-live.raw');
const MUTATOR = /^(push|pop|shift|unshift|splice|sort|reverse|fill|copyWithin)$/;
const SEARCH = /^(includes|indexOf|lastIndexOf)$/;

type Plain = Record<PropertyKey, unknown>;

/** The field that an editable value belongs to. */
export interface Source {
  /** Whether the items are records, which need no wrapping. */
  isList: boolean;
  track(): unknown;
  batch(run: () => void): void;
  write(before: never, after: never): void;
}

/**
 * A nested value or a list that can be changed in place. The value itself is never touched: each
 * change makes a copy, up to the field, which takes it as an edit.
 */
export class Editable implements ProxyHandler<Plain> {
  value: Plain;
  /** A new object after each change, for libraries that compare references. Old ones stay live. */
  proxy: Plain;
  /** What the proxies wrap: a copy, since the value may be frozen, and what a debugger shows. */
  readonly #target: Plain;
  readonly #source: Source;
  readonly #parent: Editable | undefined;
  #children: Map<unknown, Editable> | undefined;

  constructor(value: object, source: Source, parent?: Editable) {
    this.value = value as Plain;
    // A list of records was made for this object alone.
    this.#target = source.isList ? this.value : shallowCopy(this.value);
    this.#source = source;
    this.#parent = parent;
    this.proxy = new Proxy(this.#target, this);
  }

  get(target: Plain, key: string | symbol, receiver: unknown): unknown {
    if (key === RAW) return this.value === target ? shallowCopy(target) : this.value;
    if (isSkipFlag(key)) return true;
    const item = target[key];
    if (typeof item === 'function' && typeof key === 'string' && MUTATOR.test(key)) {
      return (...values: unknown[]) => {
        const list = (target as unknown as unknown[]).map((each) => this.#wrap(each));
        const result: unknown = item.apply(list, values);
        this.#commit(list);
        return result === list ? receiver : result;
      };
    }
    this.#source.track();
    if (!this.#source.isList) {
      if (Object.hasOwn(target, key)) return this.#wrap(item);
      if (typeof item !== 'function' || !SEARCH.test(String(key))) return item;
      // An item that a program holds may be an earlier proxy of it.
      return (sought?: Plain, ...rest: unknown[]) =>
        item.call(target, sought?.[RAW] ?? sought, ...rest);
    }
    // Loops run far faster on the plain list, whose items are the same.
    return typeof item === 'function' && key !== 'constructor' ? item.bind(target) : item;
  }

  set(target: Plain, key: string | symbol, value: unknown): boolean {
    const next = shallowCopy(target);
    setOwn(next, key, value);
    if (this.#source.isList || !isEqual(target[key], value)) return this.#commit(next);
    // This copy may be out of date, so a value that it has already is still an edit.
    return this.#commit(
      next,
      mapValues(this.value, (item, at) => (at === key ? undefined : item)),
    );
  }

  deleteProperty(target: Plain, key: string | symbol): boolean {
    const next = shallowCopy(target);
    delete next[key];
    return this.#commit(next);
  }

  ownKeys(target: Plain): (string | symbol)[] {
    this.#source.track();
    return Reflect.ownKeys(target);
  }

  has(target: Plain, key: string | symbol): boolean {
    this.#source.track();
    return key in target;
  }

  // Either would change the copy behind the field's back.
  defineProperty(): boolean {
    return false;
  }

  preventExtensions(): boolean {
    return false;
  }

  #wrap(item: unknown): unknown {
    if (this.#source.isList || !isPlain(item)) return item;
    this.#children ??= new Map();
    const child = this.#children.get(item) ?? new Editable(item, this.#source, this);
    this.#children.set(item, child);
    return child.proxy;
  }

  #commit(draft: object, base = this.value): true {
    const held = new Set(Object.values(this.value));
    this.#become(
      mapValues(draft, (item) => (held.has(item) ? item : detach(item))),
      base,
    );
    return true;
  }

  /** The edit is the difference between `base` and `next`. */
  #become(next: Plain, base: Plain): void {
    const before = this.value;
    const parent = this.#parent;
    const target = this.#target;
    // One transaction, so that readers who wake find this copy up to date.
    this.#source.batch(() => {
      if (!parent) this.#source.write(base as never, next as never);
      else {
        // An item that was taken out of its parent changes only itself.
        if (Object.values(parent.value).includes(before)) {
          const holding = (value: Plain) =>
            mapValues(parent.value, (item) => (item === before ? value : item));
          parent.#become(holding(next), holding(base));
        }
        parent.#children?.delete(before);
        parent.#children?.set(next, this);
      }
      if (Array.isArray(target)) target.length = 0;
      for (const key in target) if (!Object.hasOwn(next, key)) delete target[key];
      for (const key in next) setOwn(target, key, next[key]);
      this.value = next;
      this.proxy = new Proxy(target, this);
    });
  }
}

/** A copy of plain data that its giver can no longer change. Class instances are kept. */
export function detach(value: unknown): unknown {
  return deepCopy(value, rawOf);
}

/** The value behind an editable one. It is never changed in place, so it needs no copy. */
function rawOf(value: unknown): unknown {
  return isPlain(value) ? (value as Plain)[RAW] : undefined;
}

/** Applies the difference between `before` and `after` to a value that has moved on since. */
export function rebase(before: unknown, after: unknown, current: unknown): unknown {
  if (isEqual(before, after)) return current;
  if (Array.isArray(before) && Array.isArray(after) && Array.isArray(current)) {
    const isAppended = isEqual(before, after.slice(0, before.length));
    if (isAppended) return [...current, ...after.slice(before.length)];
    if (before.length !== after.length || before.length !== current.length) return after;
    return after.map((item, index) => rebase(before[index], item, current[index]));
  }
  if (![before, after, current].every((value) => isPlain(value) && isObject(value))) return after;
  const [old, next, merged] = [before, after, { ...(current as Plain) }] as [Plain, Plain, Plain];
  for (const key in { ...old, ...next }) {
    const value = rebase(getOwn(old, key), getOwn(next, key), getOwn(merged, key));
    if (value === undefined) delete merged[key];
    else setOwn(merged, key, value);
  }
  return merged;
}

function shallowCopy(value: Plain): Plain {
  return Array.isArray(value) ? (value.slice() as never) : { ...value };
}
