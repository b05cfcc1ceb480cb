import { getObserverTree } from 'mobx';
import type { Cell, EntryCell } from './cell';
import { targetsOf } from './edges';
import { type Entry, LOADED, NEW, UNLOADED } from './entry';
import { noteForgotten } from './forgotten';
import type { Graph } from './graph';
import { touchExistence } from './lifecycle';

/**
 * Drops the entries that no root reaches, and returns how many were loaded. Each stays findable by
 * id for as long as a program holds its record, so that one id never gets a second record.
 */
export function collect(graph: Graph, isRoot: (entry: Entry) => unknown): number {
  const entries = graph.entries();
  const listed = new Set([...graph.tables.values()].filter((table) => isObserved(table.list)));
  const kept = new Set(
    entries.filter(
      (entry) =>
        entry.edits ||
        entry.state === NEW ||
        (entry.exists && listed.has(entry.table)) ||
        isRoot(entry) ||
        cellsOf(entry).some(isObserved),
    ),
  );
  for (const entry of kept) {
    const observed = cellsOf(entry).filter(isObserved);
    const isShown = ({ holders }: Entry) =>
      observed.some((cell) => cell === holders || (holders instanceof Set && holders.has(cell)));
    for (const slot of entry.table.relationships) {
      const edge = entry.edge(slot);
      // A list that only inverses filled would keep everything that ever pointed at its owner.
      const isGiven = slot.kind === 'one' || edge?.stamp;
      // An order is filed at its owner alone, and says nothing without the members it arranges.
      const isArranged = [...(entry.edits?.get(slot) ?? [])].some(({ kind }) => kind === 'order');
      for (const target of targetsOf(edge)) {
        if (kept.has(target)) continue;
        if (isGiven || isArranged || edge?.memberStamps?.has(target) || isShown(target))
          kept.add(target);
      }
    }
  }

  let count = 0;
  for (const entry of entries) {
    if (kept.has(entry)) {
      release(entry, kept);
      continue;
    }
    const { table, id } = entry;
    if (entry.state === LOADED) {
      count++;
      touchExistence(entry);
      entry.state = UNLOADED;
    }
    graph.wake(entry);
    noteForgotten(entry);
    entry.clearEdges();
    entry.holders = undefined;
    table.byId.delete(id as string);
    table.byLid.delete(entry.lid as string);
    table.collected = (table.collected ?? new Map()).set(id, new WeakRef(entry));
  }
  for (const table of graph.tables.values()) {
    table.list.peek();
    for (const [id, ref] of table.collected ?? []) if (!ref.deref()) table.collected?.delete(id);
  }
  return count;
}

/** Cuts every reference from an entry that stays to those that go. */
function release(entry: Entry, kept: Set<Entry>): void {
  const { graph, relationships } = entry.table;
  for (const slot of relationships) {
    const edge = entry.edge(slot);
    const leaving = targetsOf(edge).filter((target) => !kept.has(target));
    for (const target of edge?.memberStamps?.keys() ?? [])
      if (!kept.has(target)) edge?.memberStamps?.delete(target);
    if (!edge || !leaving.length) continue;
    graph.touch(entry, slot);
    edge.dropped = new Set(leaving);
    targetsOf(edge);
  }
  const holders = holdersOf(entry).filter((cell) => kept.has(cell.entry));
  entry.holders = holders.length > 1 ? new Set(holders) : holders[0];
}

function cellsOf(entry: Entry): EntryCell[] {
  const cells: EntryCell[] = [];
  for (let cell = entry.cells; cell; cell = cell.next) cells.push(cell);
  return cells;
}

function holdersOf({ holders }: Entry): EntryCell[] {
  return holders instanceof Set ? [...holders] : holders ? [holders] : [];
}

/** Whether a reaction or a view library follows a cell now. */
export function isObserved({ atom, signal }: Cell): boolean {
  return !!(signal?.isObserved() || (atom && getObserverTree(atom).observers));
}
