import { setMaxListeners } from 'node:events';
import type { Collection, JsonApiError, Schema, UntypedRecord } from 'jsonapi-live';
import { createMemoryStorage, type Persistence } from 'jsonapi-live/offline';
import type { Exchange, MemoryServer } from 'jsonapi-live/testing';
import { createPage } from '../../support/page';
import { ATTRIBUTES, type End, RELATIONSHIPS, TYPES } from '../schema';
import { withSignInPage } from '../sign-in';
import { ensure } from '../violation';
import { Backend, originOf } from './backend';
import { Clocks } from './clocks';
import { Ledger } from './ledger';
import { CURRENT, type Release } from './release';
import { Actions, asServed } from './rules/actions';
import { AtomicSaves } from './rules/atomic-saves';
import { Locks } from './rules/locks';
import { Saves } from './rules/saves';
import { Upgrade } from './rules/upgrade';
import type { Hazard, Setup } from './setup';
import { Timers } from './timers';
import { resourcesOf, withOwnerAsList } from './versions';

/** What a test can put in place of the real thing. */
export interface Parts {
  storage?: () => Browser['storage'];
  /** Gives the library for each tab, by its name. */
  release?: (tab: string) => Release;
}

/** One life of a tab, from when it opens until it is killed. */
export interface Tab {
  /** The same for the tab that opens in its place. */
  name: string;
  release: Release;
  store: Collection;
  offline: Persistence;
  page: ReturnType<typeof createPage>;
  /** Every record that it has shown or listed. One whose removal waits for a job is out of sight. */
  known: Set<UntypedRecord>;
  /** The calls whose promises have not settled. */
  running: number;
  /** It is killed as it writes to the disk for the nth time, before or after the commit. */
  doom?: { writes: number; isCommitted: boolean };
}

/** A browser with tabs on one storage, and the server behind it. Nothing happens but by a command. */
export class Browser {
  readonly ends: End[];
  readonly storage: ReturnType<typeof createMemoryStorage>;
  readonly backend: Backend;
  readonly server: MemoryServer;
  readonly ledger: Ledger;
  readonly saves = new Saves(this);
  readonly atomicSaves = new AtomicSaves(this);
  readonly actions = new Actions(this);
  readonly upgrade = new Upgrade(this);
  readonly locks: Locks;
  readonly tabs: Tab[] = [];
  readonly navigator = { onLine: true };
  readonly events = new EventTarget();
  readonly clocks: Clocks;
  readonly timers = new Timers();
  readonly #log: (string | Exchange)[] = [];
  readonly #deferred: (() => void)[] = [];
  #seen = 0;
  #clock = 0;

  constructor(
    readonly setup: Setup,
    private readonly parts: Parts = {},
  ) {
    this.storage = parts.storage?.() ?? createMemoryStorage();
    this.clocks = new Clocks(setup.clocks);
    this.ends = RELATIONSHIPS[setup.relationship];
    this.backend = new Backend({
      resources: this.#resourcesFor(CURRENT) as never,
      noContent: setup.noContent,
      linkage: setup.isLinkageSparse ? 'included' : 'always',
    });
    this.server = this.backend.server;
    this.ledger = new Ledger(this.ends, this.backend, setup.tabs === 1);
    this.locks = new Locks(this);
    setMaxListeners(0, this.events);
  }

  /** The globals of its pages. */
  get globals() {
    return {
      navigator: this.navigator,
      addEventListener: this.events.addEventListener.bind(this.events),
      removeEventListener: this.events.removeEventListener.bind(this.events),
      setTimeout: (run, delay) => this.timers.set(this.clocks.bind(run), delay),
      clearTimeout: this.timers.clear,
    };
  }

  /** The scenario in words, for a failure's report. */
  get story(): string {
    const describe = (exchange: Exchange) => {
      const { headers, method, path, body } = exchange;
      const extras = [headers.get('x-action'), headers.get('if-match'), JSON.stringify(body)];
      const words = [headers.get('x-tab'), method, path, ...extras].filter(Boolean).join(' ');
      return `  #${this.server.requests.indexOf(exchange)} ${words.replaceAll('"', '')}`;
    };
    const lines = this.#log.map((line) => (typeof line === 'string' ? line : describe(line)));
    return [JSON.stringify(this.setup), ...lines].join('\n');
  }

  /** Grows with everything that happens. */
  get moment(): number {
    return this.#log.length;
  }

  has(hazard: Hazard): boolean {
    return this.setup.hazards.includes(hazard);
  }

  token(prefix: string): string {
    return `${prefix}${++this.#clock}`;
  }

  note(line: string): void {
    this.#log.push(line);
  }

  /** Runs a check once the tabs have come to rest. */
  defer(check: () => void): void {
    this.#deferred.push(check);
  }

