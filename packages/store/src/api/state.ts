import { getOwn, isEqual, isObject, type ResourceObject, refuse } from '@jsonapi-live/document';
import {
  dropEdit,
  type EntryCell,
  isComplete,
  type Member,
  NEW,
  ownEdits,
  REMOVED,
  type Slot,
  setValue,
  valueAt,
} from '@jsonapi-live/graph';
import { Immer } from 'immer';
import { untracked } from 'mobx';
import { reload } from '../fetching/endpoints';
import { seenOf } from '../fetching/locks';
import { checkOptions } from '../kernel/check-options';
import { type Handle, identifierOf } from '../kernel/handle';
import type { AnyRecord, RequestOptions } from '../kernel/options';
import { Unwrapped } from '../kernel/vue-mark';
import { addRecord } from '../model/add';
import { assign, fieldsIn, slotFor } from '../model/assign';
import { detach } from '../model/editable';
import { clearFaults, errorsOf } from '../model/faults';
import { readField, shaped } from '../model/read-field';
import { changesOf, isDirty, presentSlots, snapshotOf } from '../model/snapshot';
import { checkableSlots, validate } from '../model/validation';
import { runAction } from '../saving/action';
import { forgetJobs, resolveConflict } from '../saving/overrule';
import { toResource } from '../saving/payload';
import { isPending, isQueued, writeStatus, writesOf } from '../saving/record-writes';
import { conflictsOf } from './conflicts';
import { Field, Relationship, relationshipSlot } from './field';

/** A record's `$`: everything about it that is not one of its fields. */
export class RecordState extends Unwrapped {
  readonly #handle: Handle;
  readonly #fields = new Map<Slot, Field>();

  constructor(handle: Handle) {
    super();
    this.#handle = handle;
  }

  get lid(): string {
    return this.#handle.lid ?? `${this.#handle.origin.table.type}:${this.#handle.origin.id}`;
  }

  get isNew() {
    return this.#handle.readWide(isNew);
  }

  get isDirty() {
    return this.#handle.readWide(isDirty);
  }

  get isSaving() {
    return this.#handle.readWide(isSaving);
  }

  get isPending() {
    return this.#handle.readWide(hasJob);
  }

  get isQueued() {
    return this.#handle.readWide(hasQueued);
  }

  get isRemoving() {
    return this.#handle.readWide(isRemoving);
  }

  get isRemoved() {
    return this.#handle.readWide(isRemoved);
  }

  get isMarkedForRemoval() {
    return this.#handle.readWide(isMarked);
  }

  get changes() {
    return this.#handle.readWide(changesOf);
  }

  get conflicts() {
    return this.#handle.readWide(conflictsOf);
  }

  get errors() {
    return this.#handle.readWide(errorsOf);
  }

  get snapshot() {
    return this.#handle.readWide(snapshotOf);
  }

  get lastResponse() {
    return this.#handle.readWide(lastResponse);
  }

