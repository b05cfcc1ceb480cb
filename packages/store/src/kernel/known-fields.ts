import { toList } from '@jsonapi-live/document';
import { type Slot, type Table, wireValue } from '@jsonapi-live/graph';
import type { KnownField } from '@jsonapi-live/query';

/** The first value found is kept, since the store's own writes may replace all that the server showed. */
const samples = new WeakMap<Slot, unknown>();

/** The field of a type that has some wire key, or else that name. */
export function findSlot(table: Table, key: string | undefined): Slot | undefined {
  const slots = [...table.slots.values()].filter((slot) => slot.kind);
  return slots.find((slot) => slot.key === key) ?? slots.find((slot) => slot.name === key);
}

/** A field as a dialect is told of it. */
export function knownField(table: Table, slot: Slot): KnownField {
  return {
    kind: slot.kind,
    types: slot.relationship?.types ?? toList(slot.target?.type),
    shape: slot.attribute?.shape.kind,
    get sample() {
      for (const entry of table.byId.values()) {
        if (samples.get(slot) != null) break;
        samples.set(slot, wireValue(entry, slot));
      }
      return samples.get(slot);
    },
  };
}

/** The types that a relationship points at, as far as they are known. */
export function targetTypes({ relationship, isPolymorphic, target }: Slot): readonly string[] {
  if (relationship) return relationship.types;
  return target && !isPolymorphic ? [target.type] : [];
}
