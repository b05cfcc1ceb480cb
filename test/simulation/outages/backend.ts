import {
  createMemoryServer,
  type Exchange,
  type MemoryServer,
  type MemoryServerOptions,
} from 'jsonapi-live/testing';
import { nameOf } from '../facts';
import { TYPES } from '../schema';
import { ensure } from '../violation';

type Row = { type: string; id: string } & Record<string, unknown>;

/** Hears that an attribute or a to-one has changed. With no `cause`, someone else changed it. */
type Listener = (place: string, before: unknown, after: unknown, cause?: Exchange) => void;

/** Names a record in every tab and every life: each name that it is given starts with its first. */
export function originOf({ type, name }: { type: string; name?: unknown }): string {
  return `${type}:${`${name}`.split('/')[0]}`;
}

/** Names one field of one record. */
export function placeOf(origin: unknown, field: string): string {
  return `${origin}.${field}`;
}

export function isWrite({ method }: Exchange): boolean {
  return method !== 'GET' && method !== 'HEAD';
}

/** Whether a request's body holds this text as a value. */
export function carries({ body }: Exchange, value: unknown): boolean {
  return !!body && JSON.stringify(body).includes(`"${value}"`);
}

/** The server and its history. Whatever changes its data goes through here. */
export class Backend {
  readonly server: MemoryServer;
  readonly listeners: Listener[] = [];
  /** The requests that it has handled, in that order. */
  readonly handled: Exchange[] = [];
  /** The jobs that are running, oldest first. */
  jobs: { exchange: Exchange; willFail: boolean }[] = [];
  #rows = new Map<string, Row>();
  /** By `type:id`, for every resource that there has been. */
  readonly #origins = new Map<string, string>();
  readonly #creates = new Map<string, Exchange | undefined>();
  readonly #held = new Set<string>();

  constructor(options: Omit<MemoryServerOptions<never>, 'data'>) {
    const rows = (type: string) => ['1', '2'].map((id) => ({ id, name: type + id, note: '' }));
    const data = Object.fromEntries(TYPES.map((type) => [type, rows(type)]));
    this.server = createMemoryServer({ ...options, data });
    this.server.pause();
    this.#compare();
  }

  get rows(): Row[] {
    return [...this.#rows.values()];
  }

  rowOf(origin: unknown): Row | undefined {
    return this.#rows.get(origin as string);
  }

  /** An attribute's value as it is, and a to-one's identifier as the origin of its target. */
  plain(value: unknown): unknown {
    return value && typeof value === 'object' ? this.#origins.get(nameOf(value as Row)) : value;
  }

  /** Whether the field has had this value at any time. */
  hasHeld(place: string, value: unknown): boolean {
    return this.#held.has(`${place}=${value}`);
  }

  /** Whether a job has been started for this value, or one that is now in the given state. */
  hasAccepted(value: unknown, state?: 'failed'): boolean {
    return this.handled.some(
      (each) => each.job && (!state || each.job.state === state) && carries(each, value),
    );
  }

  /** Whether a create whose request is over has made this record, or still may. */
  mayHaveCreated(origin: string): boolean {
    const isOver = (exchange?: Exchange) => exchange?.state !== 'pending';
    if (this.jobs.some(({ exchange }) => isOver(exchange))) return true;
    return this.#rows.has(origin) && isOver(this.#creates.get(origin));
  }

  handle(exchange: Exchange): Exchange {
    if (exchange.isHandled) return exchange;
    // Writes take effect in the order that they arrive. No client could make up for a server whose jobs do not.
    if (isWrite(exchange)) this.#completeJobs(this.jobs.length);
    this.handled.push(exchange.handle());
    if (isWrite(exchange)) this.#compare(exchange);
    return exchange;
  }

  accept(exchange: Exchange, willFail: boolean): Exchange {
    this.handled.push(exchange.accept());
    const isKnown = this.jobs.some((each) => each.exchange.job === exchange.job);
    if (exchange.job?.state === 'running' && !isKnown) this.jobs.push({ exchange, willFail });
    return exchange;
  }

  endJob(job: Backend['jobs'][0]): void {
    if (job.willFail) job.exchange.job?.fail();
    else this.#completeJobs(this.jobs.indexOf(job) + 1);
    this.jobs = this.jobs.filter((each) => each !== job);
  }

  /** Changes a resource as someone else would. */
  update({ type, id }: Row, values: Record<string, unknown>): void {
    this.server.update(type, id, values);
    this.#compare();
  }

  #completeJobs(count: number): void {
    const due = this.jobs.slice(0, count).filter(({ willFail }) => !willFail);
    this.jobs = this.jobs.filter((job) => !due.includes(job));
    for (const { exchange } of due) {
      exchange.job?.complete();
      this.#compare(exchange);
    }
  }

  #compare(cause?: Exchange): void {
    const before = this.#rows;
    const rows = TYPES.flatMap((type) => this.server.findAll(type)) as Row[];
    this.#rows = new Map(rows.map((row) => [originOf(row), row]));
    ensure(
      this.#rows.size === rows.length,
      'no record is created twice',
      () => `${rows.map(originOf)}`,
    );
    for (const [origin, row] of this.#rows) this.#origins.set(nameOf(row), origin);
    for (const [origin, row] of this.#rows) {
      const old = before.get(origin);
      if (!old) this.#creates.set(origin, cause);
      for (const field in row) {
        if (Array.isArray(row[field])) continue;
        const [was, value] = [this.plain(old?.[field]), this.plain(row[field])];
        if (was === value) continue;
        const place = placeOf(origin, field);
        this.#held.add(`${place}=${value}`);
        for (const listener of this.listeners) listener(place, was, value, cause);
      }
    }
  }
}
