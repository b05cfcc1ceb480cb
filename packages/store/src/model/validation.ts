import type { Issue } from '@jsonapi-live/codec';
import type { FieldError, Path } from '@jsonapi-live/document';
import { isComplete, type Member, NEW, type Slot, valueAt } from '@jsonapi-live/graph';
import { untracked } from 'mobx';
import { type Handle, identifierOf, recordOf } from '../kernel/handle';
import { changeFaults } from './faults';
import { shaped } from './read-field';

/** The declared fields that have something to check: all on a new record, else those it has. */
export function checkableSlots({ entry, layer }: Handle): Slot[] {
  const { table } = entry;
  return [...table.model.fields.keys()]
    .map((name) => table.slot(name))
    .filter((slot) => entry.state === NEW || valueAt(entry, slot, layer) !== undefined);
}

/** Checks some fields, and the record's own rules unless told not to. Shows what it finds. */
export function validate(handle: Handle, slots: readonly Slot[], isWhole = true): FieldError[] {
  const { entry, layer, record } = handle;
  const errors = untracked(() => [
    ...slots.flatMap((slot) => toErrors([slot.name], check(handle, slot))),
    ...toErrors([], (isWhole && entry.table.model.check?.(record)) || []),
  ]);
  if (entry.table.model.isDeclared) {
    changeFaults(entry, layer, (faults) => {
      const isOther = (error: FieldError) => !slots.some((slot) => slot.name === error.field);
      faults.local = [...(isWhole ? [] : faults.local.filter(isOther)), ...errors];
      for (const slot of slots) faults.checked.set(slot, valueAt(entry, slot, layer));
    });
  }
  return errors;
}

export function toErrors(prefix: Path, issues: readonly Issue[]): FieldError[] {
  return issues.map(({ path: rest, message }) => {
    const path = [...prefix, ...rest];
    return { field: path[0] as string | undefined, path, message };
  });
}

function check({ entry, layer, draft }: Handle, slot: Slot): readonly Issue[] {
  const value = valueAt(entry, slot, layer);
  if (!slot.relationship) return slot.attribute?.check(value) ?? [];
  const targets = (value as Member[] | undefined)?.map((member) =>
    member.entry.exists ? recordOf(member.entry, draft) : identifierOf(member),
  );
  const issues = slot.relationship.check(shaped(slot, targets));
  // A rule about a whole list cannot judge a part of it; a fault in one member still counts.
  const isPart = slot.kind === 'many' && !isComplete(entry, slot);
  return isPart ? issues.filter((issue) => issue.path.length) : issues;
}
