import { setMaxListeners } from 'node:events';
import { Collection, JsonApiError, type UntypedRecord } from 'jsonapi-live';
import { createMemoryStorage, type Persistence, persist } from 'jsonapi-live/offline';
import { createMemoryServer, type Exchange, type MemoryServer } from 'jsonapi-live/testing';
import { createPage } from '../../support/page';
import { type End, RELATIONSHIPS, type RelationshipKind, TYPES, toResources } from '../schema';
import { ensure } from '../violation';
import { Ledger } from './ledger';

/** What stays the same for a whole scenario. */
export interface Setup {
  relationship: RelationshipKind;
  tabs: number;
  /** What makes a create safe to repeat. */
  safeguard: 'none' | 'client id' | 'key';
  noContent: boolean;
  isLinkageSparse: boolean;
}

/** One life of a tab, from when it opens until it is killed. */
export interface Tab {
  /** The same for the tab that opens in its place. */
  name: string;
  store: Collection;
  offline: Persistence;
  page: ReturnType<typeof createPage>;
  /** The calls whose promises have not settled. */
  running: number;
  /** It is killed as it writes to the disk for the nth time, before or after the commit. */
  doom?: { writes: number; isCommitted: boolean };
}

/** A browser with tabs on one storage, and the server behind it. Nothing happens but by a command. */
export class Browser {
  readonly ends: End[];
  readonly server: MemoryServer;
  readonly ledger: Ledger;
  readonly tabs: Tab[] = [];
  readonly log: string[] = [];
  readonly navigator = { onLine: true };
  readonly events = new EventTarget();
  readonly #resources;
  readonly #faults: (() => void)[] = [];
  readonly #timers = new Set<() => void>();
  #seen = 0;
  #clock = 0;

  constructor(
    readonly setup: Setup,
    readonly storage = createMemoryStorage(),
  ) {
    this.ends = RELATIONSHIPS[setup.relationship];
    this.#resources = toResources(this.ends);
    const rows = (type: string) => ['1', '2'].map((id) => ({ id, name: type + id, note: '' }));
    this.server = createMemoryServer({
      resources: this.#resources,
      data: Object.fromEntries(TYPES.map((type) => [type, rows(type)])),
      noContent: setup.noContent,
      linkage: setup.isLinkageSparse ? 'included' : 'always',
    });
    this.server.pause();
    setMaxListeners(0, this.events);
    this.ledger = new Ledger(this.ends, this.server, setup.tabs === 1);
  }

  /** The globals of its pages. No time passes: only a timer with no delay ever fires. */
  get globals() {
    return {
      navigator: this.navigator,
      addEventListener: this.events.addEventListener.bind(this.events),
      removeEventListener: this.events.removeEventListener.bind(this.events),
      setTimeout: (run: () => void, delay: number) => {
        if (!delay) this.#timers.add(run);
        return run;
      },
      clearTimeout: (run: () => void) => this.#timers.delete(run),
    };
  }

  token(prefix: string): string {
    return `${prefix}${++this.#clock}`;
  }

  note(line: string): void {
    this.log.push(line);
  }

  async open(name: string): Promise<Tab> {
    const { safeguard } = this.setup;
    const page = createPage(this.storage, this.storage, () => {
      const { doom } = tab;
      if (!doom || doom.writes--) return;
      this.note(`  ${name} dies ${doom.isCommitted ? 'after' : 'before'} a commit`);
      page.kill();
      if (!doom.isCommitted) throw new Error('Killed');
    });
    const store = new Collection({
      baseUrl: this.server.baseUrl,
      headers: { 'x-tab': name },
      resources: this.#resources,
      fetch: (request) =>
        page.alive(() =>
          this.navigator.onLine ? this.server.fetch(request) : Promise.reject(new TypeError()),
        ),
      generateId: safeguard === 'client id' ? () => this.token('id') : undefined,
      retry: false,
      timeout: false,
      onWarning: (message, cause) => {
        const isExpected = (cause as JsonApiError)?.code === 'unconfirmed';
        this.#faults.push(() =>
          ensure(isExpected, 'nothing warns', () => `${message} ${(cause as Error)?.stack}`),
        );
      },
    }) as Collection;
    const tab = { name, store, page, running: 0 } as Tab;
    const outbox = { idempotencyKey: safeguard === 'key' };
    tab.offline = await persist(store, { name: 'simulation', storage: page.storage, outbox });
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
        this.#faults.push(() =>
          ensure(error instanceof JsonApiError, 'any failure is a typed error', () => error.stack),
        );
      })
      .then(() => tab.running--);
  }

  pendingOf({ name }: Tab): Exchange[] {
    return this.server.pending.filter(({ headers }) => headers.get('x-tab') === name);
  }

  /** Lets the tabs do all that they can without the network. A dead one is opened again. */
  async rest(): Promise<void> {
    do {
      for (const run of this.#timers) if (this.#timers.delete(run)) run();
      await new Promise(setImmediate);
      for (const exchange of this.server.requests.slice(this.#seen)) {
        const body = JSON.stringify(exchange.body ?? '').replaceAll('"', '');
        this.note(
          `  #${this.#seen++} ${exchange.headers.get('x-tab')} ${exchange.method} ${exchange.path} ${body}`,
        );
      }
      for (const [at, tab] of this.tabs.entries()) {
        if (!tab.page.isDead) continue;
        for (const exchange of this.pendingOf(tab)) exchange.drop();
        this.tabs[at] = await this.open(tab.name);
      }
    } while (this.#timers.size);
    for (const check of this.#faults.splice(0)) check();
    this.ledger.checkCreates();
  }

  /** Answers every request in order, and those that follow from them. */
  async calm(): Promise<void> {
    await this.rest();
    for (let [next] = this.server.pending; next; [next] = this.server.pending) {
      ensure(this.#seen < 500, 'the outbox comes to rest', () => '');
      next.release();
      this.note(`answer #${this.server.requests.indexOf(next)}: ${next.status}`);
      await this.rest();
    }
  }
}

export function recordsOf({ store }: Tab): UntypedRecord[] {
  return TYPES.flatMap((type) => store.findAll(type));
}

export function fetchAll(browser: Browser, tab: Tab, type: string): void {
  const include = browser.ends.filter((end) => end.type === type).map(({ name }) => name);
  browser.start(tab, tab.store.fetchMany(type, { include }));
}
