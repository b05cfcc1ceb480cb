import {
  getOwn,
  type Identifier,
  type RelationshipObject,
  type ResourceObject,
} from '@jsonapi-live/document';
import {
  type Edge,
  type Entry,
  entryOf,
  ingest,
  LOADED,
  membersAt,
  REMOVED,
  SERVER,
  type Slot,
  targetsOf,
  writeRelationship,
} from '@jsonapi-live/graph';
import type { Core } from './core';
import { identifierOf } from './records/handle';
import { shaped } from './records/read-field';
import { absorbRemoval } from './sync';

// A row is the server layer of one entry as JSON, with its stamps, so that another store can merge
// it field by field. Dehydrated state and stored data hold rows: the format must stay readable.

interface RowRelationship extends RelationshipObject {
  stamp: number;
  source?: string;
  isPartial?: boolean;
  /** Members known to have left a partial list. */
  without?: Identifier[];
}

export interface Row extends ResourceObject {
  id: string;
  stamp: number;
  /** The attributes that are older than `stamp`. */
  stamps?: Record<string, number>;
  /** The URL that relative links resolve against. */
  source?: string;
  relationships?: Record<string, RowRelationship>;
  /** The resource was deleted, at `stamp`. */
  isRemoved?: boolean;
}

/** The row of an entry that is loaded or was deleted on the server. It shares the entry's values. */
export function toRow(entry: Entry): Row | undefined {
  const { table, id, state, stamp, stamps, attributes, links, meta } = entry;
  const { type } = table;
  if (id === undefined) return;
  if (state === REMOVED) return { type, id, stamp: entry.removedAt, isRemoved: true };
  if (state !== LOADED) return;
  const relationships = table.relationships.flatMap((slot) => {
    const edge = entry.edge(slot);
    return edge ? [[slot.key, toRowRelationship(entry, slot, edge)] as const] : [];
  });
  return {
    type,
    id,
    stamp,
    stamps: stamps?.size ? Object.fromEntries(stamps) : undefined,
    attributes: { ...attributes },
    relationships: Object.fromEntries(relationships),
    links,
    source: sourceOf(entry),
    meta,
  };
}

function toRowRelationship(entry: Entry, slot: Slot, edge: Edge): RowRelationship {
  const members = membersAt(entry, slot, SERVER);
  const isPartial = slot.kind === 'many' && !edge.isComplete;
  const held = new Set(isPartial ? targetsOf(edge) : []);
  const without = [...((isPartial && edge.pins?.keys()) || [])].filter((each) => !held.has(each));
  return {
    data: members && shaped(slot, members.map(identifierOf)),
    links: edge.links,
    source: sourceOf(edge),
    meta: edge.meta,
    stamp: Math.max(edge.stamp, edge.changedAt),
    isPartial: isPartial || undefined,
    without: without.length
      ? without.map((each) => ({ type: each.table.type, id: each.id as string }))
      : undefined,
  };
}

/** Only where a link needs it, and without its query, which may hold a secret. */
function sourceOf({ links, source }: Entry | Edge): string | undefined {
  const isRelative = links && /"(?!\/|\w+:)[^"]*"[,}]/.test(JSON.stringify(links));
  return isRelative ? source?.split('?')[0] : undefined;
}

/** Merges checked rows: what the store has is kept wherever it is newer. */
export function restoreRows(core: Core, rows: readonly Row[]): void {
  const { graph } = core;
  const now = graph.now();
  // A clock that runs ahead must not outrank everything that is fetched from now on.
  const local = (stamp: number) => Math.min(+stamp || 0, now);
  graph.write(() => {
    for (const row of rows) {
      const entry = entryOf(graph, row);
      const stamp = local(row.stamp);
      if (row.isRemoved) {
        if (stamp >= entry.stamp && stamp > entry.removedAt) absorbRemoval(core, entry, stamp);
        continue;
      }
      if (stamp < entry.removedAt) continue;
      const isNewest = stamp >= entry.stamp;
      const { stamps, attributes = {}, relationships = {}, ...envelope } = row;
      const stampOf = (key: string) => local(getOwn(stamps, key) ?? stamp);
      const version = entry.table.model.version;
      const versionKey = version && entry.table.slot(version).key;
      graph.source = row.source;
      for (const each of new Set([stamp, ...Object.keys(stamps ?? {}).map(stampOf)])) {
        const part = Object.entries(attributes).filter(
          ([key]) => stampOf(key) === each || key === versionKey,
        );
        ingest(entry, { ...envelope, attributes: Object.fromEntries(part) }, each);
      }
      for (const [key, relationship] of Object.entries(relationships)) {
        const slot = entry.table.slotForKey(key);
        const { isPartial, without, source } = relationship;
        const at = local(relationship.stamp);
        graph.source = source;
        writeRelationship(entry, slot, relationship, at, isPartial ? 'head' : 'whole', isNewest);
        if (without) writeRelationship(entry, slot, { data: without }, at, 'without');
      }
    }
  }, 'server');
}
