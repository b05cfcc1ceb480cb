import { Collection, type CollectionOptions } from 'jsonapi-live';
import { createMemoryServer, type Exchange, type MemoryServer } from 'jsonapi-live/testing';
import { withActions } from './actions';
import { CHECKS, type Check, watchLateAnswer } from './checks';
import type { Fact } from './facts';
import { Locks } from './locks';
import { type End, RELATIONSHIPS, type RelationshipKind, TYPES, toResources } from './schema';
import { withSignInPage } from './sign-in';
import { PollTimers } from './timers';
import { User } from './user';
import { ensure } from './violation';
import { actionOf, senderOf } from './wire';

/** What stays the same for a whole scenario. */
export interface Setup {
  relationships: RelationshipKind[];
  /** The ids that the server starts with, for each type. */
  ids: string[];
  /** Decides the links that the server starts with. */
  links: number[];
  isSecondSchemaless: boolean;
  hasClientIds: boolean;
  /** The server answers writes with 204 where it may. */
  noContent: boolean;
  /** It gives a to-many's members only when they are included, so that lists are partly known. */
  isLinkageSparse: boolean;
  /** The stores are read by a reaction, which has to see what a plain read does. */
  isObserved: boolean;
  isLocking: boolean;
  /** The server may answer a write with 202. */
  hasJobs: boolean;
}

/** Makes a user's store. A test can put a faulty one in. */
export type StoreMaker = (options: CollectionOptions) => Collection;

/** A server, two users, and the requests between them. Nothing happens but by a command. */
export class World {
  readonly ends: End[];
  readonly server: MemoryServer;
  readonly users: User[];
  readonly locks?: Locks;
  /** The scenario in words, for a failure's report. */
  readonly log: string[] = [];
  readonly checks: Check[] = [...CHECKS];
  /** Called when the scenario ends. */
  readonly disposers: (() => void)[] = [];
  /** The requests that a store waits for, with when each was sent. */
  readonly #flights = new Map<Exchange, { user: User; sentAt: number }>();
  readonly #deferred: (() => void)[] = [];
  readonly #duplicates = new Set<Exchange>();
  readonly #timers?: PollTimers;
  readonly #resources;
  #seen = 0;
  #clock = 0;

