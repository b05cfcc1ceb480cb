import {
  type Collection,
  createDraft,
  createHistory,
  type Draft,
  type History,
  JsonApiError,
  type UntypedRecord,
} from 'jsonapi-live';
import type { Exchange } from 'jsonapi-live/testing';
import { ActionOrder } from './actions';
import { Doubts } from './doubts';
import { compareFacts, type Fact, nameOf, placeOf } from './facts';
import { type Intent, Intents, isShown } from './intents';
import { Jobs } from './jobs';
import { ATTRIBUTES, type End, TYPES } from './schema';
import { ensure } from './violation';
import {
  actionOf,
  factsAnswered,
  factsAsked,
  isCreate,
  isPoll,
  isRefused,
  type Operation,
  operationsOf,
  originOf,
  resourcesOf,
} from './wire';
import type { World } from './world';

/** A draft, and what its user has done in it. */
export interface Form {
  draft: Draft;
  intents: Intents;
  added: UntypedRecord[];
  edited: User['edited'];
  /** The intents that each running save may take: it reads a record's edits in its turn. */
  saves: Intent[][];
}

/** One person: a store to act on, and a model of what they meant and were told. */
export class User {
  store!: Collection;
  history!: History;
  forms!: Form[];
  intents!: Intents;
  /** The relationships as this user's store knows them. */
  readonly ends: End[];
  /** The fields that were edited here, and so may be dirty. */
  edited: (Intent & { isOrder?: boolean })[] = [];
  /** All that they ever edited in the store, which undo may make dirty again. */
  readonly everEdited: Intent[] = [];
  /** The values that they put in the store, or asked a draft to save. */
  readonly published = new Set<unknown>();
  /** The newest word that reached them on each attribute, by `type:id.field`. */
  readonly told = new Map<string, { value: unknown; stamp: number }>();
  /** What the answers to their actions said of attributes, and when those were sent and came. */
  readonly #acted: { place: string; value: unknown; sentAt: number; now: number }[] = [];
  /** When the answer to each of their deletions came, and to each of their other writes. */
  readonly deleted = new Map<string, number>();
  readonly written: { fact: Fact; stamp: number }[] = [];
  /** The creates that may have reached the server, by the name that each was made with. */
  readonly created = new Set<unknown>();
  /** The records that they are removing optimistically. */
  readonly hidden = new Set<UntypedRecord>();
  readonly doubts = new Doubts();
  readonly jobs = new Jobs(this);
  readonly #actions = new ActionOrder();
  /** The calls whose promises have not settled. */
  readonly running = { read: 0, write: 0 };
  /** Since the flags were last seen to be down. */
  hasWritten = false;

  constructor(
    readonly world: World,
    readonly name: string,
    readonly hasSchema: boolean,
  ) {
    this.ends = hasSchema ? world.ends : world.ends.map((end) => ({ ...end, inverse: undefined }));
  }

  /** Starts to use a store, with no drafts, history or intents. */
  open(store: Collection): void {
    this.store = store;
    this.history = createHistory(store, { typingPause: 0 });
    this.intents = new Intents(this.ends);
    this.forms = [0, 1].map(() => ({
      draft: createDraft(store),
      intents: new Intents(this.ends),
      added: [],
      edited: [],
      saves: [],
    }));
  }

  /** Gives the store what a first page would have, without the cost of requests. */
  load(): void {
    const { server, setup } = this.world;
    const data = TYPES.flatMap((type) => server.findAll(type)).map((row) => {
      const { type, id } = row;
      const attributes = Object.fromEntries(ATTRIBUTES.map((field) => [field, row[field]]));
      const relationships = this.endsOf(row).map(({ name, isMany }) => {
        const related = `/${type}/${id}/${name}`;
        const links = { self: `/${type}/${id}/relationships/${name}`, related };
        return [name, { links, data: isMany && setup.isLinkageSparse ? undefined : row[name] }];
      });
      for (const [field, value] of Object.entries(attributes)) {
        this.told.set(`${nameOf(row)}.${field}`, { value, stamp: 0 });
      }
      return { type, id, attributes, relationships: Object.fromEntries(relationships) };
    });
    this.store.sync({ data });
  }

  get isWriting(): boolean {
    return this.running.write > 0;
  }

  /** A write of theirs may yet fail and hand its edits back: it is running, or it is a job. */
  get isUnsettled(): boolean {
    return this.isWriting || this.jobs.open.length > 0;
  }

  /** Marks the requests of a call with the time of that call. */
  callOptions() {
    return { headers: { 'x-request-id': `${this.world.now()}` } };
  }

  records(types = TYPES): UntypedRecord[] {
    return types.flatMap((type) => this.store.findAll(type));
  }

  endsOf({ type }: { type: string }): End[] {
    return this.ends.filter((end) => end.type === type);
  }

  /** Starts a call. The network may fail it, but only ever with one of the store's own errors. */
  start(kind: 'read' | 'write', promise: Promise<unknown>, onEnd?: (isOk: boolean) => void): void {
    const end = (isOk: boolean, error?: unknown) =>
      this.world.defer(() => {
        this.running[kind]--;
        if (!isOk) this.world.note(`  ${this.name} is told: ${error}`);
        const isTyped = isOk || error instanceof JsonApiError;
        ensure(isTyped, 'any failure is a typed error', () => `${(error as Error).stack}`);
        if (!isOk) this.intents.hearFailure(this.doubts);
        onEnd?.(isOk);
      });
    this.running[kind]++;
    this.hasWritten ||= kind === 'write';
    promise.then(
      () => end(true),
      (error) => end(false, error),
    );
  }

