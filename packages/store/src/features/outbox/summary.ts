import { getOwn, setOwn } from '@jsonapi-live/document';
import type { Entry } from '@jsonapi-live/graph';
import { recordOf } from '../../kernel/handle';
import type { PersistenceContext } from '../persistence/context';
import { slotOf } from '../persistence/edits';
import { restoreError } from '../persistence/errors';
import type { StoredEdit } from '../persistence/format';
import type { References } from '../persistence/references';
import { restoreValue } from '../persistence/values';
import { itemEntry, type LoadedItem } from './item';

/** What an app is shown of a write in the outbox: its record, what it saves, and why it last failed. */
export function summarizeWrite({ references }: PersistenceContext, item: LoadedItem) {
  const { edits, error } = item.stored;
  const entry = itemEntry(item);
  return {
    record: recordOf(entry),
    changes: changesIn(references, entry, edits),
    error: error && restoreError(error),
  };
}

/** Stored edits as plain data, by field. */
function changesIn(references: References, entry: Entry, edits: readonly StoredEdit[]) {
  const changes: Record<string, Record<string, unknown[]>> = {};
  for (const edit of edits.filter(({ kind }) => kind !== 'delete')) {
    const { kind, value, members = [] } = edit;
    const slot = slotOf(entry, edit);
    const identifiers = members.map((member) => ({ ...references.resolve(member) }));
    const lists = getOwn(changes, slot.name);
    const single = value ? restoreValue(slot, value) : (identifiers[0] ?? null);
    const isSingle = kind === 'set' || kind === 'point';
    setOwn(
      changes,
      slot.name,
      isSingle ? single : { ...lists, [kind]: [...(lists?.[kind] ?? []), ...identifiers] },
    );
  }
  return changes;
}
