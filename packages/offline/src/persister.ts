import { isObject, type JsonApiError } from '@jsonapi-live/document';
import { Cell, type Origin, type Touched } from '@jsonapi-live/graph';
import {
  type Core,
  catchUp,
  type OutboxDriver,
  type OutboxOptions,
  References,
  register,
  ServerDataTracker,
  WriteQueue,
} from '@jsonapi-live/store';
import type { Context } from './context';
import { Disk } from './disk';
import { isStamp, parse } from './format/checks';
import { neededBy, readContents } from './format/contents';
import { EDITS, HEAD, RECORD } from './format/format';
import { Loader } from './loader';
import { Connectivity } from './outbox/connectivity';
import { type DecisionRequest, Decisions, type Owners } from './outbox/decisions';
import { Drain } from './outbox/drain';
import { TabDriver } from './outbox/driver';
import { Intake } from './outbox/intake';
import { ASKED, RECONNECTED } from './outbox/pass';
import { listPending, type PendingWrite } from './outbox/pending';
import { supervise } from './outbox/supervisor';
import { Presence, type Sign } from './presence';
import type { Privacy } from './privacy';
import { recover } from './recovery';
import { createRowStorage } from './row-storage';
import { joinTabs } from './storage/browser-tabs';
import { Database } from './storage/database';
import type { Tabs } from './storage/storage';
import type { Place } from './storage/wipe';
import { Unsaved } from './unsaved';

export interface Settings extends Place {
  privacy: Privacy;
  outbox: OutboxOptions | undefined;
  maxAge: number;
}

/** What one tab tells the others. Each part is optional, and all but a reset need the same epoch. */
interface Message extends Sign {
  /** The sender's clock. */
  stamp?: number;
  version?: number;
  epoch?: string;
  rows?: [key: string, text: string | null][];
  request?: DecisionRequest;
  isReset?: boolean;
}

/** One tab's persistence: it joins the parts to each other, to the store and to the other tabs. */
export class Persister {
  readonly pending: Cell<PendingWrite[]>;
  readonly error: Cell<JsonApiError | undefined>;
  readonly driver: OutboxDriver;
  readonly #intake: Intake;
  readonly #owners: Owners;
  readonly #context: Context;
  readonly #settings: Settings;
  readonly #database: Database;
  readonly #queue: WriteQueue;
  readonly #unsaved: Unsaved;
  readonly #loader: Loader;
  readonly #connectivity: Connectivity;
  readonly #drain: Drain;
  readonly #decisions: Decisions;
  readonly #resetStore: () => void;
  #disposers: (() => void)[] = [];
  #fault: JsonApiError | undefined;
  #isFollowing = false;
  #closing: Promise<void> | undefined;

