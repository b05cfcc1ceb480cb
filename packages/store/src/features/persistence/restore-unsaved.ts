import {
  dropRedundant,
  EDITED,
  type Edit,
  type Entry,
  fileEdit,
  isFiled,
  moveEdit,
  SENT,
  watchEdit,
} from '@jsonapi-live/graph';
import { changeFaults } from '../../model/faults';
import { newestIn } from '../hydration/foreign-stamps';
import type { PersistenceContext } from './context';
import { misfitOf, restoreEdit } from './edits';
import type { StoredEdits } from './format';
import { restoreWrites, wireOrPlain } from './jobs';

/**
 * Makes stored edits the store's unsaved ones. Gives the entry of each row, oldest first, or none
 * for a new record that was given up. Call it inside a write.
 */
export function restoreUnsavedEdits(
  context: PersistenceContext,
  rows: ReadonlyMap<string, StoredEdits>,
): { key: string; entry?: Entry }[] {
  const { core, references } = context;
  // A tab may have stored these after this one last looked.
  const now = core.graph.clock.now(newestIn([...rows.values()]));
  const start = (row: StoredEdits) => row.edits[0]?.stamp ?? now;
  // Every new record is there before any edit points at it.
  const owned = [...rows]
    .sort(([, a], [, b]) => start(a) - start(b))
    .map(([key, row]) => ({ key, row, entry: references.obtain(row.record) }));
  const edits: Edit[] = [];
  for (const { row, entry } of owned) {
    if (!entry) continue;
    const { errors } = row;
    if (errors) changeFaults(entry, EDITED, (faults) => Object.assign(faults, { server: errors }));
    const writeFor = restoreWrites(entry, row);
    for (const stored of row.edits) {
      const write = stored.isAccepted ? writeFor(stored) : undefined;
      const edit = restoreEdit(references, entry, stored, write ? SENT : EDITED);
      if (misfitOf(entry, stored) === 'kind' && !stored.refusal) {
        core.warn(
          `A stored edit to "${stored.field}" of ${entry.table.type} was left out: the field is of another kind now.`,
        );
      }
      if (!edit) continue;
      const { refusal, isImplied } = stored;
      edits.push(Object.assign(edit, { write, refusal, isImplied, home: EDITED }));
      if (!write) continue;
      write.edits.push(edit);
      // What the write in doubt had sent is not stored, so the next read may show anything.
      if (!stored.isInDoubt) watchEdit(edit);
      if (edit.kind === 'value') edit.wire ??= wireOrPlain(edit);
    }
  }
  for (const edit of edits.sort((a, b) => a.stamp - b.stamp)) {
    fileEdit(edit);
    if (!edit.write) moveEdit(edit, EDITED);
  }
  dropRedundant(edits.filter((edit) => isFiled(edit) && edit.layer === EDITED));
  return owned;
}
