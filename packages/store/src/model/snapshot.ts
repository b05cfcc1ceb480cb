import { getOwn, isEqual, isPlain, mapValues } from '@jsonapi-live/document';
import {
  beneath,
  type Edit,
  type Entry,
  type EntryCell,
  effectiveEdits,
  isSameValue,
  type Member,
  ownEdits,
  type Slot,
  valueAt,
} from '@jsonapi-live/graph';
import { identifierOf } from '../kernel/handle';
import { shaped, shownMembers } from './read-field';

// A record as plain, frozen data. Relationships appear as identifiers, so cycles end here.

/** The fields of an entry that have a value. */
export function presentSlots(entry: Entry, layer: number): Slot[] {
  return [...entry.table.slots.values()].filter(
    (slot) => slot.kind && valueAt(entry, slot, layer) !== undefined,
  );
}

/** A value from `valueAt`, as plain data. */
export function toPlain(slot: Slot, value: unknown): unknown {
  if (!slot.isRelationship) return frozen(value);
  const members = value as Member[] | undefined;
  return members && frozen(shaped(slot, members.map(identifierOf)));
}

export function snapshotOf(cell: EntryCell): Record<string, unknown> {
  const { entry, layer } = cell;
  // It leaves out the lists that are unknown, which shows as much as reading each of them.
  entry.forgotten?.clear();
  const fields = presentSlots(entry, layer).map((slot) => {
    const earlier = getOwn(cell.memo as Record<string, unknown> | undefined, slot.name);
    const value = slot.isRelationship
      ? shaped(slot, shownMembers(cell, slot)?.map(identifierOf))
      : valueAt(entry, slot, layer);
    return [slot.name, isSameValue(slot, value, earlier) ? earlier : value];
  });
  const own = { id: entry.id, type: entry.table.type };
  cell.memo = frozen({ ...own, ...Object.fromEntries(fields), ...own }, cell.memo);
  return cell.memo as Record<string, unknown>;
}

/** The edits that make the cell's field dirty, or its whole record. The cell follows their targets. */
export function dirtyEdits(cell: EntryCell): Edit[] {
  const { entry, layer, slot } = cell;
  for (const edited of entry.edits?.keys() ?? []) {
    if (edited.isRelationship && ownEdits(entry, layer, edited).length) shownMembers(cell, edited);
  }
  return effectiveEdits(entry, layer, slot.name ? slot : undefined);
}

export function isDirty(cell: EntryCell): boolean {
  return dirtyEdits(cell).length > 0;
}

export function changesOf(cell: EntryCell): Record<string, { from: unknown; to: unknown }> {
  const { entry, layer } = cell;
  const slots = new Set(dirtyEdits(cell).map((edit) => edit.slot));
  const changes = [...slots]
    .filter((slot) => slot.name)
    .map((slot) => {
      const [from, to] = [beneath(layer), layer].map((at) =>
        toPlain(slot, valueAt(entry, slot, at)),
      );
      return [slot.name, { from, to }];
    });
  return Object.fromEntries(changes);
}

/** A frozen copy, which shares the parts of an earlier one that are still equal. */
function frozen(value: unknown, earlier?: unknown): unknown {
  if (isEqual(value, earlier)) return earlier;
  if (!isPlain(value)) return value;
  const parts = isPlain(earlier) ? earlier : undefined;
  return Object.freeze(mapValues(value, (item, key) => frozen(item, getOwn(parts, key))));
}
