import { isObject, type JsonApiError, refuse } from '@jsonapi-live/document';
import type { Schema, TypeName, Unchecked } from '@jsonapi-live/schema';
import {
  attachOutbox,
  type Collection,
  type Core,
  coreOf,
  markUnwrapped,
  type OutboxOptions,
} from '@jsonapi-live/store';
import { reaction } from 'mobx';
import type { PendingWrite } from './outbox/pending';
import { Persister, type Settings } from './persister';
import { newTabName } from './presence';
import { type FieldsByType, Privacy } from './privacy';
import { joinTabs } from './storage/browser-tabs';
import { createIndexedDbStorage } from './storage/indexed-db';
import { databaseFor } from './storage/languages';
import type { OfflineStorage } from './storage/storage';

/** The options of `persist`. */
export interface PersistOptions<S extends Schema = Unchecked> {
  /** Names the stored data. Tabs that use the same name share it. */
  name: string;
  /** Queues the writes that cannot reach the server. Off by default. */
  outbox?: boolean | OutboxOptions;
  /** Where to keep the data. IndexedDB by default. */
  storage?: OfflineStorage;
  /** Stored server data older than this many milliseconds is dropped at the next start. */
  maxAge?: number;
  /** What is never stored, by type: some fields, or `true` for the whole type. */
  omit?: { readonly [Type in TypeName<S>]?: true | readonly string[] };
  /** Attributes to store although they are named like credentials, by type. */
  keep?: { readonly [Type in TypeName<S>]?: true | readonly string[] };
}

/** A store's link to its stored data. */
export interface Persistence<S extends Schema = Unchecked> {
  /** The outbox, in order, with the writes of every tab. Reactive. */
  readonly pending: readonly PendingWrite<S>[];
  /** Why the storage cannot be used at the moment, if it cannot. Reactive. */
  readonly error: JsonApiError | undefined;
  /** Calls the listener when `pending` or `error` changes. Returns a disposer. */
  readonly subscribe: (listener: () => void) => () => void;
  /** Stores every change so far, and sends what can be sent. Failures show in `pending` and `error`. */
  readonly flush: () => Promise<void>;
  /** Stores every change so far, and stops. What is stored stays. */
  readonly close: () => Promise<void>;
  /** Resets the store, in every tab, and resolves once nothing is stored. */
  readonly clear: () => Promise<void>;
}

/**
 * Keeps a store's records, results and unsaved edits on disk, and in step with other tabs. Resolves
 * once the store shows what was stored. If the storage fails, the store goes on in memory.
 */
export async function persist<S extends Schema>(
  store: Collection<S>,
  options: NoInfer<PersistOptions<S>>,
): Promise<Persistence<S>> {
  if (typeof store?.reset !== 'function' || !isObject(options)) {
    refuse('persist() takes a Collection and { name }.');
  }
  const { outbox, storage = createIndexedDbStorage(), maxAge = Infinity } = options;
  if (!options.name || typeof options.name !== 'string')
    refuse('persist() needs a name for the stored data.');
  if (!(maxAge >= 0)) refuse('maxAge has to be a number of milliseconds.');
  if (isObject(outbox) && !Array.isArray(outbox.headers ?? [])) {
    refuse('outbox.headers has to be a list of header names.');
  }
  const privacy = new Privacy(options.omit as FieldsByType, options.keep as FieldsByType);
  const core = coreOf(store);
  const settings = {
    name: options.name,
    locale: core.options.locale || undefined,
    storage,
    privacy,
    maxAge,
    outbox: outbox === true ? {} : outbox || undefined,
  };
  const opened = await open(core, () => store.reset(), settings);

  const persistence = {
    get pending() {
      return opened.pending.get();
    },
    get error() {
      return opened.error.get();
    },
    subscribe: (listener: () => void) =>
      reaction(
        () => [opened.pending.get(), opened.error.get()],
        () => listener(),
      ),
    flush: () => opened.flush(),
    close: () => opened.close(),
    clear: () => opened.clear(),
  };
  return markUnwrapped(persistence) as never;
}

/** Starts persisting, and resolves once the store shows what was stored. */
function open(core: Core, reset: () => void, settings: Settings): Promise<Persister> {
  const { name, locale, storage } = settings;
  return attachOutbox(core, async (connect) => {
    const first = core.session;
    const tab = newTabName();
    let persister: Persister | undefined;
    const hear = (message: string) => persister?.hear(message);
    const tabs = await joinTabs(storage, databaseFor(name, locale), tab, hear);
    persister = new Persister(core, reset, tab, tabs, settings);
    connect(persister.driver);
    await persister.open(first !== core.session);
    return persister;
  });
}