  constructor(core: Core, resetStore: () => void, tab: string, tabs: Tabs, settings: Settings) {
    const { privacy } = settings;
    this.#database = new Database(settings, () => this.#followReset());
    const disk = new Disk(this.#database, {
      written: (rows) => {
        const shared = [...rows].filter(([key]) => !key.startsWith(EDITS));
        if (shared.length) this.#post({ rows: shared.map(([key, text]) => [key, text ?? null]) });
      },
      wiped: (others) => this.#announceReset(others),
      findNeeded: (rows) => {
        const work = [...rows].filter(([key]) => !key.startsWith(RECORD));
        return neededBy(readContents(core, work));
      },
      outcome: (error) => this.#report(error),
    });
    const storage = createRowStorage(core, disk);
    const serverData = new ServerDataTracker(core, storage, privacy);
    const references = new References(core.graph, storage);
    const presence = new Presence(tabs, (sign) => this.#post(sign));
    const context = { core, tab, tabs, presence, disk, storage, privacy, serverData, references };
    const queue = new WriteQueue(context);
    this.#context = context;
    this.#settings = settings;
    this.#resetStore = resetStore;
    this.#queue = queue;
    this.#unsaved = new Unsaved(context, queue);
    this.#loader = new Loader(context, queue);
    this.#connectivity = new Connectivity(core);
    this.#drain = new Drain(context, queue, this.#loader, this.#connectivity);
    this.#intake = new Intake(context, queue, this.#loader, this.#connectivity);
    this.#owners = {
      ask: (request) => this.#post({ request }),
      recover: (owner) => recover(context, this.#loader, this.#unsaved, owner),
    };
    this.#decisions = new Decisions(context, queue, this.#drain, this.#owners);
    this.driver = new TabDriver(
      context,
      queue,
      settings.outbox,
      this.#loader,
      this.#drain,
      this.#intake,
      this.#owners,
    );
    this.pending = new Cell(core.graph, listPending(context, queue, this.#decisions));
    this.error = new Cell(core.graph, () => this.#fault);
  }

  /** `wasReset` says that the store was reset since `persist` was called. */
  async open(wasReset: boolean): Promise<void> {
    const context = this.#context;
    const { disk } = context;
    const opening = disk.open();
    if (wasReset) disk.reset(true);
    this.#listen();
    try {
      await opening;
      await this.#loader.loadAll(this.#settings.maxAge);
      await recover(context, this.#loader, this.#unsaved);
    } catch {
      // The disk has reported it.
    }
    // Their answers set this tab's clock, if theirs are ahead of the wall clock.
    this.#post({ isAsking: true });
    // Not at once: the app gets to show its data, and to set up its login, before any request.
    this.#drain.timer.set(0);
    this.#disposers.push(
      register(this.#queue.listeners, supervise(context, this.#queue, this.#drain, this.#owners)),
    );
  }

  hear(text: string): void {
    const message = parse(text, (value): value is Message => isObject(value));
    const { core, serverData, presence, disk, tab } = this.#context;
    if (!message || this.#closing) return;
    const { stamp } = message;
    if (isStamp(stamp) && stamp > core.graph.now())
      serverData.quietly(() => catchUp(core, [{ stamp }]));
    presence.hear(message);
    const { version, epoch, rows, request } = message;
    const ignore = () => {};
    if (message.isReset && !disk.isOpen) {
      this.#database.epoch = epoch;
      this.#followReset();
    } else if (version !== this.#database.version || epoch !== this.#database.epoch) {
      if (disk.isOpen) this.#compareWithDisk(message);
    } else if (rows)
      this.#loader.load(rows.map(([key, row]) => [key, row ?? undefined])).catch(ignore);
    else if (request && this.#queue.get(request.key)?.stored.tab === tab) {
      this.#decisions[request.action](request.key).catch(ignore);
    }
  }

  async flush(): Promise<void> {
    const save = () => this.#context.disk.save().catch(() => {});
    await Promise.all([save(), this.#drain.run(ASKED)]);
    await save();
  }

  async clear(): Promise<void> {
    this.#resetStore();
    if (this.#closing) await this.#closing.then(() => this.#reset());
    await this.#context.disk.save();
  }

  close(): Promise<void> {
    const { disk, tabs } = this.#context;
    this.#intake.isClosed = true;
    this.#queue.notify();
    this.#closing ??= this.#drain.stop().then(async () => {
      await disk.save().catch(() => {});
      for (const dispose of this.#disposers) dispose();
      await disk.close();
      this.#context.presence.follow(new Set(), () => {});
      tabs.leave();
    });
    return this.#closing;
  }

  #listen(): void {
    const { core, disk, serverData, references } = this.#context;
    const { graph } = core;
    const queue = this.#queue;
    const reconnect = () => this.#drain.run(RECONNECTED);
    globalThis.addEventListener?.('online', reconnect);
    this.#disposers = [
      () => globalThis.removeEventListener?.('online', reconnect),
      register(graph.watchers, (touched: Touched, origin: Origin) => {
        serverData.notice(touched, origin);
        references.notice(touched);
        queue.notice(touched);
        this.#unsaved.notice(touched);
      }),
      register(core.roots, () => {
        // What is yet to be written is copied now, so that it need not stay in the store.
        serverData.collect();
        return queue.loaded.map(({ write }) => write.entry.current);
      }),
      register(disk.collectors, () => serverData.collect()),
      register(disk.collectors, () => this.#unsaved.collect()),
      register(queue.listeners, () => graph.write(() => this.pending.invalidate())),
      core.on('reset', () => this.#reset()),
      core.on('response', ({ status }) => {
        if (status) this.#connectivity.isInDoubt = false;
      }),
    ];
    this.#disposers.push(serverData.start());
    this.#unsaved.notice(new Set(graph.entries()));
    disk.schedule();
  }

  #reset(): void {
    const { disk, serverData, references } = this.#context;
    disk.reset(!this.#isFollowing);
    this.#queue.reset();
    this.#context.core.graph.write(() => this.pending.invalidate());
    for (const part of [serverData, references, this.#unsaved]) part.reset();
  }

  /** Another tab's user has left, and so has this one's. The next user's data may be there already. */
  #followReset(): void {
    this.#isFollowing = true;
    try {
      this.#resetStore();
    } finally {
      this.#isFollowing = false;
    }
    if (this.#database.isOpen) this.#loader.loadAll(this.#settings.maxAge).catch(() => {});
  }

  /**
   * Only the disk can say which of two tabs is behind, and reading it resets this one if need be. It
   * does not wait for the outbox, which may be sending a write of the user who has left.
   */
  async #compareWithDisk({ isReset }: Message): Promise<void> {
    const { disk } = this.#context;
    await disk.use((database) => database.list(HEAD)).catch(() => {});
    // A reset on a full disk may have left no head at all.
    if (isReset && !disk.isOpen) this.#followReset();
    this.#drain.run();
  }

  /** Tells every tab of the app, whichever language it shows. */
  async #announceReset(others: string[]): Promise<void> {
    this.#post({ isReset: true });
    for (const name of others) {
      const tabs = await joinTabs(this.#settings.storage, name, this.#context.tab, () => {});
      this.#post({ isReset: true }, tabs);
      tabs.leave();
    }
  }

  #post(message: Message, tabs = this.#context.tabs): void {
    const { version, epoch } = this.#database;
    const { core, tab: from } = this.#context;
    tabs.post(JSON.stringify({ ...message, version, epoch, from, stamp: core.graph.now() }));
  }

  /** Warns when the storage starts to fail, and not of each failure after that. */
  #report(error: JsonApiError | undefined): void {
    const { core } = this.#context;
    if (!error === !this.#fault) return;
    this.#fault = error;
    core.graph.write(() => this.error.invalidate());
    if (error) core.warn(error.message, error);
  }
}
