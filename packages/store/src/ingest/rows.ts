import {
  getOwn,
  hrefOf,
  type Identifier,
  isObject,
  type RelationshipObject,
  type ResourceObject,
  readDocument,
  refuse,
} from '@jsonapi-live/document';
import {
  doubtsOf,
  type Edge,
  type Entry,
  entryOf,
  ingest,
  LOADED,
  membersAt,
  NEW,
  noteDoubt,
  SERVER,
  type Slot,
  writeRelationship,
} from '@jsonapi-live/graph';
import { noteTime, timeOf } from '../kernel/ages';
import type { Core } from '../kernel/core';
import { addressOf, identifierOf } from '../kernel/handle';
import { shaped } from '../model/read-field';
import { absorbRemoval } from './sync';

// A row is the server layer of one entry as JSON, with its stamps, so that another store can merge
// it field by field. Dehydrated state and stored data hold rows: the format must stay readable.

/** A member that joined or left a list on its own, after the list's stamp. */
interface StampedMember extends Identifier {
  stamp: number;
  hasLeft?: boolean;
}

interface RowRelationship extends RelationshipObject {
  /** When the server last gave the whole linkage; 0 if it never did. */
  stamp: number;
  source?: string;
  isPartial?: boolean;
  /** An edge's `memberStamps`, under the name that the stored format has for them. */
  pins?: StampedMember[];
}

export interface Row extends ResourceObject {
  id: string;
  stamp: number;
  /** The date of `stamp`, where that is not the same number. */
  time?: number;
  /** The attributes that are older than `stamp`. */
  stamps?: Record<string, number>;
  /** The attributes that the server took and never returned, each with the stamp of that write. */
  unechoed?: Record<string, number>;
  /** The URL that relative links resolve against. */
  source?: string;
  /** The parents that it was read under, and whether its own URL has them too. */
  under?: readonly Identifier[];
  isNested?: boolean;
  relationships?: Record<string, RowRelationship>;
  /** The resource was deleted, at `stamp`. */
  isRemoved?: boolean;
}

/** The row of an entry that is loaded or was deleted on the server. It shares the entry's values. */
export function toRow(entry: Entry): Row | undefined {
  const { table, id, state, stamp, stamps, attributes, links, meta } = entry;
  const { type } = table;
  if (id === undefined) return;
  const dated = (stamp: number) => {
    const time = timeOf(entry, stamp);
    return { type, id, stamp, time: time === stamp ? undefined : time };
  };
  if (entry.isVoid && entry.removedAt) return { ...dated(entry.removedAt), isRemoved: true };
  if (state !== LOADED) return;
  const relationships = table.relationships.flatMap((slot) => {
    const edge = entry.edge(slot);
    return edge ? [[slot.key, toRowRelationship(entry, slot, edge)] as const] : [];
  });
  const unechoed = doubtsOf(entry).filter((doubt) => doubt.isUnechoed);
  return {
    ...dated(stamp),
    unechoed:
      unechoed[0] && Object.fromEntries(unechoed.map((each) => [each.slot.key, each.stamp])),
    stamps: stamps?.size ? Object.fromEntries(stamps) : undefined,
    attributes: { ...attributes },
    relationships: Object.fromEntries(relationships),
    links,
    source: sourceOf(entry, entry),
    under: entry.under,
    isNested: entry.isNested || undefined,
    meta,
  };
}

function toRowRelationship(entry: Entry, slot: Slot, edge: Edge): RowRelationship {
  const members = membersAt(entry, slot, SERVER);
  const held = new Set(edge.memberStamps && members?.map((member) => member.entry));
  const pins = [...(edge.memberStamps ?? [])].map(([target, stamp]) => ({
    ...addressOf(target),
    stamp,
    hasLeft: !held.has(target) || undefined,
  }));
  return {
    data: members && shaped(slot, members.map(identifierOf)),
    links: edge.links,
    source: sourceOf(entry, edge),
    meta: edge.meta,
    // What an inverse changed since has its stamp in the row at the other end.
    stamp: edge.stamp,
    isPartial: (slot.kind === 'many' && !edge.isComplete) || undefined,
    pins: pins.length ? pins : undefined,
  };
}

/** Only where the API's root would not do, and without its query, which may hold a secret. */
function sourceOf({ table }: Entry, { links, source }: Entry | Edge): string | undefined {
  const isEnough = table.model.baseUrl ? /^\w+:/ : /^(\w+:|\/)/;
  const hrefs = Object.keys(links ?? {}).flatMap((name) => hrefOf(links, name) ?? []);
  return hrefs.every((href) => isEnough.test(href)) ? undefined : source?.split('?')[0];
}

