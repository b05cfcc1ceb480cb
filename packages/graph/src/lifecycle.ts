import { targetsOf, writeMany, writeOne } from './edges';
import { clearTarget } from './editing';
import { alterEdit, dropEdit, filedEdits, ownEdits } from './edits';
import { Entry, LOADED, NEW, REMOVED, UNLOADED } from './entry';
import { noteForgotten } from './forgotten';
import type { Graph } from './graph';
import { EDITED } from './layers';
import type { Table } from './table';

// How entries come and go. Edges point at entries, so none of this visits the entries that refer
// to one: they find out when they are next read, and their readers through `holders`.

/** Announces that an entry is about to appear, disappear or get its id. */
export function touchExistence(entry: Entry): void {
  const { table, holders } = entry;
  table.graph.touch(entry, table.graph.existence);
  table.list.invalidate();
  if (entry.rank) table.graph.departures++;
  if (!holders) return;
  entry.holders = undefined;
  for (const cell of holders instanceof Set ? holders : [holders]) cell.invalidate();
}

export function create(table: Table, lid: string, id?: string): Entry {
  const entry = id === undefined ? new Entry(table, id) : table.entry(id);
  load(entry, 0);
  entry.state = NEW;
  entry.lid = lid;
  table.byLid.set(lid, entry);
  return entry;
}

/** The server has this entry. */
export function load(entry: Entry, stamp: number): void {
  touchExistence(entry);
  if (entry.state === REMOVED) {
    // The id is in use again: of the old links, only those named since the deletion hold.
    for (const slot of entry.table.relationships) {
      if (!entry.edge(slot)) continue;
      if (slot.kind === 'many') writeMany(entry, slot, [], undefined, entry.removedAt, 'whole');
      else writeOne(entry, slot, null, undefined, entry.removedAt);
    }
    for (const edit of ownEdits(entry, EDITED)) dropEdit(edit);
    forgetData(entry);
  }
  if (entry.state !== NEW) entry.rank = ++entry.table.graph.rank;
  entry.state = LOADED;
  entry.layer = undefined;
  entry.loadedAt = stamp;
}

/**
 * Its fields stay readable, edited attributes included, for whoever still holds the record. Unless
 * the server deleted it, a new entry is only discarded: what referred to its id goes on doing so.
 */
export function remove(entry: Entry, stamp: number, isDeleted = entry.state <= LOADED): void {
  touchExistence(entry);
  if (isDeleted) {
    entry.removedAt = stamp;
    entry.forgotten = undefined;
    entry.isNamed = false;
  }
  const { removal } = entry.table.graph;
  // A draft that asked for the removal has no more use for what it edited.
  const askers = [...(entry.edits?.get(removal) ?? [])].map(({ layer, home = layer }) => home);
  for (const edit of filedEdits(entry)) {
    const isMoot = edit.slot === removal || (edit.layer > EDITED && askers.includes(edit.layer));
    if (edit.kind === 'value' && !isMoot) continue;
    if (entry.isNamed && edit.target === entry && edit.stamp < entry.addedAt) continue;
    if (edit.owner !== entry && edit.slot.kind === 'one') clearTarget(edit);
    else dropEdit(edit);
  }
  for (const { owner, slot } of entry.table.graph.emptied) {
    if (owner.edge(slot)?.value === entry) entry.table.graph.touch(owner, slot);
  }
  if (entry.id === undefined) entry.table.byLid.delete(entry.lid as string);
  entry.state = REMOVED;
  entry.isHidden = false;
}

/** Whether a record was made here, and removed before the server had it. Only such can come back. */
export function isDiscarded(entry: Entry): boolean {
  return entry.state === REMOVED && !!entry.lid && !entry.loadedAt;
}

export function evict(entry: Entry): void {
  touchExistence(entry);
  for (const edit of filedEdits(entry)) {
    if (edit.owner === entry && !edit.write?.isQueued) dropEdit(edit);
  }
  noteForgotten(entry);
  forgetData(entry);
  entry.state = UNLOADED;
}

/**
 * Gives a new entry its id. If another entry has that id already, the edges that point at it stay
 * as they are and it takes over the new one's edits. Returns the entry that lives on.
 */
export function identify(entry: Entry, table: Table, id: string): Entry {
  const known = table.find(id);
  if (known === entry) return entry;
  touchExistence(entry);
  if (entry.id !== undefined) entry.table.byId.delete(entry.id);
  entry.id = id;
  if (!known && table === entry.table) {
    table.byId.set(id, entry);
    return entry;
  }
  const newOwner = table.entry(id);
  touchExistence(newOwner);
  for (const edit of filedEdits(entry)) {
    const { owner, target } = edit;
    let { slot } = edit;
    // The server may have made it a resource of another type.
    if (owner === entry && slot.name && slot.kind) {
      slot = table.slot(slot.name);
      table.setKind(slot, edit.slot.kind ?? 'attribute');
    }
    alterEdit(edit, {
      slot,
      owner: owner === entry ? newOwner : owner,
      target: target === entry ? newOwner : target,
    });
  }
  if (newOwner.state === UNLOADED) newOwner.state = NEW;
  newOwner.rank = entry.rank;
  newOwner.lid = entry.lid;
  newOwner.handle = entry.handle;
  newOwner.status = entry.status;
  entry.table.byLid.delete(entry.lid as string);
  table.byLid.set(entry.lid as string, newOwner);
  entry.successor = newOwner;
  entry.state = UNLOADED;
  releaseReaders(entry);
  releaseReaders(newOwner);
  return newOwner;
}

/** Forgets everything. Records that a program still holds read as removed and empty. */
export function clear(graph: Graph): void {
  graph.emptied.clear();
  graph.linkDoubts.clear();
  for (const table of graph.tables.values()) {
    for (const id of table.collected?.keys() ?? []) table.find(id);
    for (const entry of table.entries()) {
      entry.removedAt = Infinity;
      entry.isNamed = false;
      touchExistence(entry);
      entry.clearEdges();
      entry.edits = entry.forgotten = undefined;
      forgetData(entry);
      entry.state = REMOVED;
      releaseReaders(entry);
    }
    table.byId.clear();
    table.byLid.clear();
  }
}

/** Wakes every reader of an entry, because another entry answers for it from now on. */
function releaseReaders(entry: Entry): void {
  for (let cell = entry.cells; cell; cell = cell.next) cell.notify();
}

/** Drops the server layer, but for links that other entries mirror. */
function forgetData(entry: Entry): void {
  entry.attributes = entry.links = entry.meta = entry.stamps = entry.changedAt = undefined;
  entry.doubts = undefined;
  entry.stamp = 0;
  for (const slot of entry.table.relationships) {
    const edge = entry.edge(slot);
    if (!edge) continue;
    const isMirrored = targetsOf(edge).some((target) => slot.inverseOn(target));
    if (!isMirrored) entry.setEdge(slot, undefined);
    else if (slot.kind === 'many') edge.isCut = true;
  }
}
