const SOURCE = /* @__PURE__ */ Symbol.for('jsonapi-live.source');
const MUTATOR = /^(push|pop|shift|unshift|splice|sort|reverse|fill|copyWithin)$/;
const SEARCH = /^(includes|indexOf|lastIndexOf)$/;

type Method = (...values: unknown[]) => unknown;

/** What stands behind a proxy: its object, and the tracking of what is read from it. */
export interface Reader {
  readonly source: object;
  /** A command keeps its identity. A method that reads loses it with the proxy, as a value would. */
  readonly methods: Map<string, { method: Method; isReading: boolean }>;
  /** Tracks a read that can be repeated, and gives its value, as a proxy if that is live. */
  read(key: unknown, get: () => unknown): unknown;
  /** The same for a call, which runs once. */
  call(key: unknown, run: () => unknown): unknown;
}

/** The object behind a hook's proxy. Any other value is given back. */
export function sourceOf<T>(value: T): T {
  return (value as { [SOURCE]?: T } | null | undefined)?.[SOURCE] ?? value;
}

/** A new object that forwards everything to the reader's source. */
export function createProxy(reader: Reader): object {
  const { source } = reader;
  const isList = Array.isArray(source);
  const keys = () => reader.read(Reflect.ownKeys, () => Reflect.ownKeys(source)) as string[];

  function get(name: string | symbol): unknown {
    if (name === SOURCE) return source;
    if (typeof name === 'symbol' || name === 'constructor') return Reflect.get(source, name);
    if (isList && name in Array.prototype && name !== 'length') {
      // The rest run on the proxy, so that their callbacks and results get proxies too.
      const isForwarded = MUTATOR.test(name) || SEARCH.test(name);
      if (!isForwarded) return Reflect.get(Array.prototype, name);
      return (...values: unknown[]) => invoke(source, name, values);
    }
    const value = reader.read(name, () => Reflect.get(source, name));
    return typeof value === 'function' ? methodOf(reader, name) : value;
  }

  // Not the source itself: the language would hold every trap to it, at the cost of a second read.
  return new Proxy(Object.assign(isList ? [] : {}, { source }), {
    get: (_, name) =>
      isList && name === Symbol.iterator ? Array.prototype[Symbol.iterator] : get(name),
    set: (_, name, value) => Reflect.set(source, name, sourceOf(value)),
    deleteProperty: (_, name) => Reflect.deleteProperty(source, name),
    has: (_, name) => (isList || !!keys()) && Reflect.has(source, name),
    ownKeys: keys,
    getOwnPropertyDescriptor(_, name) {
      if (!isList) keys();
      const own = Reflect.getOwnPropertyDescriptor(source, name);
      if (isList && name === 'length') return { ...own, writable: true };
      return own && { get: () => get(name), enumerable: own.enumerable, configurable: true };
    },
    getPrototypeOf: () => Reflect.getPrototypeOf(source),
    defineProperty: () => false,
    preventExtensions: () => false,
    setPrototypeOf: () => false,
  });
}

function methodOf(reader: Reader, name: string): Method {
  const known = reader.methods.get(name) ?? {
    isReading: false,
    method(...values: unknown[]) {
      // A call that repeats an earlier one takes its place, so that renders do not pile them up.
      const isSimple = values.every((value) => Object(value) !== value);
      const key = isSimple ? JSON.stringify([name, ...values.map(describe)]) : values;
      const result = reader.call(key, () => invoke(reader.source, name, values));
      known.isReading ||= !(result instanceof Promise);
      return result;
    },
  };
  reader.methods.set(name, known);
  return known.method;
}

function describe(value: unknown): string {
  return `${typeof value} ${String(value)}`;
}

function invoke(source: object, name: string, values: unknown[]): unknown {
  return Reflect.apply(Reflect.get(source, name), source, values.map(sourceOf));
}
