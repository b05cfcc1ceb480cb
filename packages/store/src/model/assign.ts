import { isEqual, isObject, refuse, toList } from '@jsonapi-live/document';
import {
  changeMembers,
  dropEdit,
  EDITED,
  type Entry,
  filedEdits,
  forgottenMembers,
  type Member,
  membersAt,
  type Slot,
  setMembers,
  setTarget,
  setValue,
  type Table,
} from '@jsonapi-live/graph';
import {
  type DraftLayer,
  describe,
  findHandle,
  type Handle,
  handleOf,
  identifierOf,
} from '../kernel/handle';
import type { AnyRecord } from '../kernel/options';
import { detach, rebase } from './editable';
import { clearFaults } from './faults';
import { toMembers } from './members';

/** The relationship that a name such as `authorId` or `authorMeta` speaks of. */
export function companionOf(table: Table, slot: Slot, suffix: 'Id' | 'Meta'): Slot | undefined {
  if (slot.kind || !slot.name.endsWith(suffix)) return;
  const owner = table.slots.get(slot.name.slice(0, -suffix.length));
  return owner?.isRelationship ? owner : undefined;
}

/** The field that a name edits: its own, or the relationship of a name such as `authorId`. */
export function slotFor(table: Table, name: string): Slot {
  const slot = table.slot(name);
  return companionOf(table, slot, 'Id') ?? slot;
}

/** The fields in an object. A spread record or a snapshot also brings the record's id and type. */
export function fieldsIn({ entry }: Handle, values: AnyRecord): [string, unknown][] {
  const { table } = entry;
  const own: AnyRecord = { id: entry.id, type: table.type };
  // Alone, either may be meant for a field of that name.
  const isCopy = 'id' in values && values.type === own.type;
  const isOwn = (name: string, value: unknown) =>
    Object.hasOwn(own, name) && own[name] === value && (isCopy || !table.slot(name).kind);
  return Object.entries(values).filter(([name, value]) => !isOwn(name, value));
}

/** Sets fields by name, all in one write, or none of them if one is refused. */
export function assign(handle: Handle, values: Iterable<readonly [string, unknown]>): void {
  const steps = Array.from(values, ([name, value]) => prepare(handle, name, value));
  handle.core.graph.write(() => {
    for (const step of steps) step();
  });
}

/** Checks an assignment, and returns the function that makes it. `type` forces a relationship. */
export function prepare(
  handle: Handle,
  name: string,
  value: unknown,
  reference?: { type?: string },
): () => void {
  const { entry, layer } = handle;
  const { table } = entry;
  const named = table.slot(name);
  const slot = slotFor(table, name);
  const isList = Array.isArray(value);
  const items = toList(value);
  const holdsRecords = items.length > 0 && items.every(findHandle);
  // One assignment must not turn what the server calls an attribute into something else.
  const isAttribute = slot.attribute || (slot.kind === 'attribute' && slot.isShown);
  if (companionOf(table, named, 'Meta') || (reference && isAttribute)) {
    refuse(`${describe(entry)}: "${name}" cannot be set this way.`);
  }

  const holdsData = slot.takesData && !reference && items.length > 0 && items.every(isData);
  if (isAttribute || holdsData || !(slot.isRelationship || reference || holdsRecords)) {
    const copy = detach(value);
    return () =>
      edit(handle, slot, () => {
        table.setKind(slot, 'attribute');
        setValue(entry, slot, layer, slot.attribute ? slot.attribute.cast(copy) : copy);
      });
  }
  if (slot.kind === 'one' && isList)
    refuse(`${describe(entry)}: "${name}" takes one record, not a list.`);
  const members = toMembers(handle, slot, value, reference?.type);
  return () =>
    edit(handle, slot, () => {
      table.setKind(slot, isList ? 'many' : 'one');
      if (slot.kind === 'one') return setTarget(entry, slot, layer, members[0]);
      // A list of records was made from what is loaded; a list of ids names every member.
      const isWhole = slot !== named || (items.length > 0 && !items.some(findHandle));
      const spare = (member: Entry) => (isWhole ? member.isHidden : !member.exists);
      if (isWhole && entry.forgotten) {
        changeMembers(entry, slot, layer, 'unlink', forgottenMembers(entry, slot, members));
      }
      setMembers(entry, slot, layer, members, spare);
    });
}

