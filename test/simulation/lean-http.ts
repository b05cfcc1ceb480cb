// Node's `Request`, `Response` and `Headers` spend most of a scenario's time in streams and
// validation. These hold whole bodies, as React Native's do, and are several times as fast. The
// store's whole pipeline still runs over them; `simulation.long.test.ts` runs the real ones as well.

type Init = {
  method?: string;
  status?: number;
  headers?: unknown;
  body?: unknown;
  signal?: unknown;
  redirect?: string;
};

const encoder = new TextEncoder();

function toBytes(body: unknown): Uint8Array {
  return typeof body === 'string' ? encoder.encode(body) : new Uint8Array((body ?? []) as never);
}

class LeanHeaders extends Map<string, string> {
  constructor(init: object = {}) {
    super();
    const pairs = Symbol.iterator in init ? (init as Map<string, string>) : Object.entries(init);
    for (const [name, value] of pairs) this.set(name, value);
  }

  override get(name: string) {
    return super.get(name.toLowerCase()) ?? (null as never);
  }

  override has(name: string) {
    return super.has(name.toLowerCase());
  }

  override set(name: string, value: string) {
    return super.set(name.toLowerCase(), value);
  }

  append(name: string, value: string) {
    this.set(name, this.has(name) ? `${this.get(name)}, ${value}` : value);
  }
}

class LeanRequest {
  readonly url: string;
  readonly method: string;
  readonly headers: LeanHeaders;
  readonly signal: unknown;
  readonly redirect: string;
  readonly #bytes: Uint8Array;

  constructor(input: LeanRequest | URL | string, init: Init = {}) {
    const source = input instanceof LeanRequest ? input : undefined;
    this.url = source?.url ?? `${input}`;
    this.method = init.method ?? source?.method ?? 'GET';
    this.headers = new LeanHeaders(init.headers ?? source?.headers);
    this.signal = init.signal ?? source?.signal ?? new AbortController().signal;
    this.redirect = init.redirect ?? source?.redirect ?? 'follow';
    this.#bytes = source && init.body == null ? source.#bytes : toBytes(init.body);
  }

  get body() {
    if (!this.#bytes.length) return null;
    const chunks = [this.#bytes].values();
    return { getReader: () => ({ read: async () => chunks.next(), releaseLock() {} }) };
  }

  async arrayBuffer() {
    return this.#bytes.buffer;
  }

  clone() {
    return new LeanRequest(this);
  }
}

class LeanResponse {
  readonly status: number;
  readonly ok: boolean;
  readonly redirected = false;
  readonly headers: LeanHeaders;
  readonly #bytes: Uint8Array;

  constructor(body: unknown, { status = 200, headers }: Init = {}) {
    this.status = status;
    this.ok = status >= 200 && status < 300;
    this.headers = new LeanHeaders(headers ?? undefined);
    this.#bytes = toBytes(body);
  }

  async arrayBuffer() {
    return this.#bytes.buffer;
  }
}

/** Runs a function with the lean classes in place of the platform's. */
export async function withLeanHttp<T>(run: () => Promise<T>): Promise<T> {
  const { Request, Response, Headers } = globalThis;
  Object.assign(globalThis, { Request: LeanRequest, Response: LeanResponse, Headers: LeanHeaders });
  try {
    return await run();
  } finally {
    Object.assign(globalThis, { Request, Response, Headers });
  }
}
