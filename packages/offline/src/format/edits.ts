import {
  type Edit,
  type Entry,
  intendedValue,
  type Member,
  REMOVED,
  type Slot,
} from '@jsonapi-live/graph';
import type { References } from '../references';
import type { StoredEdit } from './format';
import { restoreValue, storeValue } from './values';

type Side = NonNullable<StoredEdit['base']>;

/** Throws if its value has no stored form. */
export function storeEdit(references: References, edit: Edit): StoredEdit {
  const { owner, slot, stamp, base, isImplied, isAccepted } = edit;
  const common = { field: slot.name, stamp, isImplied, isAccepted: isAccepted || undefined };
  if (slot === owner.table.graph.removal) return { kind: 'delete', ...common };
  const side = (value: unknown): Side =>
    edit.kind === 'value'
      ? { value: storeValue(slot, value) }
      : {
          members: (value as Member[]).map(({ entry, meta }) => ({
            ...references.to(entry),
            meta,
          })),
        };
  if (edit.kind === 'order') return { kind: 'order', ...common, ...side(edit.value) };
  const own = { ...common, ...side(intendedValue(edit)) };
  if (slot.kind === 'many') return { kind: edit.kind === 'link' ? 'add' : 'remove', ...own };
  const kind = edit.kind === 'value' ? 'set' : 'point';
  return { kind, ...own, base: base === undefined ? base : side(base) };
}

/** An edit that is yet to be filed, or none if it has nothing left to say. Call it inside a write. */
export function restoreEdit(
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
  const slot = table.slot(stored.field);
  if (!adoptKind(owner, slot, stored)) return;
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
  if (kind === 'set') return { kind: 'value', ...common, value };
  if (isGone) return;
  if (kind === 'order') return { kind, ...common, value };
  const [member] = value as Member[];
  if (!member && kind !== 'point') return;
  const link = { ...common, target: member?.entry ?? null, value: member?.meta };
  return { kind: kind === 'remove' ? 'unlink' : 'link', ...link };
}

/** What an edit is about: two edits with one subject cannot both hold. */
export function subjectOf(references: References, { kind, field, members }: StoredEdit): string {
  const member = (kind === 'add' || kind === 'remove') && members?.[0];
  return JSON.stringify([field, member ? references.keyOf(member) : kind]);
}

/** Teaches a schemaless store the kind of the field. False if a schema has made it another kind. */
function adoptKind({ table }: Entry, slot: Slot, { kind }: StoredEdit): boolean {
  const wanted = kind === 'set' ? 'attribute' : kind === 'point' ? 'one' : 'many';
  table.setKind(slot, wanted);
  if (slot.kind === wanted) return true;
  table.graph.host.warn(
    `A stored edit to "${slot.name}" of ${table.type} was left out: the field is of another kind now.`,
  );
  return false;
}
