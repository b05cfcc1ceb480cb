import { DEFAULT_LIMITS, type Limits, printable } from '@jsonapi-live/document';
import { type Entry, Graph, type Host, type Slot, type Table } from '@jsonapi-live/graph';
import { type Client, createClient } from '@jsonapi-live/http';
import { createRouter, type Dialect, type Router } from '@jsonapi-live/query';
import { createRegistry, type Registry } from '@jsonapi-live/schema';
import type { CollectionEvents, CollectionOptions } from '../types';
import type { Handle } from './handle';
import { findSlot, knownField } from './known-fields';
import type { AnyRecord } from './options';
import { register } from './register';
import { Session } from './session';

/** What records do, handed in from above so that the modules below need not import it. */
interface Behaviour {
  traps: ProxyHandler<Handle>;
  reinterpret(table: Table, slot: Slot): void;
}

/** An event as the modules make it, with a record whose type they do not know. */
type Emitted<Event> = { [Key in keyof Event]: Key extends 'record' ? AnyRecord : Event[Key] };

/** What all of one store's modules share, and its users never see. Features keep their own state. */
export class Core implements Host {
  readonly options: CollectionOptions;
  readonly behaviour: Behaviour;
  readonly dialect: Dialect;
  readonly limits: Limits;
  readonly registry: Registry;
  readonly router: Router;
  readonly client: Client;
  readonly graph = new Graph(this);
  /** Each lists entries that `gc` must keep. */
  readonly roots = new Set<() => Iterable<Entry>>();
  /** Each drops what it keeps of entries that `gc` has just taken. */
  readonly sweepers = new Set<() => void>();
  session: Session;
  /** How often the dialect has asked about a field that nothing had shown yet. */
  unknownFields = 0;
  readonly #listeners = new Map<string, Set<(event: never) => void>>();

  constructor(options: CollectionOptions, behaviour: Behaviour) {
    const { baseUrl = '', dialect = {}, locale } = options;
    const registry = createRegistry(options.resources, options.keyCase ?? dialect.keyCase);
    this.options = options;
    this.behaviour = behaviour;
    this.dialect = dialect;
    this.limits = { ...DEFAULT_LIMITS, ...options.limits };
    this.registry = registry;
    this.router = createRouter({
      baseUrl,
      registry,
      dialect,
      locale,
      host: {
        field: (type, key) => {
          const table = this.graph.table(type);
          const slot = findSlot(table, key);
          if (slot) return knownField(table, slot);
          this.unknownFields++;
        },
        warn: (message) => this.warn(message),
      },
    });
    this.client = createClient({
      ...options,
      limits: this.limits,
      origins: [baseUrl, ...registry.declared.flatMap((model) => model.baseUrl ?? [])],
      mediaType: dialect.mediaType,
      readErrors: (body) => this.graph.guard('readErrors', () => dialect.readErrors?.(body)),
      emit: (name, event) => this.emit(name, event as never),
    });
    this.session = new Session(this.client);
  }

  warn(message: string, cause?: unknown): void {
    const { onWarning } = this.options;
    try {
      if (onWarning) this.options.onWarning?.(printable(message), cause);
      else console.warn(`jsonapi-live: ${printable(message)}`);
    } catch (error) {
      // Warnings are given in the middle of the store's work, which must not be cut short.
      if (onWarning) console.warn(`jsonapi-live: onWarning threw at: ${printable(message)}`, error);
    }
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
    return register(listeners, (event: CollectionEvents[Name]) => listener(event));
  }

  emit<Name extends keyof CollectionEvents>(
    name: Name,
    event: Emitted<CollectionEvents[Name]>,
  ): void {
    for (const listener of [...(this.#listeners.get(name) ?? [])]) {
      this.graph.call(listener, event as never);
    }
  }
}

/** The key under which a `Collection` and a `Query` hand their internals to the other packages. */
export const INTERNALS = /* @__PURE__ */ Symbol.for('jsonapi-live.internals');

/** The core behind an entry or a `Collection`. */
export function coreOf(owner: object): Core {
  return (
    (owner as { [INTERNALS]?: Core })[INTERNALS] ?? ((owner as Entry).table.graph.host as Core)
  );
}