  /** Checks a request as it leaves. */
  send(exchange: Exchange): void {
    this.#actions.check(exchange, () => this.world.pendingOf(this));
    for (const operation of operationsOf(exchange)) {
      const { attributes = {}, id, relationships } = operation.data ?? {};
      if (isCreate(operation) && id === undefined) {
        ensure(
          !this.created.has(originOf(attributes)),
          'no create is sent twice',
          () => `${attributes.name}`,
        );
        this.created.add(originOf(attributes));
      }
      for (const value of Object.values(attributes)) {
        ensure(this.published.has(value), 'only edits are sent', () => `${value}`);
        const isValid = !this.hasSchema || !`${value}`.endsWith('!');
        ensure(isValid, 'an invalid value is not sent', () => `${value}`);
      }
      const isEmpty = operation.kind === 'update' && !operation.relationship;
      const size = Object.keys({ ...attributes, ...relationships }).length;
      ensure(!isEmpty || size, 'a clean record sends nothing', () => operation.subject);
    }
  }

  /** Takes in the end of a request, just before the store does. */
  receive(exchange: Exchange, sentAt: number, now: number): void {
    const status = exchange.state === 'answered' ? (exchange.status as number) : 0;
    const operations = operationsOf(exchange);
    const [first] = operations;
    const isDeletion = exchange.method === 'DELETE' && !first?.relationship;
    const isSuccess = (status >= 200 && status < 300) || (status === 404 && isDeletion);
    // The store cannot follow a job of several operations.
    if (!isSuccess || (status === 202 && exchange.path === '/operations')) {
      if (first) this.#fail(operations, isRefused(exchange), now);
    } else if (isPoll(exchange)) this.jobs.hear(exchange);
    else if (first && exchange.job)
      this.#hear(this.jobs.accept(exchange.job.url, first, now), [], now);
    else this.#succeed(exchange, operations, sentAt, now);
  }

  #fail(operations: Operation[], isCertain: boolean, now: number): void {
    for (const operation of operations) {
      if (!isCreate(operation)) {
        if (!isCertain) this.doubts.raise(factsAsked(operation, this.ends), now);
      } else if (isCertain) this.created.delete(originOf(operation.data.attributes));
    }
    this.intents.hearFailure(this.doubts);
  }

  #succeed(exchange: Exchange, operations: Operation[], sentAt: number, now: number): void {
    const learn = (subject: string, values: object | undefined, stamp: number) => {
      if (sentAt < (this.deleted.get(subject) ?? 0)) return;
      for (const [field, value] of Object.entries(values ?? {})) {
        const place = `${subject}.${field}`;
        this.jobs.learn(value, sentAt);
        if (stamp >= (this.told.get(place)?.stamp ?? 0)) this.told.set(place, { value, stamp });
      }
    };
    for (const resource of resourcesOf(exchange)) {
      learn(nameOf(resource), resource.attributes, sentAt);
      for (const [field, value] of actionOf(exchange)
        ? Object.entries(resource.attributes ?? {})
        : [])
        this.#acted.push({ place: `${nameOf(resource)}.${field}`, value, sentAt, now });
    }
    for (const { kind, subject, relationship, data } of operations) {
      if (kind === 'remove' && !relationship) this.deleted.set(subject, now);
      else learn(subject, data?.attributes, now);
    }
    const asked = operations.flatMap((operation) => factsAsked(operation, this.ends));
    for (const fact of asked) this.written.push({ fact, stamp: now });
    const answered = factsAnswered(exchange, this.ends);
    this.doubts.settle(answered, sentAt);
    this.#hear(asked, answered, now);
  }

  /** Takes in what the API has taken, and what it has said. */
  #hear(asked: Fact[], answered: Fact[], now: number): void {
    const facts = [...asked, ...answered];
    this.doubts.settle(asked, now);
    // Deferred, so that a new record has the id by which the facts name it.
    this.world.defer(() => {
      for (const { intents } of [this, ...this.forms]) intents.hear(facts);
      // Without a schema, edits at two ends of one link can disagree, and the server picks one.
      if (!this.hasSchema)
        this.intents.drop(
          (intent) =>
            !!intent.end &&
            !isShown(intent) &&
            asked.some((fact) => compareFacts(fact, intent, this.ends) === 'same'),
        );
    });
  }

  /** Nobody can tell whether an action or a read that overlapped it is newer. A save always is. */
  mayShowFromAction(place: string, shown: unknown): boolean {
    const toldAt = this.told.get(place)?.stamp ?? 0;
    const isSavedSince = (sentAt: number) =>
      this.written.some(({ fact, stamp }) => stamp > sentAt && placeOf(fact) === place);
    return this.#acted.some(
      (each) =>
        each.place === place &&
        each.value === shown &&
        toldAt < each.now &&
        !isSavedSince(each.sentAt),
    );
  }

  /** They save a record by name. If its create is in doubt, that is asking for it again. */
  allowRepeat(record: UntypedRecord): void {
    const isInFlight = this.world
      .pendingOf(this)
      .some((exchange) =>
        operationsOf(exchange).some(
          (each) => isCreate(each) && originOf(each.data.attributes) === originOf(record),
        ),
      );
    if (!record.$.isNew || isInFlight || this.jobs.isOpenFor(record)) return;
    this.created.delete(originOf(record));
  }
}
