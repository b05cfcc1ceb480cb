import type { Change, Origin } from '@jsonapi-live/graph';
import type { AnyRecord } from './options';
import { recordOf } from './records/handle';
import { toPlain } from './records/snapshot';

/** One difference that a transaction made. Setting `field` to `from` reverses an update. */
export interface StoreChange {
  kind: Change['kind'];
  record: AnyRecord;
  origin: Origin;
  field?: string;
  from?: unknown;
  to?: unknown;
}

/** The graph's changes as programs see them: with records, and values as plain data. */
export function toChangeSet(changes: readonly Change[]): StoreChange[] {
  return changes.flatMap(({ kind, entry, origin, slot, from, to }) => {
    // A new record that merged with a known one lives on as that one.
    if (entry.successor) return [];
    const record = recordOf(entry);
    if (kind !== 'updated') return { kind, record, origin };
    const values = { field: slot.name, from: toPlain(slot, from), to: toPlain(slot, to) };
    return slot.name ? { kind, record, origin, ...values } : [];
  });
}