/** Throws unless `restoreRows` can take all of these, so that a damaged row changes nothing. */
export function checkRows(core: Core, rows: readonly unknown[]): asserts rows is readonly Row[] {
  checkIdentifiers(core, rows);
  for (const row of rows as Row[]) {
    const relationships = Object.values(row.relationships ?? {});
    const pins = relationships.flatMap((relationship) => relationship?.pins ?? []);
    const isSound =
      [row, ...relationships, ...pins].every(isStamped) &&
      [row.stamps, row.attributes, row.relationships].every((part = {}) => isObject(part)) &&
      relationships.every(({ pins = [] }) => Array.isArray(pins));
    if (!isSound) refuse(`The stored row of ${row.type} "${row.id}" is damaged.`, 'storage');
    if (pins.length) checkIdentifiers(core, pins);
    if (row.under) checkIdentifiers(core, [...row.under]);
  }
}

/** Whether it has a stamp that some clock could have given, and so one that a clock can pass. */
export function isStamped(part?: { stamp?: unknown }): boolean {
  return typeof part?.stamp === 'number' && Math.abs(part.stamp) < 2 ** 53;
}

/** Throws unless each item is a resource or an identifier. A store may hold any number of them. */
export function checkIdentifiers({ limits }: Core, data: readonly unknown[]): void {
  readDocument({ data }, { ...limits, resources: Infinity });
}

/**
 * Merges checked rows: what the store has is kept wherever it is newer. The clock has to be past
 * their stamps. `skew` is how far the wall clock that dated them is known to be ahead of this one.
 */
export function restoreRows(core: Core, rows: readonly Row[], skew = 0): void {
  const { graph } = core;
  graph.write(() => {
    for (const row of rows) {
      const entry = entryOf(graph, row);
      const { stamp, time = stamp } = row;
      if (stamp > Math.max(entry.stamp, entry.removedAt)) noteTime(entry, stamp, time - skew);
      if (row.isRemoved) {
        const isNews = entry.state !== NEW && stamp >= entry.stamp && stamp > entry.removedAt;
        if (isNews) absorbRemoval(core, entry, stamp);
        continue;
      }
      if (stamp < entry.removedAt) continue;
      const isNewest = stamp >= entry.stamp;
      const { stamps, attributes = {}, relationships = {}, ...envelope } = row;
      const stampOf = (key: string) => Math.min(+(getOwn(stamps, key) ?? stamp) || 0, stamp);
      const version = entry.table.model.version;
      const versionKey = version && entry.table.slot(version).key;
      graph.source = row.source;
      if (row.under && (isNewest || !entry.under)) {
        entry.under = row.under;
        entry.isNested = !!row.isNested;
      }
      for (const each of new Set([stamp, ...Object.keys(stamps ?? {}).map(stampOf)])) {
        const part = Object.entries(attributes).filter(
          ([key]) => stampOf(key) === each || key === versionKey,
        );
        ingest(entry, { ...envelope, attributes: Object.fromEntries(part) }, each);
      }
      for (const [key, at] of Object.entries(row.unechoed ?? {})) {
        const slot = entry.table.slotForKey(key);
        const isKnown = doubtsOf(entry).some((doubt) => doubt.slot === slot && doubt.isUnechoed);
        if (!isKnown) noteDoubt({ kind: 'value', owner: entry, slot }, at, true);
      }
      // Its version attribute said that the row is the older one, whatever its stamps say.
      const isOutdated = entry.stamp < stamp;
      for (const [key, relationship] of Object.entries(relationships)) {
        const slot = entry.table.slotForKey(key);
        restoreEdge(
          entry,
          slot,
          relationship,
          (at) => (isOutdated ? 0 : at),
          isNewest && !isOutdated,
        );
      }
    }
  }, 'server');
}

function restoreEdge(
  entry: Entry,
  slot: Slot,
  relationship: RowRelationship,
  local: (stamp: number) => number,
  isNewest: boolean,
): void {
  const { stamp, isPartial, pins = [], source } = relationship;
  const newest = (stamps: number[]) => stamps.reduce((a, b) => Math.max(a, b), 0);
  const ours = newest([...(entry.edge(slot)?.memberStamps?.values() ?? [])]);
  // Of two partial lists, the one that was paged last decides the order.
  const start = ours > local(newest(pins.map((member) => member.stamp))) ? 'part' : 'start';
  entry.table.graph.source = source;
  writeRelationship(entry, slot, relationship, local(stamp), isPartial ? start : 'whole', isNewest);

  // One write for each page, since a write costs as much as the list is long.
  const pages = new Map<string, StampedMember[]>();
  for (const member of pins) {
    const key = `${member.stamp}${member.hasLeft}`;
    const page = pages.get(key) ?? [];
    pages.set(key, page);
    page.push(member);
  }
  for (const data of pages.values()) {
    const [{ stamp, hasLeft }] = data as [StampedMember];
    writeRelationship(entry, slot, { data }, local(stamp), hasLeft ? 'without' : 'part');
  }
}
