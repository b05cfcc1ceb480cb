import { type Limits, refuse } from '@jsonapi-live/document';
import { readBytes } from '@jsonapi-live/server';
import { type Ends, type Exchange, MemoryExchange } from './exchange';
import type { Message } from './message';

/** Picks requests: by `'PATCH'`, `'/articles/1'` or both, or with a function. */
export type RequestMatch = string | ((exchange: Exchange) => boolean);

/** The wire between clients and a memory server. It has no timers. */
export class Network {
  readonly requests: Exchange[] = [];
  readonly pending = new Set<Exchange>();
  isPaused = false;
  private readonly holds: { match?: RequestMatch; resolve(exchange: Exchange): void }[] = [];
  /** Bodies take longer to read than none, yet requests must arrive in the order they were sent. */
  private arrivals: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly handler: Ends['handler'],
    private readonly baseUrl: string,
    private readonly limits: Limits,
  ) {}

  fetch(input: RequestInfo | URL, init?: RequestInit): Promise<Response> {
    return new Promise((resolve, reject) => {
      const target = typeof input === 'string' ? new URL(input, this.baseUrl) : input;
      const request = target instanceof Request && !init ? target : new Request(target, init);
      const { signal } = request;
      signal.throwIfAborted();

      let exchange: MemoryExchange | undefined;
      const abort = () => (exchange ? exchange.abort(signal.reason) : reject(signal.reason));
      signal.addEventListener('abort', abort, { once: true });
      const arrive = async () => {
        const bytes = await readBytes(request, this.limits.bytes);
        const { method, url, headers } = request;
        // Holding the requests matters: a collected one's signal stops following its source.
        const client = { resolve, reject, requests: [input, request] };
        const forget = () => signal.removeEventListener('abort', abort);
        exchange = this.log({ method, url, headers, bytes }, client, forget);
        if (signal.aborted) abort();
        this.dispatch(exchange);
      };
      this.arrivals = this.arrivals.then(arrive).catch(reject);
    });
  }

  hold(match?: RequestMatch): Promise<Exchange> {
    if (!['undefined', 'string', 'function'].includes(typeof match)) {
      refuse("hold() takes text such as 'PATCH /articles/1', or a function.");
    }
    return new Promise((resolve) => this.holds.push({ match, resolve }));
  }

  private log(message: Message, client?: Ends['client'], onSettled?: () => void): MemoryExchange {
    const exchange = new MemoryExchange(message, {
      client,
      handler: this.handler,
      limits: this.limits,
      repeat: (again) => this.log(again),
      settled: () => {
        this.pending.delete(exchange);
        onSettled?.();
      },
    });
    this.requests.push(exchange);
    this.pending.add(exchange);
    return exchange;
  }

  private dispatch(exchange: Exchange): void {
    const index = this.holds.findIndex(({ match }) => matches(exchange, match));
    if (index >= 0) this.holds.splice(index, 1)[0]?.resolve(exchange);
    else if (!this.isPaused) exchange.release();
  }
}

function matches(exchange: Exchange, match: RequestMatch = ''): boolean {
  if (typeof match === 'function') return match(exchange);
  const words = match.split(' ').filter(Boolean);
  return words.every((word) =>
    word.startsWith('/') ? exchange.path.endsWith(word) : exchange.method === word.toUpperCase(),
  );
}
