import { isEqual, type Links, type Meta, refuse } from '@jsonapi-live/document';
import {
  type Entry,
  type EntryCell,
  editsAt,
  isComplete,
  type Reading,
  type Slot,
  valueAt,
  wireValue,
} from '@jsonapi-live/graph';
import { reaction } from 'mobx';
import { load, loadMore, nextPageOf } from '../features/loading/load';
import { loadStatus } from '../features/loading/load-status';
import { timeOf } from '../kernel/ages';
import { checkOptions, requireFunction } from '../kernel/check-options';
import { describe, type Handle, identifierOf, recordOf } from '../kernel/handle';
import type { RequestOptions } from '../kernel/options';
import { Unwrapped } from '../kernel/vue-mark';
import { assign, companionOf, editMembers } from '../model/assign';
import { detach } from '../model/editable';
import { errorsOf, validityOf } from '../model/faults';
import { decodingProblem, readField, shownMembers } from '../model/read-field';
import { isDirty } from '../model/snapshot';
import { checkableSlots, validate } from '../model/validation';
import { Query } from './query';

interface ObserveOptions {
  immediate?: boolean;
}

/** One field of one record, as `$.field(name)` gives it. */
export class Field extends Unwrapped {
  declare protected readonly handle: Handle;
  declare protected readonly slot: Slot;

  constructor(handle: Handle, slot: Slot) {
    super();
    // Not enumerable: they lead to the whole store, which a log or `JSON.stringify` would follow.
    Object.defineProperties(this, { handle: { value: handle }, slot: { value: slot } });
  }

  get value(): unknown {
    return readField(this.handle, this.slot);
  }

  set value(value: unknown) {
    assign(this.handle, [[this.slot.name, value]]);
  }

  get state() {
    return this.read(stateOf);
  }

  get error(): unknown {
    return this.read(errorOf);
  }

  get isDirty(): boolean {
    return this.read(isDirty);
  }

  get errors() {
    return this.read(errorsOf);
  }

  get validity() {
    return this.read(validityOf);
  }

  get updatedAt(): Date | undefined {
    return this.read(updatedAt);
  }

  get changedAt(): Date | undefined {
    return this.read(changedAt);
  }

  validate(): boolean {
    const subject = subjectOf(this.handle, this.slot);
    const slots = checkableSlots(this.handle).filter((slot) => slot === subject);
    return !validate(this.handle, slots, false).length;
  }

  observe(listener: (change: never, previous?: never) => void, options?: ObserveOptions) {
    requireFunction(listener, 'observe');
    return reaction(
      () => detach(this.value),
      (value, previous) => listener(value as never, previous as never),
      { fireImmediately: options?.immediate, equals: isEqual },
    );
  }

  protected read<T>(reading: Reading<T>): T {
    return this.handle.readWide(reading, subjectOf(this.handle, this.slot));
  }
}

/** The state of `authorId` is that of `author`. */
function subjectOf({ entry }: Handle, slot: Slot): Slot {
  return companionOf(entry.table, slot, 'Id') ?? slot;
}

/** One relationship of one record, as `$.relationship(name)` gives it. */
export class Relationship extends Field {
  get linkage() {
    return this.read(linkageOf);
  }

  get identifiers() {
    return this.handle.read(identifiersOf, this.slot);
  }

  get links(): Links {
    return this.read(edgeLinks);
  }

  get meta(): Meta | undefined {
    return this.read(edgeMeta);
  }

  get hasNext(): boolean {
    return this.read(hasNext);
  }

  add(...targets: unknown[]): void {
    editMembers(this.handle, this.slot, 'link', targets.flat());
  }

  remove(...targets: unknown[]): void {
    editMembers(this.handle, this.slot, 'unlink', targets.flat());
  }

  async load(options?: RequestOptions): Promise<unknown> {
    await load(this.handle.entry, this.slot, checkOptions(this.handle.core, options));
    return this.value;
  }

  async loadMore(): Promise<unknown> {
    await loadMore(this.handle.entry, this.slot);
    return this.value;
  }

