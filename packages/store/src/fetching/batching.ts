import { ResponseError } from '@jsonapi-live/document';
import type { Entry } from '@jsonapi-live/graph';
import { type Core, INTERNALS } from '../kernel/core';
import { featureState } from '../kernel/feature-state';
import type { RequestOptions } from '../kernel/options';
import type { Session } from '../kernel/session';
import { reload } from './endpoints';
import { read } from './read';
import { keyOf } from './request';

/** The entries of one type that were asked for in this tick, and what became of each. */
interface Batch {
  /** Each with a way to fetch it alone, if there is a better one than by id. */
  wanted: Map<Entry, (() => Promise<unknown>) | undefined>;
  failures: Promise<Map<Entry, unknown>>;
}

const batchesOf = /* @__PURE__ */ featureState('batches', (_: Session) => new Map<string, Batch>());

/** Fetches an entry together with the others of its type that are asked for in the same tick. */
export async function fetchInBatch(
  core: Core,
  entry: Entry,
  options: RequestOptions,
  alone?: () => Promise<unknown>,
): Promise<void> {
  const { type } = entry.table;
  const { session } = core;
  // As with sharing, a call that has a context for middleware is identical to no other.
  const key = options.context
    ? `${core.graph.now()}`
    : type + keyOf(core, { url: core.router.extend('', type, options), options });
  let batch = batchesOf(session).get(key);
  if (!batch) {
    const wanted: Batch['wanted'] = new Map();
    const failures = Promise.resolve().then(() => {
      batchesOf(session).delete(key);
      session.check();
      return send(core, type, wanted, options);
    });
    batch = { wanted, failures };
    batchesOf(session).set(key, batch);
  }
  // A link of one owner's may name another target by now, so it cannot serve a second owner.
  batch.wanted.set(entry, batch.wanted.has(entry) ? undefined : alone);
  const failures = await batch.failures;
  if (failures.has(entry)) throw failures.get(entry);
}

async function send(core: Core, type: string, wanted: Batch['wanted'], options: RequestOptions) {
  const failures = new Map<Entry, unknown>();
  const { maxUrlLength = 2000 } = core.dialect;
  const { include = core.registry.model(type).include } = options;
  const oneByOne = (entries: Entry[]) =>
    Promise.all(
      entries.map((entry) =>
        (wanted.get(entry)?.() ?? reload(entry, { ...options, maxAge: 0 })).catch((error) =>
          failures.set(entry, error),
        ),
      ),
    );

  const fetchAll = async (entries: Entry[]): Promise<unknown> => {
    const ids = entries.map((entry) => entry.id as string);
    const url = ids.length > 1 && core.router.several(type, ids, { ...options, include });
    if (!url) return oneByOne(entries);
    if (url.length > maxUrlLength) {
      const half = entries.length >> 1;
      return Promise.all([entries.slice(0, half), entries.slice(half)].map(fetchAll));
    }
    try {
      const response = await read(core, { url, options, types: [type] });
      const given = new Set(response[INTERNALS].entries);
      const missing = entries.filter((entry) => !given.has(entry));
      // The rest may be on later pages. A server that gave none of them may have ignored the ids.
      return missing.length < entries.length ? fetchAll(missing) : oneByOne(missing);
    } catch (error) {
      // An API may let each resource be read and yet forbid, or lack, the list of them.
      const isUnsupported =
        error instanceof ResponseError && /^(40[0345]|414|422|501)$/.test(`${error.status}`);
      if (isUnsupported) return oneByOne(entries);
      for (const entry of entries) failures.set(entry, error);
    }
  };
  await fetchAll([...wanted.keys()]);
  return failures;
}
