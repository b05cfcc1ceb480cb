import { type CollectionOptions, JsonApiError, type UntypedRecord } from 'jsonapi-live';
import { createMemoryStorage } from 'jsonapi-live/offline';
import type { Parts } from './browser';
import { CURRENT, type Release } from './release';

// Stores and storages with one fault each, which the simulation has to find.

type Send = (request: Request) => Promise<Response>;

function withRelease(changes: Partial<Release>): Parts {
  return { release: () => ({ ...CURRENT, ...changes }) };
}

function withOptions(change: (options: CollectionOptions) => CollectionOptions): Parts {
  class Broken extends CURRENT.Collection {
    constructor(options: CollectionOptions) {
      super(change(options));
    }
  }
  return withRelease({ Collection: Broken as never });
}

function withFetch(fetch: (request: Request, send: Send) => Promise<Response>): Parts {
  return withOptions((options) => ({
    ...options,
    fetch: (request) => fetch(request, options.fetch as Send),
  }));
}

type Outcomes = Promise<{ record: unknown; ok: boolean; error?: unknown }[]>;
type SaveAll = (records?: UntypedRecord[], options?: { atomic?: boolean }) => Outcomes;

function withSaveAll(wrap: (saveAll: SaveAll) => SaveAll): Parts {
  class Broken extends CURRENT.Collection {
    constructor(options: CollectionOptions) {
      super(options);
      Object.assign(this, { saveAll: wrap(this.saveAll.bind(this) as SaveAll) });
    }
  }
  return withRelease({ Collection: Broken as never });
}

/** A storage that leaves some rows out of what it lists. */
export function losing(prefix: string): Parts {
  const storage = () => {
    const whole = createMemoryStorage();
    const open = async (name: string) => {
      const connection = await whole.open(name);
      const list = async (start: string) =>
        (await connection.list(start)).filter(([key]) => !key.startsWith(prefix));
      return { ...connection, list };
    };
    return { ...whole, open };
  };
  return { storage };
}

/** A store that takes its stamps from the wall clock, whatever it has seen. */
export const trustsItsClock = withRelease({
  Collection: class extends CURRENT.Collection {
    constructor(options: CollectionOptions) {
      super(options);
      const { clock } = this[Symbol.for('jsonapi-live.internals')].graph;
      let ticks = 0;
      clock.now = () => Date.now() + ++ticks / 1024;
    }
  } as never,
});

export const ignoresLocks = withFetch((request, send) => {
  if (request.headers.has('if-match')) request.headers.set('if-match', '*');
  return send(request);
});

export const trustsSignInPages = withFetch(async (request, send) => {
  const response = await send(request);
  const isRedirect = response.status === 302 || response.status === 303;
  return isRedirect && request.method === 'PATCH' ? new Response(null, { status: 204 }) : response;
});

export const repeatsAfterServerErrors = withFetch(async (request, send) => {
  const response = await send(request);
  if (response.status < 500) return response;
  return new Response(null, { status: 503, headers: { 'retry-after': '1' } });
});

export const dropsFailedJobs = withRelease({
  followJob: (record, options) =>
    CURRENT.followJob(record, options).catch((error) => {
      const { $ } = record as UntypedRecord;
      if (!$.isNew && !$.isRemoved) $.rollback();
      throw error;
    }),
});

export const forgetsJobs = withRelease({ followJob: async (record) => record });

export const splitsAtomicSaves = withSaveAll((saveAll) => (records) => saveAll(records));

export const failsAtomicSavesOffline = withSaveAll((saveAll) => async (records = [], options) => {
  if (!options?.atomic || navigator.onLine) return saveAll(records, options);
  const error = new JsonApiError('network', 'The browser is offline.');
  return records.map((record) => ({ record, ok: false, error }));
});

export const skipsSecondDraftSaves = withRelease({
  createDraft(store) {
    const draft = CURRENT.createDraft(store);
    const save = draft.save.bind(draft);
    let count = 0;
    const once = () => (count++ ? Promise.resolve() : save());
    return { edit: draft.edit.bind(draft), save: once } as never;
  },
});

/** At its start, it discards whatever holds the field that changes. */
export const dropsOutdatedWrites = withRelease({
  async persist(store, options) {
    const offline = await CURRENT.persist(store, options);
    for (const write of offline.pending) if (write.changes.label) write.discard();
    return offline;
  },
});

/** Its actions go straight to the network. */
export const rushesActions = withRelease({
  act: (store, { type, id, $ }, name) =>
    $.isNew ? $.action(name) : store.request(`/${type}/${id}/${name}`, { method: 'POST' }),
});