  get(name: string): unknown {
    return readField(this.#handle, this.#handle.entry.table.slot(name));
  }

  set(name: string, value: unknown): void {
    assign(this.#handle, [[name, value]]);
  }

  update(values: AnyRecord | ((draft: AnyRecord) => unknown)): void {
    const handle = this.#handle;
    const isRecipe = typeof values === 'function';
    if (!isRecipe && !isObject(values)) refuse('update() takes an object of fields or a function.');
    // A recipe may edit related records as well.
    handle.core.graph.batch(() =>
      assign(
        handle,
        isRecipe ? untracked(() => runRecipe(handle, values)) : fieldsIn(handle, values),
      ),
    );
  }

  rollback(...names: string[]): void {
    const { entry, layer, core } = this.#handle;
    const slots = names.length ? names.map((name) => slotFor(entry.table, name)) : [undefined];
    core.graph.write(() => {
      for (const slot of slots) {
        for (const edit of ownEdits(entry, layer, slot)) dropEdit(edit);
        if (!this.#handle.draft && entry.state !== NEW) forgetJobs(entry, slot);
        clearFaults(entry, layer, slot);
      }
      // A new record has no server's value to return to: it gets its defaults, as in `add`.
      for (const slot of entry.state === NEW ? entry.table.slots.values() : []) {
        const isNamed = !names.length || names.includes(slot.name);
        if (!isNamed || valueAt(entry, slot, layer) !== undefined) continue;
        const value = slot.attribute?.initial();
        if (value !== undefined) assign(this.#handle, [[slot.name, value]]);
      }
    });
  }

  resolve(name: string, side: 'mine' | 'theirs'): void {
    const { entry, layer, core } = this.#handle;
    const slot = slotFor(entry.table, name);
    if (side !== 'mine' && side !== 'theirs') refuse('resolve() takes "mine" or "theirs".');
    core.graph.write(() => {
      resolveConflict(entry, slot, layer, side);
      if (side === 'theirs') this.rollback(name);
    });
  }

  validate(): boolean {
    return !validate(this.#handle, checkableSlots(this.#handle)).length;
  }

  markForRemoval(): void {
    const { entry, layer, core } = this.#handle;
    core.graph.write(() => {
      this.#handle.noteEdit();
      if (entry.state !== REMOVED) setValue(entry, core.graph.removal, layer, true);
      for (const mark of ownEdits(entry, layer, core.graph.removal)) mark.base ??= seenOf(entry);
    });
  }

  clone(): AnyRecord {
    const { entry, layer, core, draft } = this.#handle;
    const fields = presentSlots(entry, layer).flatMap((slot) => {
      const value = valueAt(entry, slot, layer);
      if (!slot.isRelationship)
        return slot.attribute?.readOnly ? [] : [[slot.name, value] as const];
      const members = value as Member[];
      // A target that can have only one owner stays with the original.
      const isExclusive = members.some((member) => slot.inverseOn(member.entry)?.kind === 'one');
      const copy = shaped(slot, members.map(identifierOf));
      return isExclusive || !slot.isWritable ? [] : [[slot.name, copy] as const];
    });
    return core.graph.write(() => {
      const clone = addRecord(core, entry.table.type, {}, draft);
      (clone.$ as RecordState).update(Object.fromEntries(fields));
      return clone;
    });
  }

  toResource(): ResourceObject {
    const { entry, layer } = this.#handle;
    this.#handle.readWide(snapshotOf);
    // Whoever reads a resource takes its lists for whole ones.
    const isWhole = (slot: Slot) => slot.kind !== 'many' || isComplete(entry, slot);
    return toResource(entry, presentSlots(entry, layer).filter(isWhole), layer);
  }

  async reload(options?: RequestOptions): Promise<AnyRecord> {
    await reload(this.#handle.entry, checkOptions(this.#handle.core, options));
    return this.#handle.record;
  }

  async action(name: string, options?: RequestOptions) {
    return runAction(this.#handle.entry, name, checkOptions(this.#handle.core, options));
  }

  field(name: string): Field {
    const slot = this.#handle.entry.table.slot(name);
    return this.#field(slot, slot.isRelationship ? Relationship : Field);
  }

  relationship(name: string): Relationship {
    return this.#field(relationshipSlot(this.#handle, name), Relationship) as Relationship;
  }

  #field(slot: Slot, Kind: typeof Field): Field {
    const known = this.#fields.get(slot);
    const field = known instanceof Kind ? known : new Kind(this.#handle, slot);
    this.#fields.set(slot, field);
    return field;
  }
}

/** The fields that a recipe changed, with their new values. */
function runRecipe(handle: Handle, recipe: (draft: AnyRecord) => unknown): [string, unknown][] {
  const slots = [...handle.entry.table.slots.values()].filter((slot) => slot.kind);
  const fields = slots.map((slot) => [slot.name, detach(readField(handle, slot))] as const);
  const before = Object.fromEntries(fields.filter(([, value]) => value !== undefined));
  // Freezing would reach into the document that the values came from.
  const after = new Immer({ autoFreeze: false }).produce(before, (draft) => {
    const result = recipe(draft);
    if (!(result instanceof Promise)) return;
    // It would go on to fail on a draft that is closed by then.
    result.catch(() => {});
    refuse('update() cannot wait for an async function. Await first, then update.');
  });
  return Object.keys({ ...before, ...after })
    .map((name): [string, unknown] => [name, getOwn(after, name)])
    .filter(([name, value]) => !isEqual(value, getOwn(before, name)));
}

const isNew = ({ entry }: EntryCell) => entry.state === NEW;
const isRunning =
  (kinds: RegExp) =>
  ({ entry }: EntryCell) =>
    writesOf(entry).some(
      (write) =>
        kinds.test(write.kind) && (write.isAwaited || (write.state === 'sending' && write.turn)),
    );
const isSaving = /* @__PURE__ */ isRunning(/create|update/);
const isRemoving = /* @__PURE__ */ isRunning(/remove/);
const hasQueued = ({ entry }: EntryCell) => isQueued(entry);
const hasJob = ({ entry }: EntryCell) => writesOf(entry).some(isPending);
const isRemoved = ({ entry }: EntryCell) => entry.state === REMOVED;
const lastResponse = ({ entry }: EntryCell) => writeStatus.of(entry)?.lastResponse;
const isMarked = ({ entry, slot, layer }: EntryCell) => !!valueAt(entry, slot, layer);