  constructor(
    readonly setup: Setup,
    private readonly makeStore: StoreMaker = (options) => new Collection(options),
  ) {
    this.ends = [...new Set(setup.relationships)].flatMap((kind) => RELATIONSHIPS[kind]);
    this.#resources = toResources(this.ends);
    const rows = (type: string) =>
      setup.ids.map((id) => ({ id, name: `${type}${id}`, note: `${type}${id}.` }));
    this.server = createMemoryServer({
      resources: this.#resources,
      data: Object.fromEntries(TYPES.map((type) => [type, rows(type)])),
      noContent: setup.noContent,
      linkage: setup.isLinkageSparse ? 'included' : 'always',
    });
    for (const number of setup.links) this.#link(number);
    this.server.pause();
    if (setup.isLocking)
      this.locks = new Locks(this.server, this.ends, (name) => this.#editsOf(name));
    if (setup.hasJobs) this.#timers = new PollTimers();
    this.disposers.push(() => this.#timers?.dispose());
    this.users = [new User(this, 'a', true), new User(this, 'b', !setup.isSecondSchemaless)];
    for (const user of this.users) user.open(this.createStore(user));
  }

  createStore({ name, hasSchema }: User): Collection {
    return this.makeStore({
      baseUrl: `https://${name}.example.com`,
      fetch: withSignInPage(withActions(this.server.fetch, () => this.token('s'))),
      locking: this.setup.isLocking,
      resources: hasSchema ? this.#resources : undefined,
      generateId: this.setup.hasClientIds ? () => this.token(name) : undefined,
      retry: false,
      timeout: false,
      onWarning: (message) => this.defer(() => ensure(false, 'nothing warns', () => message)),
    });
  }

  /** A time that is later than all before it. */
  now(): number {
    return ++this.#clock;
  }

  /** A value that nothing else has. */
  token(prefix: string): string {
    return `${prefix}${++this.#clock}`;
  }

  note(line: string): void {
    this.log.push(line);
  }

  /** Runs a function when the stores next come to rest, where it is safe for it to throw. */
  defer(run: () => void): void {
    this.#deferred.push(run);
  }

  pendingOf(user: User): Exchange[] {
    return [...this.#flights].filter(([, flight]) => flight.user === user).map(([each]) => each);
  }

  labelOf(exchange: Exchange): string {
    return `#${this.server.requests.indexOf(exchange)}`;
  }

  /** Has the server act on a request, if it has not yet. */
  handle(exchange: Exchange): Exchange {
    if (exchange.isHandled) return exchange;
    exchange.handle();
    this.note(`  the server says ${exchange.status}`);
    this.locks?.check(this.now(), exchange, this.#duplicates.has(exchange));
    return exchange;
  }

  /** The writes whose jobs have not ended. */
  runningJobs(): Exchange[] {
    return this.server.requests.filter(({ job }) => job?.state === 'running');
  }

  endJob(exchange: Exchange, isCarriedOut: boolean): void {
    exchange.job?.[isCarriedOut ? 'complete' : 'fail']();
    this.note(`the job of ${this.labelOf(exchange)} is ${exchange.job?.state}`);
    this.locks?.check(this.now(), exchange, this.#duplicates.has(exchange));
  }

  /** Ends a request in some way, and lets its user's model and then its store hear of it. */
  finish(exchange: Exchange, end: () => void): User | undefined {
    const flight = this.#flights.get(exchange);
    const kind = exchange.method === 'GET' ? 'read' : actionOf(exchange) && 'action';
    if (flight && kind && !flight.user.jobs.isPollOfRemoval(exchange))
      this.defer(watchLateAnswer(flight.user, flight.sentAt, kind));
    end();
    this.#flights.delete(exchange);
    flight?.user.receive(exchange, flight.sentAt, ++this.#clock);
    return flight?.user;
  }

  /** Lets the stores do all that they can without the network, then checks the rules on a user. */
  async rest(user?: User): Promise<void> {
    // Every promise runs before the next turn of the event loop, and no time has to pass.
    do await new Promise(setImmediate);
    while (this.#timers?.fire());
    for (const run of this.#deferred.splice(0)) run();
    const { requests } = this.server;
    for (const exchange of requests.slice(this.#seen)) {
      const sender = this.users.find(({ name }) => name === senderOf(exchange));
      this.note(`  ${this.labelOf(exchange)} ${describeRequest(exchange)}`);
      this.#flights.set(exchange, { user: sender as User, sentAt: ++this.#clock });
      sender?.send(exchange);
    }
    this.#seen = requests.length;
    const records = user?.records() ?? [];
    if (user) for (const check of this.checks) check(user, records);
  }

  /** Has a request arrive a second time, with no store waiting for it. */
  duplicate(exchange: Exchange): void {
    this.#duplicates.add(exchange.duplicate());
    this.#seen++;
  }

  /** Completes every job. Answers every request in order, and those that follow from them. */
  async calm(isChecked = true): Promise<void> {
    for (const exchange of this.runningJobs()) this.endJob(exchange, true);
    await this.rest();
    for (let [next] = this.server.pending; next; [next] = this.server.pending) {
      const exchange = next;
      ensure(this.#seen < 500, 'every call ends', () => 'The requests go on and on.');
      this.note(`answer ${this.labelOf(exchange)}`);
      const user = this.finish(exchange, () => this.handle(exchange).release());
      await this.rest(isChecked ? user : undefined);
    }
  }

  #editsOf(name: string): Fact[] {
    const { everEdited, forms } = this.users.find((user) => user.name === name) as User;
    return [...everEdited, ...forms.flatMap(({ edited }) => edited)];
  }

  #link(number: number): void {
    const end = this.ends[number % this.ends.length] as End;
    const { ids } = this.setup;
    const [id, targetId] = [number >> 3, number >> 5].map((each) => ids[each % ids.length]);
    const target = { type: end.targets[(number >> 7) % end.targets.length], id: targetId };
    const held = this.server.find(end.type, id as string)?.[end.name];
    const value = end.isMany ? [...(held as unknown[]), target] : target;
    this.server.update(end.type, id as string, { [end.name]: value });
    this.note(`the server links ${end.type}:${id}.${end.name} to ${target.type}:${targetId}`);
  }
}

function describeRequest(exchange: Exchange): string {
  const { method, url, body, headers } = exchange;
  const parts = [actionOf(exchange) ?? method, url, headers.get('if-match'), JSON.stringify(body)];
  return parts.filter(Boolean).join(' ');
}
