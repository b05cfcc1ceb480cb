import type { RelationshipObject } from '@jsonapi-live/document';
import { targetsOf } from './edges';
import type { Slot, Table } from './table';

// Without a schema, the shape of linkage says whether a field is a to-one or a to-many. Some servers
// give `[]` for an empty to-one, or a list from a to-one's link, so those settle nothing.

/** Takes note of the shape of some linkage. */
export function learnKind(table: Table, slot: Slot, data: RelationshipObject['data']): void {
  if (!Array.isArray(data)) {
    if (data && slot.mayBeOne) makeToOne(table, slot);
    table.setKind(slot, data === undefined ? 'relationship' : 'one');
  } else if (data.length) table.setKind(slot, 'many');
  else if (slot.kind !== 'one' && slot.kind !== 'many') {
    table.setKind(slot, 'many');
    slot.mayBeOne = slot.isRelationship;
  }
}

function makeToOne(table: Table, slot: Slot): void {
  for (const entry of table.entries()) {
    const edge = entry.edge(slot);
    if (!edge?.value) continue;
    table.graph.touch(entry, slot);
    edge.value = targetsOf(edge)[0] ?? (edge.isComplete ? null : undefined);
    edge.memberStamps = undefined;
  }
  slot.mayBeOne = false;
  slot.kind = 'relationship';
}
