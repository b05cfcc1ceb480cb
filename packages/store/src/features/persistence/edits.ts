import { isEqual } from '@jsonapi-live/document';
import {
  type Edit,
  type Entry,
  endsOf,
  heardAt,
  intendedValue,
  isInDoubt,
  type Member,
  noteDoubt,
  REMOVED,
  SENT,
  type Slot,
} from '@jsonapi-live/graph';
import type { StoredEdit } from './format';
import type { References } from './references';
import { restoreValue, storeValue } from './values';

type Side = NonNullable<StoredEdit['base']>;

/** Throws if its value has no stored form. */
export function storeEdit(references: References, edit: Edit): StoredEdit {
  const { owner, slot, stamp, base, isImplied, wire, write } = edit;
  const common = {
    field: slot.name,
    key: slot.key,
    stamp,
    isImplied,
    isInDoubt: isInDoubt(edit) || undefined,
  };
  if (slot === owner.table.graph.removal) return { kind: 'delete', ...common };
  if (edit.kind === 'value') {
    const sent = wire && !isEqual(wire.sent, wire.held) ? wire.sent : undefined;
    const value = write && wire ? { wire: wire.held, sent } : storeValue(slot, edit.value);
    const hasBase = base !== undefined && !slot.isRelationship;
    return {
      kind: 'set',
      ...common,
      value,
      base: hasBase ? { value: storeValue(slot, base) } : undefined,
    };
  }
  const side = (value: unknown): Side => ({
    members: (value as Member[]).map(({ entry, meta }) => ({ ...references.to(entry), meta })),
  });
  if (edit.kind === 'order') return { kind: 'order', ...common, ...side(edit.value) };
  const own = { ...common, ...side(intendedValue(edit)) };
  if (slot.kind === 'many') return { kind: edit.kind === 'link' ? 'add' : 'remove', ...own };
  return { kind: 'point', ...own, base: base === undefined ? base : side(base) };
}

/** An edit that is yet to be filed, or none if it has nothing left to say. Call it inside a write. */
export function restoreEdit(
  references: References,
  owner: Entry,
  stored: StoredEdit,
  layer: number,
): Edit | undefined {
  const edit = toEdit(references, owner, stored, layer);
  // Whatever the store holds of the field was read before the doubt arose.
  if (edit && stored.isInDoubt && !isInDoubt(edit))
    noteDoubt(edit, Math.max(owner.stamp, ...endsOf(edit).map((end) => heardAt(edit, ...end))));
  return edit;
}

function toEdit(
  references: References,
  owner: Entry,
  stored: StoredEdit,
  layer: number,
): Edit | undefined {
  const { table } = owner;
  const { kind, stamp } = stored;
  const isGone = owner.state === REMOVED;
  if (kind === 'delete') {
    const slot = table.graph.removal;
    return isGone ? undefined : { kind: 'value', owner, slot, layer, stamp, value: true };
  }
  const slot = slotOf(owner, stored);
  if (misfitOf(owner, stored) === 'kind') return;
  const side = ({ value, members = [] }: Side) =>
    value
      ? restoreValue(slot, value)
      : members.flatMap(({ meta, ...reference }) => {
          const entry = references.find(reference);
          if (entry) slot.inverseOn(entry);
          return entry && entry.state !== REMOVED ? { entry, meta } : [];
        });
  const value = side(stored);
  const common = { owner, slot, layer, stamp, base: stored.base && side(stored.base) };
  if (kind === 'set') {
    const { wire: held, sent = held } = stored.value ?? {};
    return {
      kind: 'value',
      ...common,
      value,
      wire: held === undefined || layer !== SENT ? undefined : { sent, held },
    };
  }
  if (isGone) return;
  if (kind === 'order') return { kind, ...common, value };
  const [member] = value as Member[];
  if (!member && kind !== 'point') return;
  const link = { ...common, target: member?.entry ?? null, value: member?.meta };
  return { kind: kind === 'remove' ? 'unlink' : 'link', ...link };
}

/** The field of an edit. The app may have renamed it since. */
export function slotOf({ table }: Entry, { kind, field, key }: StoredEdit): Slot {
  if (kind === 'delete') return table.graph.removal;
  const slot = table.slot(field);
  const isLeftOver = table.model.isDeclared && !table.model.fields.has(field);
  return isLeftOver || slot.key !== (key ?? slot.key) ? table.slotForKey(key ?? slot.key) : slot;
}

/** How the schema has come to rule an edit out, if it has. A store with none learns the field's kind. */
export function misfitOf(entry: Entry, stored: StoredEdit): 'kind' | 'access' | undefined {
  const slot = slotOf(entry, stored);
  const { kind } = stored;
  if (kind === 'delete') return;
  const wanted = kind === 'set' ? 'attribute' : kind === 'point' ? 'one' : 'many';
  entry.table.setKind(slot, wanted);
  if (slot.kind !== wanted && !(kind === 'set' && slot.takesData)) return 'kind';
  if (!slot.isWritable) return 'access';
}
