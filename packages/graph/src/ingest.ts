import {
  getOwn,
  type IdentifierObject,
  isEqual,
  isObject,
  type Links,
  type Meta,
  type RelationshipObject,
  type ResourceObject,
  setOwn,
} from '@jsonapi-live/document';
import { type Extent, writeMany, writeOne } from './edges';
import { type Entry, LOADED } from './entry';
import type { Graph } from './graph';
import { learnKind } from './kinds';
import { load } from './lifecycle';
import type { Slot, Table } from './table';

// Writes checked wire data into the server layer. Nothing here decodes, observes or throws.

export function entryOf(graph: Graph, { type, id }: IdentifierObject): Entry {
  return graph.table(type).entry(typeof id === 'string' ? id : `${id}`);
}

/** Merges a resource into its entry, field by field. Its linkage is whole unless `extentOf` says otherwise. */
export function ingest(
  entry: Entry,
  resource: ResourceObject,
  sentAt: number,
  extentOf?: (relationship: RelationshipObject) => Extent,
): void {
  if (sentAt < entry.removedAt) return;
  const { table } = entry;
  const { attributes, relationships } = resource;
  const stamp = table.model.version
    ? byVersion(entry, table.model.version, attributes, sentAt)
    : sentAt;
  if (entry.state !== LOADED) load(entry, stamp);
  // A refresh that changes nothing concerns only edits that are never sent, and `updatedAt`.
  else if (entry.edits) table.graph.touch(entry, table.graph.status);
  else if (table.hasWideCells) table.graph.wake(entry, table.graph.status);
  const isNewest = stamp >= entry.stamp;
  writeAttributes(entry, isObject(attributes) ? withoutWriteOnly(table, attributes) : {}, stamp);
  writeEnvelope(entry, table.graph.status, entry, resource, isNewest);
  for (const key in relationships) {
    const relationship = relationships[key];
    if (!isObject(relationship) || key[0] === '@') continue;
    const extent = extentOf?.(relationship);
    writeRelationship(entry, table.slotForKey(key), relationship, stamp, extent, isNewest);
  }
}

/** Merges the `data`, `links` and `meta` of a relationship, each on its own. */
export function writeRelationship(
  entry: Entry,
  slot: Slot,
  relationship: RelationshipObject,
  stamp: number,
  extent: Extent = 'whole',
  isNewest = true,
): void {
  const { table } = entry;
  const { graph } = table;
  const { data, links } = relationship;
  const isList = Array.isArray(data);
  const kind = isList ? 'many' : data === undefined ? 'relationship' : 'one';
  if (slot.kind !== kind || slot.mayBeOne) {
    // Ids that were assigned before the field showed itself need the type of its targets.
    const first = isList ? data[0] : data;
    if (first) targetOf(graph, slot, first);
    learnKind(table, slot, data);
  }
  if (!slot.isRelationship || (slot.kind === 'one' && isList && data.length > 1)) {
    // Some APIs take a value as an attribute, and answer with a relationship of the same name.
    if (slot.attribute?.writeOnly) return;
    graph.host.warn(`${table.type} "${entry.id}": "${slot.name}" is not what the schema says.`);
    return;
  }
  if (links || relationship.meta) {
    writeEnvelope(entry, slot, entry.ensureEdge(slot), relationship, isNewest);
  }
  if (data === undefined) return;
  const held = entry.edge(slot)?.value;
  if (slot.kind === 'one') {
    const identifier = isList ? data[0] : data;
    // A filter, or the user's rights, may have kept its target out.
    if (!identifier && extent !== 'whole') {
      // A stored row then still says that the field is a relationship.
      entry.ensureEdge(slot);
      return;
    }
    const target = identifier ? targetOf(graph, slot, identifier, held as Entry) : null;
    writeOne(entry, slot, target, filled(identifier?.meta), stamp);
    return;
  }
  const identifiers = isList ? data : data ? [data] : [];
  const targets = new Array<Entry>(identifiers.length);
  let metas: (Meta | undefined)[] | undefined;
  for (let index = 0; index < identifiers.length; index++) {
    const identifier = identifiers[index] as IdentifierObject;
    targets[index] = targetOf(graph, slot, identifier, (held as Entry[] | undefined)?.[index]);
    if (filled(identifier.meta)) metas ??= identifiers.map(({ meta }) => filled(meta));
  }
  writeMany(entry, slot, targets, metas, stamp, extent);
}

/** The server layer never holds a write-only value, so nothing can read, store or dehydrate one. */
function withoutWriteOnly(table: Table, attributes: Record<string, unknown>) {
  if (!table.hasWriteOnly) return attributes;
  return Object.fromEntries(
    Object.entries(attributes).filter(([key]) => !table.slotForKey(key).attribute?.writeOnly),
  );
}

