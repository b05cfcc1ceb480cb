import { type JsonApiDocument, type ResourceObject, refuse, toList } from '@jsonapi-live/document';
import {
  type Entry,
  entryOf,
  evict,
  type Graph,
  ingest,
  LOADED,
  NEW,
  remove,
} from '@jsonapi-live/graph';
import { createPredicate, type Filter } from '@jsonapi-live/query';
import type { Core } from '../kernel/core';
import { recordOf, recordsOf } from '../kernel/handle';
import type { AnyRecord } from '../kernel/options';
import { hasUnsavedWork } from '../kernel/status';
import { readPath } from '../model/paths';
import type { SyncOptions } from '../types';
import { checkDocument } from './check-document';
import { type Extents, judgeResources } from './extent';
import { scheduleGc } from './gc';

/** The entries that a document names. */
export interface Contents {
  primary: Entry[];
  included: Entry[];
}

interface Arrival extends SyncOptions {
  stamp: number;
  /** The response's URL. */
  source?: string;
  /** The primary data are identifiers, not resources. */
  isLinkage?: boolean;
  /** The verdicts on its linkage, from a caller that has more to change than this document. */
  extents?: Extents;
}

/** Merges a checked document into the server layer, in one write. */
export function absorb(core: Core, document: JsonApiDocument, arrival: Arrival): Contents {
  const { graph } = core;
  const { data, included } = document;
  const { source, extents = judgeResources(core, document, source ? 'read' : 'push', source) } =
    arrival;
  const primaries = toList(data);
  const others = Array.isArray(included) ? included : [];
  scheduleGc(core);
  return graph.write(() => {
    graph.source = source;
    // All entries first, so that they lie in memory in the order in which each refresh visits them.
    const contents = { primary: entriesOf(graph, primaries), included: entriesOf(graph, others) };
    if (!arrival.isLinkage) take(contents.primary, primaries, arrival, extents);
    take(contents.included, others, arrival, extents);
    return contents;
  }, 'server');
}

function entriesOf(graph: Graph, resources: readonly ResourceObject[]): Entry[] {
  return resources.map((resource) => entryOf(graph, resource));
}

function take(
  entries: Entry[],
  resources: readonly ResourceObject[],
  arrival: Arrival,
  extents: Extents,
): void {
  const { stamp, insert = true, update = true } = arrival;
  for (let index = 0; index < entries.length; index++) {
    const entry = entries[index] as Entry;
    const isUpdate = (entry.state === LOADED || entry.state === NEW) && entry.loadedAt !== stamp;
    if (isUpdate ? update : insert)
      ingest(entry, resources[index] as ResourceObject, stamp, extents);
  }
}

export function sync(core: Core, input: unknown, options: SyncOptions = {}) {
  const { graph } = core;
  const document = checkDocument(core, input);
  const { data } = document;
  const { prune, type } = options;
  if (prune && !(Array.isArray(data) && (type || data.length))) {
    refuse('prune needs a list as the primary data, and the "type" option if it can be empty.');
  }
  const inScope = prune && scopeOf(prune);
  const { primary } = graph.write(() => {
    const contents = absorb(core, document, { ...options, stamp: graph.now() });
    if (inScope) {
      const tables = type ? [graph.table(type)] : contents.primary.map((entry) => entry.table);
      const present = new Set([...contents.primary, ...contents.included]);
      for (const table of new Set(tables)) pruneEntries(table.entries(), present, inScope);
    }
    return contents;
  }, 'server');
  const records = recordsOf(primary);
  return Array.isArray(data) ? records : (records[0] ?? null);
}

/** The test for a `prune` option. */
export function scopeOf(prune: true | Filter): (entry: Entry) => boolean {
  const test = createPredicate(prune === true ? undefined : prune, readPath);
  // It may read a computed field that throws. The document is in by then, so the record stays.
  return (entry) => !!entry.table.graph.guard('The filter of prune', () => test(entry));
}

/** Evicts the loaded entries in scope that are no longer present, but none with unsaved work. */
export function pruneEntries(
  entries: Entry[],
  present: ReadonlySet<Entry>,
  inScope: (entry: Entry) => boolean,
): Entry[] {
  const gone = entries.filter(
    (entry) =>
      entry.state === LOADED && !present.has(entry) && !hasUnsavedWork(entry) && inScope(entry),
  );
  for (const entry of gone) evict(entry);
  return gone;
}

/** Takes note that the server no longer has an entry. */
export function absorbRemoval(core: Core, entry: Entry, stamp = core.graph.now()): void {
  const record: AnyRecord | false = (entry.exists || entry.isHidden) && recordOf(entry);
  core.graph.batch(() => {
    core.graph.write(() => remove(entry, stamp, true), 'server');
    if (record) core.emit('removed', { record });
  });
}
