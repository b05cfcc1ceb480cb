import { stampFor } from './edges';
import { type Edit, endsOf, touchEdit } from './edits';
import type { Entry } from './entry';
import type { Graph } from './graph';
import { otherEnd, wireValue } from './layers';
import type { Slot } from './table';

// The server layer is not always what the server holds. After a lost answer it may hold the edit
// that was sent, and of a field that it never returns, nothing can be said. An edit that equals the
// server layer is then still worth sending.

/** A copy of an edit that was sent. It stands until the server speaks of its field after `stamp`. */
export interface Doubt extends Edit {
  /** The write succeeded and its value is in the server layer, but the server never returned it. */
  isUnechoed?: boolean;
}

export function noteDoubt(
  edit: Omit<Edit, 'layer' | 'stamp'>,
  stamp: number,
  isUnechoed?: boolean,
): void {
  const { kind, owner, slot, target, value } = edit;
  const doubt = { kind, owner, slot, target, value, stamp, isUnechoed, layer: 0 };
  if (target) owner.table.graph.linkDoubts.add(doubt);
  for (const [entry] of slot.name ? endsOf(doubt) : []) {
    entry.doubts ??= [];
    entry.doubts.push(doubt);
  }
}

/** The doubts about an entry that still stand. */
export function doubtsOf(entry: Entry): readonly Doubt[] {
  const standing = entry.doubts?.filter(stands);
  entry.doubts = standing?.length ? standing : undefined;
  return standing ?? [];
}

/** News at one end of a link ends a doubt at the other too, where no data may have changed. */
export function endLinkDoubts({ linkDoubts }: Graph): void {
  for (const doubt of linkDoubts) {
    if (stands(doubt) && !doubt.owner.isVoid) continue;
    linkDoubts.delete(doubt);
    for (const [entry, slot] of endsOf(doubt)) entry.edits?.get(slot)?.forEach(touchEdit);
  }
}

function stands(doubt: Doubt): boolean {
  return endsOf(doubt).every((end) => heardAt(doubt, ...end) <= doubt.stamp);
}

/** Whether the server may hold something other than its layer says, in the place that an edit sets. */
export function isInDoubt(edit: Edit): boolean {
  return endsOf(edit).some(([entry, slot], at) => {
    const isList = slot.kind === 'many';
    if (!slot.kind || (isList && at)) return false;
    // A doubt about a member is filed at both ends, and the member has far fewer than its list.
    const other = otherEnd(edit, entry, slot);
    return doubtsOf((isList && other) || entry).some(
      (doubt) =>
        endsOf(doubt).some((end) => end[0] === entry && end[1] === slot) &&
        (!isList || otherEnd(doubt, entry, slot) === other),
    );
  });
}

/** When the server last spoke of the place that an edit sets, at one of its ends. */
export function heardAt(edit: Edit, entry: Entry, slot: Slot): number {
  const edge = entry.edge(slot);
  const other = otherEnd(edit, entry, slot);
  if (slot.isRelationship) return other ? stampFor(edge, other) : (edge?.stamp ?? 0);
  return wireValue(entry, slot) === undefined ? 0 : entry.stampOf(slot.key);
}
