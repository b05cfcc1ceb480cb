import { isEqual, isPlain } from '@jsonapi-live/document';
import {
  cellOf,
  type Entry,
  type EntryCell,
  type Member,
  membersAt,
  type Slot,
  targetsOf,
  valueAt,
  wireValue,
} from '@jsonapi-live/graph';
import { describe, type Handle, recordOf } from '../kernel/handle';
import { companionOf, editInPlace } from './assign';
import { Editable, type Source } from './editable';

/** A field's value, reactively: records for a relationship, and editable in place if nested. */
export function readField(handle: Handle, slot: Slot): unknown {
  const { entry } = handle;
  // Most reads are of a plain value outside any reaction, and need no cell.
  if (!entry.edits && !entry.table.graph.isTracking) {
    if (slot.kind === 'attribute' && !slot.needsCell) {
      const wire = wireValue(entry, slot);
      const result = wire === undefined ? undefined : slot.attribute?.decode(wire);
      const value = result ? result.ok && result.value : wire;
      if (result?.ok !== false && (typeof value !== 'object' || !value)) return value;
    } else if (slot.kind === 'one') {
      const target = entry.edge(slot)?.value as Entry | null | undefined;
      if (target && isUndisturbed(target)) return recordOf(target, handle.draft);
    }
  }
  const cell = cellOf(entry, handle.layer, slot, shownValue);
  const value = cell.get();
  if (slot.kind === 'many' || (slot.kind !== 'one' && isPlain(value))) {
    return editableOf(handle, cell, value as object);
  }
  return slot.kind === 'one' && value ? recordOf(value as Entry, handle.draft) : value;
}

/** The members that are in sight, loaded or not. The cell learns of their comings and goings. */
export function shownMembers(cell: EntryCell, slot = cell.slot): Member[] | undefined {
  // From here on, an assignment is made from what this read shows.
  cell.entry.forgotten?.delete(slot);
  const members = membersAt(cell.entry, slot, cell.layer);
  const targets = targetsOf(cell.entry.edge(slot));
  // Those that a deletion or an edit took out may come back, or leave the edit with nothing to do.
  if (cell.entry.edits || targets.length !== members?.length) {
    for (const target of targets) cell.hold(target);
  }
  let isAnyHidden = false;
  for (const { entry } of members ?? []) {
    cell.hold(entry);
    isAnyHidden ||= entry.isHidden;
  }
  return isAnyHidden ? members?.filter(({ entry }) => !entry.isHidden) : members;
}

/** One item, `null` or `undefined` for a to-one, and a list for a to-many. */
export function shaped<T>(slot: Slot, items: T[] | undefined): T[] | T | null | undefined {
  return slot.kind === 'many' ? (items ?? []) : items && (items.length ? items[0] : null);
}

/** Why the server's value for an attribute cannot be decoded, if it cannot. */
export function decodingProblem(entry: Entry, slot: Slot): string | undefined {
  const wire = wireValue(entry, slot);
  const result = wire === undefined ? undefined : slot.attribute?.decode(wire);
  if (result?.ok !== false) return;
  const faults = result.issues.map(
    ({ path, message }) => `${[slot.name, ...path].join('.')} ${message}`,
  );
  return `${describe(entry)}: ${faults.join('; ')}`;
}

/** Whether a target is in sight, and no edit or deletion can have taken it out of a relationship. */
function isUndisturbed(target: Entry): boolean {
  return target.exists && !target.edits && !target.removedAt;
}

function shownValue(cell: EntryCell): unknown {
  const { entry, slot, layer } = cell;
  const { table } = entry;
  if (slot.isRelationship) {
    const targets = targetsOf(entry.edge(slot));
    if (!entry.edits && !entry.forgotten?.size && targets.length && targets.every(isUndisturbed)) {
      table.graph.work += targets.length;
      for (const target of targets) cell.hold(target);
      return slot.kind === 'many' ? targets.slice() : targets[0];
    }
    const members = shownMembers(cell);
    const loaded = members?.map((member) => member.entry).filter((target) => target.exists);
    return slot.kind === 'many' ? (loaded ?? []) : members?.length ? loaded?.[0] : members && null;
  }
  if (slot.kind) {
    const value = valueAt(entry, slot, layer);
    const problem = value === undefined && decodingProblem(entry, slot);
    if (problem && problem !== cell.memo) table.graph.host.warn(problem);
    if (problem) cell.memo = problem;
    return value;
  }
  const owner = companionOf(table, slot, 'Id');
  if (owner) {
    const ids = shownMembers(cell, owner)?.map((member) => member.entry.id);
    return shaped(owner, owner.kind === 'many' ? ids?.filter((id) => id !== undefined) : ids);
  }
  const described = companionOf(table, slot, 'Meta');
  return described && entry.edge(described)?.meta;
}

/** Ties the editable form of a value to its field. It is kept with the cell while the value lasts. */
class Binding implements Source {
  readonly root: Editable;
  readonly handle: Handle;
  readonly #slot: Slot;
  /** The cell's value that the root shows, unless it was edited since. */
  value: object | undefined;

  constructor(handle: Handle, slot: Slot, value: object, shown: object) {
    this.handle = handle;
    this.#slot = slot;
    this.value = value;
    this.root = new Editable(shown, this);
  }

  get isList(): boolean {
    return this.#slot.isRelationship;
  }

  track(): void {
    if (this.handle.core.graph.isTracking) this.#cell().get();
  }

  batch(run: () => void): void {
    this.handle.core.graph.batch(run);
  }

  write(before: unknown, after: unknown): void {
    editInPlace(this.handle, this.#slot, before, after, this.#cell().peek());
    this.value = undefined;
  }

  /** Looked up each time: a merge or the end of a draft replaces it. */
  #cell(): EntryCell {
    return cellOf(this.handle.entry, this.handle.layer, this.#slot, shownValue);
  }
}

function editableOf(handle: Handle, cell: EntryCell, value: object): unknown {
  const known = cell.memo instanceof Binding ? cell.memo : undefined;
  if (known?.value === value) return known.root.proxy;
  const shown = cell.slot.isRelationship
    ? (value as Entry[]).map((entry) => recordOf(entry, handle.draft))
    : value;
  // After an edit in place, the objects that a program holds stay the field's own.
  const binding =
    known && isEqual(known.root.value, shown)
      ? known
      : new Binding(handle, cell.slot, value, shown);
  binding.value = value;
  cell.memo = binding;
  return binding.root.proxy;
}
