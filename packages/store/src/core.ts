import {
  DEFAULT_LIMITS,
  type Limits,
  NetworkError,
  type RelationshipObject,
} from '@jsonapi-live/document';
import { type Entry, Graph, type Host, type Slot, type Table } from '@jsonapi-live/graph';
import { type Call, type Client, createClient, type Reply } from '@jsonapi-live/http';
import { createRouter, type Dialect, type Router } from '@jsonapi-live/query';
import { createRegistry, type Registry } from '@jsonapi-live/schema';
import type { AnyRecord } from './options';
import type { Batch } from './reading/batching';
import { Results } from './reading/results';
import type { Flight } from './reading/sharing';
import type { Handle } from './records/handle';
import type { Outbox } from './saving/write';
import type { CollectionEvents, CollectionOptions } from './types';

/** What records do, handed in from above so that the modules below need not import it. */
interface Behaviour {
  traps: ProxyHandler<Handle>;
  reinterpret(table: Table, slot: Slot): void;
}

/** An event as the modules make it, with a record whose type they do not know. */
type Emitted<Event> = { [Key in keyof Event]: Key extends 'record' ? AnyRecord : Event[Key] };

/** The state of one store, which its modules share and its users never see. */
export class Core implements Host {
  readonly options: CollectionOptions;
  readonly behaviour: Behaviour;
  readonly dialect: Dialect;
  readonly limits: Limits;
  readonly registry: Registry;
  readonly router: Router;
  readonly client: Client;
  readonly graph = new Graph(this);
  readonly results = new Results(this.graph);
  /** The reads in flight that an identical read may join. */
  readonly flights = new Map<string, Flight>();
  readonly batches = new Map<string, Batch>();
  /** Each lists entries that `gc` must keep. */
  readonly roots = new Set<() => Iterable<Entry>>();
  readonly requests = new Set<AbortController>();
  outbox: Outbox | undefined;
  isGcDue = false;
  /** Nothing requested before this stamp may reach the store. */
  resetAt = 0;
  readonly #listeners = new Map<string, Set<(event: never) => void>>();

  constructor(options: CollectionOptions, behaviour: Behaviour) {
    const { baseUrl = '', dialect = {}, locale } = options;
    const registry = createRegistry(options.resources, options.keyCase ?? dialect.keyCase);
    this.options = options;
    this.behaviour = behaviour;
    this.dialect = dialect;
    this.limits = { ...DEFAULT_LIMITS, ...options.limits };
    this.registry = registry;
    this.router = createRouter({ baseUrl, registry, dialect, locale });
    this.client = createClient({
      ...options,
      limits: this.limits,
      origins: [baseUrl, ...registry.declared.flatMap((model) => model.baseUrl ?? [])],
      mediaType: dialect.mediaType,
      readErrors: dialect.readErrors,
      emit: (name, event) => this.emit(name, event as never),
    });
  }

  warn(message: string, cause?: unknown): void {
    if (this.options.onWarning) this.options.onWarning(message, cause);
    else console.warn(`jsonapi-live: ${message}`);
  }

  isPartial(relationship: RelationshipObject): boolean {
    return !!this.dialect.isPartial?.(relationship);
  }

  onRelationship(table: Table, slot: Slot): void {
    this.behaviour.reinterpret(table, slot);
  }

  on<Name extends keyof CollectionEvents>(
    name: Name,
    listener: (event: CollectionEvents[Name]) => void,
  ) {
    const listeners = this.#listeners.get(name) ?? new Set();
    this.#listeners.set(name, listeners);
    return enlist(listeners, (event: CollectionEvents[Name]) => listener(event));
  }

  emit<Name extends keyof CollectionEvents>(
    name: Name,
    event: Emitted<CollectionEvents[Name]>,
  ): void {
    for (const listener of [...(this.#listeners.get(name) ?? [])]) {
      this.graph.call(listener, event as never);
    }
  }

  /** Sends a request that its caller, or a reset, can abort. */
  async send(call: Call): Promise<Reply> {
    const controller = new AbortController();
    const forget = [
      enlist(this.requests, controller),
      onAbort(call.signal, () => controller.abort(call.signal?.reason)),
    ];
    try {
      return await this.client.send({ ...call, signal: controller.signal });
    } finally {
      for (const each of forget) each();
    }
  }

  /** Stops work that began before a reset. */
  checkSession(stamp: number): void {
    if (stamp < this.resetAt) throw new NetworkError('The store was reset.', undefined, 'aborted');
  }
}

/** The key under which a `Collection` and a `Query` hand their insides to the other packages. */
export const INTERNALS = /* @__PURE__ */ Symbol.for('jsonapi-live.internals');

/** The core behind an entry or a `Collection`. */
export function coreOf(owner: object): Core {
  return (
    (owner as { [INTERNALS]?: Core })[INTERNALS] ?? ((owner as Entry).table.graph.host as Core)
  );
}

/** Adds an item to a set until the returned function is called. */
export function enlist<T>(set: Set<T>, item: T): () => void {
  set.add(item);
  return () => void set.delete(item);
}

/** Calls a listener when a signal fires, or now if it has, until the returned function is called. */
export function onAbort(signal: AbortSignal | undefined, listener: () => void): () => void {
  if (signal?.aborted) listener();
  signal?.addEventListener('abort', listener);
  return () => signal?.removeEventListener('abort', listener);
}

/** A timer that does not keep a Node process alive. Returns the function that cancels it. */
export function after(delay: number, run: () => void): () => void {
  // Timers fire at once when asked to wait longer than 32 bits can count.
  const timer = setTimeout(run, Math.min(delay, 2 ** 31 - 1));
  timer.unref?.();
  return () => clearTimeout(timer);
}