function writeAttributes(entry: Entry, incoming: Record<string, unknown>, stamp: number): void {
  const { table, attributes } = entry;
  if (attributes && !entry.stamps && stamp >= entry.stamp && isRepeat(attributes, incoming)) {
    entry.stamp = stamp;
    return;
  }
  learnKeys(table, incoming);
  if (!attributes) {
    entry.attributes = { ...incoming };
    entry.stamp = stamp;
    return;
  }
  let named = 0;
  for (const key in incoming) {
    const value = incoming[key];
    const isKnown = Object.hasOwn(attributes, key);
    if (value === undefined || (isKnown && entry.stampOf(key) > stamp)) continue;
    named++;
    if (stamp < entry.stamp) entry.stamps = (entry.stamps ?? new Map()).set(key, stamp);
    else entry.stamps?.delete(key);
    if (isKnown && isEqual(attributes[key], value)) continue;
    table.graph.touch(entry, table.slotForKey(key));
    entry.changedAt = (entry.changedAt ?? new Map()).set(key, stamp);
    setOwn(attributes, key, value);
  }
  if (stamp <= entry.stamp) return;
  // What this resource left out keeps the stamp it had.
  for (const _ in attributes) named--;
  if (named) {
    for (const key in attributes) {
      if (getOwn(incoming, key) !== undefined) continue;
      entry.stamps = (entry.stamps ?? new Map()).set(key, entry.stampOf(key));
    }
  }
  entry.stamp = stamp;
}

/** A quick test for the commonest case of a refresh: the same flat values under the same keys. */
function isRepeat(held: Record<string, unknown>, given: Record<string, unknown>): boolean {
  let count = 0;
  for (const key in given) {
    const value = given[key];
    if (value === undefined || value !== held[key]) return false;
    count++;
  }
  for (const _ in held) count--;
  return !count;
}

function learnKeys(table: Table, attributes: Record<string, unknown>): void {
  let position = 0;
  for (const key in attributes) {
    if (table.lastKeys[position] !== key) {
      table.lastKeys[position] = key;
      const slot = table.slotForKey(key);
      if (!slot.kind && key[0] !== '@') table.setKind(slot, 'attribute');
    }
    position++;
  }
}

/** Links merge by name and `meta` is replaced whole; an older response only fills gaps. */
function writeEnvelope(
  entry: Entry,
  slot: Slot,
  holder: { links?: Links; meta?: Meta; source?: string },
  { links, meta }: { links?: Links; meta?: Meta },
  isNewest: boolean,
): void {
  const { graph } = entry.table;
  const held = holder.links;
  if (links && (isNewest || !held)) holder.source = graph.source;
  if (isObject(links) && !(held && isRepeat(held, links))) {
    const merged = held ? mergeLinks(held, links, isNewest) : links;
    if (merged !== held) {
      graph.touch(entry, slot);
      holder.links = merged;
    }
  }
  if (meta !== undefined && (isNewest || !holder.meta) && !isEqual(filled(meta), holder.meta)) {
    graph.touch(entry, slot);
    holder.meta = filled(meta);
  }
}

function mergeLinks(held: Links, given: Links, isNewest: boolean): Links {
  // The page links belong to one page, so a newer set that lacks them ends the paging.
  const { next: _next, prev: _prev, ...lasting } = held;
  const merged = isNewest ? { ...lasting, ...given } : { ...given, ...held };
  return isEqual(merged, held) ? held : merged;
}

/** `likely` is the target that was in this place before, which spares a refresh the look-up. */
function targetOf(graph: Graph, slot: Slot, identifier: IdentifierObject, likely?: Entry): Entry {
  const { type, id } = identifier;
  if (likely && likely.id === id && likely.table.type === type && !likely.successor) return likely;
  if (slot.target?.type === type && typeof id === 'string') return slot.target.entry(id);
  const target = entryOf(graph, identifier);
  slot.inverseOn(target);
  return target;
}

/** Servers send `null` and `[]` for an empty object. */
function filled<T>(value: T | undefined): T | undefined {
  return isObject(value) ? value : undefined;
}

/** The stamp to use where the resource's own version says whether it is the newer one. */
function byVersion(
  entry: Entry,
  name: string,
  attributes: ResourceObject['attributes'],
  stamp: number,
): number {
  const { key, attribute } = entry.table.slot(name);
  const [held, given] = [entry.attributes, attributes].map((values) => {
    const wire = getOwn(values, key);
    const result = attribute?.decode(wire);
    const value = result?.ok ? result.value : wire;
    // As text, version "10" would come before "9".
    return ((typeof value === 'string' && Number(value)) || value) as number;
  }) as [number, number];
  if (held == null || given == null) return stamp;
  // Older than any real stamp, so that it only fills gaps.
  if (given < held) return Number.MIN_VALUE;
  // After a write that did not return its version, a higher one may still predate that write.
  const mayPredate = stamp < entry.writtenAt && entry.stampOf(key) < entry.writtenAt;
  return given > held && !mayPredate ? Math.max(stamp, entry.stamp) : stamp;
}
