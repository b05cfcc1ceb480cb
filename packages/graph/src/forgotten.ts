import { targetsOf } from './edges';
import type { Entry, Member } from './entry';
import type { Slot } from './table';

// Assigning a whole list of ids takes out the members that it does not name, and a `gc` between the
// read and the assignment must not change that. So a dropped entry keeps the ids of its members,
// though not their entries, which would keep them in memory.
//
// It keeps them only until the field is read again. That read shows none of them, so after it
// `note.tagsId = [...note.tagsId, id]` means to add one member, not to take the others out.

/** Call it before an entry's edges are dropped. */
export function noteForgotten(entry: Entry): void {
  for (const slot of entry.table.relationships) {
    const targets = slot.kind === 'many' ? targetsOf(entry.edge(slot)) : [];
    if (!targets.length) continue;
    const ids = targets.flatMap(({ table, id, isVoid }) => (isVoid ? [] : [[table, id]]));
    entry.forgotten = (entry.forgotten ?? new Map()).set(slot, ids);
  }
}

/** The forgotten members of a to-many that a list does not name. */
export function forgottenMembers(entry: Entry, slot: Slot, list: readonly Member[]): Member[] {
  const named = new Set(list.map((member) => member.entry));
  return (entry.forgotten?.get(slot) ?? [])
    .map(([table, id]) => ({ entry: table.entry(id), meta: undefined }))
    .filter((member) => !named.has(member.entry) && !member.entry.isVoid);
}