  query(): Query {
    const { core, entry } = this.handle;
    return new Query(core, { entry, slot: this.slot });
  }

  /** Reports the records that join and leave, which includes a member's resource arriving. */
  override observe(listener: (change: never) => void, options?: ObserveOptions) {
    requireFunction(listener, 'observe');
    const { handle } = this;
    const missingFrom = (list: Entry[], other: Entry[]) => {
      // A new record that merged with one already here is the same member.
      const held = new Set(other.map((entry) => entry.current));
      const missing = list.filter((entry) => !held.has(entry.current));
      return [...new Set(missing)].map((entry) => recordOf(entry, handle.draft));
    };
    return reaction(
      () => handle.read(loadedMembers, this.slot),
      (now, before) => {
        const added = missingFrom(now, before ?? []);
        const removed = missingFrom(before ?? [], now);
        if (added.length || removed.length || !before) listener({ added, removed } as never);
      },
      { fireImmediately: options?.immediate },
    );
  }
}

/** The slot of a name that has to be a relationship, or may yet turn out to be one. */
export function relationshipSlot({ entry }: Handle, name: string): Slot {
  const slot = entry.table.slot(name);
  if (slot.kind === 'attribute') refuse(`${describe(entry)}: "${name}" is not a relationship.`);
  return slot;
}

export function edgeLinks({ entry, slot }: EntryCell): Links {
  return entry.edge(slot)?.links ?? {};
}

function edgeMeta({ entry, slot }: EntryCell): Meta | undefined {
  return entry.edge(slot)?.meta;
}

function loadedMembers(cell: EntryCell): Entry[] {
  return (shownMembers(cell) ?? []).map((member) => member.entry).filter((entry) => entry.exists);
}

function identifiersOf(cell: EntryCell) {
  return (shownMembers(cell) ?? []).map(identifierOf);
}

function linkageOf({ entry, slot, layer }: EntryCell) {
  if (isComplete(entry, slot)) return 'complete';
  if (valueAt(entry, slot, layer) === undefined) return 'unknown';
  return slot.kind === 'many' ? 'partial' : 'complete';
}

function hasNext({ entry, slot }: EntryCell): boolean {
  return !!nextPageOf(entry, slot);
}

function errorOf({ entry, slot, layer }: EntryCell): unknown {
  const problem = !editsAt(entry, slot, layer).length && decodingProblem(entry, slot);
  return problem || loadStatus.of(entry)?.loads.get(slot)?.error;
}

function stateOf(cell: EntryCell) {
  const { entry, slot, layer } = cell;
  if (loadStatus.of(entry)?.loads.get(slot)?.active) return 'loading';
  if (errorOf(cell)) return 'error';
  if (!slot.isRelationship) return valueAt(entry, slot, layer) === undefined ? 'unset' : 'set';
  // A relationship is set once there is something to show, or it is known to be empty.
  const members = shownMembers(cell);
  const isSet = members && (!members.length || members.some((member) => member.entry.exists));
  return isSet ? 'set' : 'unset';
}

function updatedAt(cell: EntryCell): Date | undefined {
  const { entry, slot } = cell;
  const edge = entry.edge(slot);
  return dateOf(cell, edge ? Math.max(edge.stamp, edge.changedAt) : entry.stampOf(slot.key));
}

function changedAt(cell: EntryCell): Date | undefined {
  const { entry, slot } = cell;
  const stamp = entry.edge(slot)?.changedAt ?? entry.changedAt?.get(slot.key);
  return dateOf(cell, stamp ?? entry.loadedAt);
}

/** The later of the server's stamp, if it gave the field, and the field's last edit. */
function dateOf({ entry, slot, layer }: EntryCell, stamp: number): Date | undefined {
  const isGiven = slot.isRelationship ? entry.edge(slot) : wireValue(entry, slot) !== undefined;
  const latest = Math.max(isGiven ? stamp : 0, editsAt(entry, slot, layer).pop()?.stamp ?? 0);
  return latest ? new Date(timeOf(entry, latest)) : undefined;
}
