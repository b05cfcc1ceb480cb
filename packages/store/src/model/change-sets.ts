import type { Change } from '@jsonapi-live/graph';
import { recordOf } from '../kernel/handle';
import type { ChangeSet, LiveRecord } from '../types';
import { toPlain } from './snapshot';

/** The graph's changes as programs see them: with records, and values as plain data. */
export function toChangeSet(changes: readonly Change[]): ChangeSet {
  return changes.flatMap(({ kind, entry, origin, slot, from, to, isUnlisted }) => {
    // A new record that merged with a known one lives on as that one.
    if (entry.successor) return [];
    const record = recordOf(entry) as LiveRecord;
    if (kind !== 'updated') return { kind, record, origin };
    const values = { field: slot.name, from: toPlain(slot, from), to: toPlain(slot, to) };
    return slot.name && !isUnlisted ? { kind, record, origin, ...values } : [];
  });
}