  open(name: string): Promise<Tab> {
    return this.clocks.in(name, () => this.#open(name));
  }

  async #open(name: string): Promise<Tab> {
    const { safeguard } = this.setup;
    const release = this.parts.release?.(name) ?? CURRENT;
    const join = (place, own, listener) =>
      this.storage.join(place, own, (message) => hear(listener, message));
    const hear = this.clocks.bind((listener, message) => listener(message));
    const page = createPage(this.storage, { ...this.storage, join }, () => {
      const { doom } = tab;
      if (!doom || doom.writes--) return;
      this.note(`  ${name} dies ${doom.isCommitted ? 'after' : 'before'} a commit`);
      page.kill();
      if (!doom.isCommitted) throw new Error('Killed');
    });
    const store = new release.Collection({
      baseUrl: this.server.baseUrl,
      resources: this.#resourcesFor(release),
      fetch: (request) => page.alive(() => this.#fetch(name, request)),
      generateId: safeguard === 'client id' ? () => this.token('id') : undefined,
      locking: this.has('locking'),
      retry: false,
      timeout: false,
      onWarning: (message, cause) => {
        const isExpected =
          (cause as JsonApiError)?.code === 'unconfirmed' || this.upgrade.explains(message);
        this.defer(() =>
          ensure(isExpected, 'nothing warns', () => `${message} ${(cause as Error)?.stack}`),
        );
      },
    }) as Collection;
    const tab = { name, release, store, page, known: new Set(), running: 0 } as Tab;
    const outbox = { idempotencyKey: safeguard === 'key' };
    const options = { name: 'simulation', storage: page.storage, outbox };
    tab.offline = await release.persist(store, options);
    return tab;
  }

  setOnline(isOnline: boolean): void {
    this.note(`the browser goes ${isOnline ? 'online' : 'offline'}`);
    this.navigator.onLine = isOnline;
    if (isOnline) this.events.dispatchEvent(new Event('online'));
  }

  /** Starts a call. It may fail, but only ever with one of the store's own errors. */
  start(tab: Tab, promise: Promise<unknown>): void {
    tab.running++;
    promise
      .catch((error) => {
        this.note(`  ${tab.name} is told: ${error}`);
        const isTyped = error instanceof tab.release.JsonApiError;
        this.defer(() => ensure(isTyped, 'any failure is a typed error', () => error.stack));
      })
      .then(() => tab.running--);
  }

  /** Call it before anything that may begin a write. */
  beforeWriting(): void {
    this.actions.begun++;
    // The edits of a closed tab, and those of a failed job, may have come to a tab that did not make them.
    for (const tab of this.setup.tabs > 1 ? this.tabs : []) {
      for (const record of recordsOf(tab).filter(({ $ }) => $.isDirty)) {
        for (const field of ATTRIBUTES.filter((name) => name in record.$.changes)) {
          this.ledger.noteUnsaved(tab.name, originOf(record), field, record[field]);
        }
      }
    }
  }

  pendingOf({ name }: Tab): Exchange[] {
    return this.server.pending.filter(({ headers }) => headers.get('x-tab') === name);
  }

  /** Lets the tabs do all that they can without the network. A dead one is opened again. */
  async rest(): Promise<void> {
    do {
      this.timers.runDue();
      await new Promise(setImmediate);
      for (const exchange of this.server.requests.slice(this.#seen)) {
        this.#seen++;
        this.#log.push(exchange);
        this.atomicSaves.checkRequest(exchange);
        this.actions.checkRequest(exchange);
      }
      for (const [at, tab] of this.tabs.entries()) {
        if (!tab.page.isDead) continue;
        for (const exchange of this.pendingOf(tab)) exchange.drop();
        this.tabs[at] = await this.open(tab.name);
      }
    } while (this.timers.isDue || this.#seen < this.server.requests.length);
    for (const check of this.#deferred.splice(0)) check();
    this.atomicSaves.review();
    for (const tab of this.has('jobs') ? this.tabs : []) {
      const listed = tab.offline.pending.map(({ record }) => record);
      for (const record of [...recordsOf(tab), ...listed]) tab.known.add(record);
    }
  }

  /** Answers every request in order, and those that follow from them. */
  async calm(): Promise<void> {
    await this.rest();
    for (let [next] = this.server.pending; next; [next] = this.server.pending) {
      ensure(this.#seen < 500, 'the outbox comes to rest', () => '');
      this.note(`answer #${this.server.requests.indexOf(next)}`);
      this.backend.handle(next).release();
      this.#log[this.moment - 1] += `: ${next.status}`;
      await this.rest();
    }
  }

  #resourcesFor(release: Release): Schema {
    const change = this.has('upgrade') ? this.setup.change : undefined;
    return resourcesOf(release, this.ends, change, this.upgrade.isDone);
  }

  #fetch(tab: string, request: Request): Promise<Response> {
    if (!this.navigator.onLine) return Promise.reject(new TypeError());
    const served = asServed(request);
    // Set here, since a store follows no redirect of a request with a header that it does not know.
    served.headers.set('x-tab', tab);
    const fetch = this.has('sign-in') ? withSignInPage(this.server.fetch) : this.server.fetch;
    const isList = this.upgrade.isDone && this.setup.change === 'to-many';
    return isList ? fetch(served).then(withOwnerAsList) : fetch(served);
  }
}

export function recordsOf({ store }: Tab): UntypedRecord[] {
  return TYPES.flatMap((type) => store.findAll(type));
}

export function fetchAll(browser: Browser, tab: Tab, type: string): void {
  const include = browser.ends.filter((end) => end.type === type).map(({ name }) => name);
  browser.start(tab, tab.store.fetchMany(type, { include }));
}
