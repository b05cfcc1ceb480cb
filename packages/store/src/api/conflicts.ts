import { mapValues } from '@jsonapi-live/document';
import { EDITED, type EntryCell, intendedValue, ownEdits, SENT } from '@jsonapi-live/graph';
import { coreOf } from '../kernel/core';
import { conflictUnder, ownAt } from '../model/conflicts';
import { dirtyEdits, toPlain } from '../model/snapshot';
import { outboxOf } from '../saving/outbox';

/** The conflicts of the edits that the cell's layer has yet to save, and of those that are queued. */
export function conflictsOf(cell: EntryCell): Record<string, unknown> {
  const { entry, layer } = cell;
  const refused = outboxOf(coreOf(entry))?.refusedSlots(entry) ?? [];
  const queued =
    layer === EDITED ? ownEdits(entry, SENT).filter(({ write }) => write?.isQueued) : [];
  const slots = new Set([...[...dirtyEdits(cell), ...queued].map(({ slot }) => slot), ...refused]);
  const conflicts = [...slots].flatMap((slot) => {
    const top = ownAt(entry, slot, layer).pop();
    const conflict = top && conflictUnder(top);
    if (!conflict) return [];
    const sides = { base: conflict.base, mine: intendedValue(top), theirs: conflict.theirs };
    return [[slot.name, mapValues(sides, (value) => toPlain(slot, value))]];
  });
  return Object.fromEntries(conflicts);
}