/** Adds to a to-many or takes from it, whether or not its list is loaded. */
export function editMembers(
  handle: Handle,
  slot: Slot,
  kind: 'link' | 'unlink',
  targets: unknown,
): void {
  const { entry, layer } = handle;
  if (slot.kind === 'one') refuse(`${describe(entry)}: "${slot.name}" is a to-one. Assign it.`);
  const members = toMembers(handle, slot, targets);
  edit(handle, slot, () => {
    entry.table.setKind(slot, 'many');
    const held = new Set(membersAt(entry, slot, layer)?.map((member) => member.entry));
    const changing = members.filter((member) => kind === 'unlink' || !held.has(member.entry));
    changeMembers(entry, slot, layer, kind, changing);
  });
}

/** Takes a change that was made in place, to a value that may be out of date by now. */
export function editInPlace(
  handle: Handle,
  slot: Slot,
  before: unknown,
  after: unknown,
  current: unknown,
): void {
  const { entry, layer } = handle;
  if (!slot.isRelationship) {
    let value = isEqual(before, current) ? after : rebase(before, after, current);
    const owner = companionOf(entry.table, slot, 'Id');
    if (owner) {
      // A list of ids cannot show the members that have none yet.
      const unnamed = membersAt(entry, owner, layer)?.filter((each) => each.entry.id === undefined);
      value = [...toList(value), ...(unnamed ?? []).map(identifierOf)];
    }
    assign(handle, [[slot.name, value]]);
    return;
  }
  const given = (after as unknown[]).filter((item) => item != null);
  const seen = new Set((before as unknown[]).map((record) => findHandle(record)?.entry));
  const held = new Set(current as Entry[]);
  // Members that came or went since the list was read are none of this edit's business.
  const departed = new Set([...seen].filter((member) => !held.has(member as Entry)));
  const isCurrent = (member: Member) => !departed.delete(member.entry);
  const members = toMembers(handle, slot, given).filter(isCurrent);
  const spare = (member: Entry) => !member.exists || !seen.has(member);
  edit(handle, slot, () => setMembers(entry, slot, layer, members, spare));
}

/** Edits that were taken for an attribute's become those of the relationship it turned out to be. */
export function reinterpret(table: Table, slot: Slot): void {
  for (const entry of table.entries()) {
    for (const stale of filedEdits(entry)) {
      if (stale.slot !== slot || stale.kind !== 'value') continue;
      // Some servers take nested data as an attribute, and return what they made of it as links.
      slot.takesData ||= toList(stale.value).every(isData) && !!stale.write;
      if (slot.takesData) continue;
      dropEdit(stale);
      try {
        const layer = stale.write ? (stale.home ?? EDITED) : stale.layer;
        const draft: DraftLayer = {
          layer,
          handles: new Map(),
          edited: new Set(),
          added: new Set(),
        };
        prepare(handleOf(entry, draft), slot.name, stale.value)();
      } catch (error) {
        table.graph.host.warn(`An edit was dropped. ${error}`, stale.value);
      }
    }
  }
}

/** Whether a value is plain data, rather than a record, an identifier or an id. */
function isData(value: unknown): boolean {
  return isObject(value) && !findHandle(value) && !(value.type && (value.id ?? value.lid));
}

function edit(handle: Handle, slot: Slot, change: () => void): void {
  handle.core.graph.write(() => {
    change();
    handle.noteEdit();
    clearFaults(handle.entry, handle.layer, slot);
  });
}
