import { mirrorOf, targetsOf } from './edges';
import type { Entry } from './entry';
import { otherEnd } from './layers';
import type { Slot } from './table';

/** One local intent over the layer beneath. */
export interface Edit {
  /**
   * `value` sets an attribute. `link` sets a to-one or adds to a to-many, and `unlink` takes from
   * one. `order` arranges the members of a to-many.
   */
  kind: 'value' | 'link' | 'unlink' | 'order';
  owner: Entry;
  slot: Slot;
  layer: number;
  stamp: number;
  /** The attribute's value, the linked identifier's `meta`, or the arranged members. */
  value?: unknown;
  /** `null` empties a to-one. */
  target?: Entry | null;
  /** What the layer beneath held when the field was first edited; unused for a to-many. */
  base?: unknown;
  /** It was made before its field was loaded, and `base` is the first value that came. */
  isBlind?: boolean;
  /** While it waits for a job: the values that the server may show without having run it, if they are known. */
  shown?: unknown[];
  /** Sent on behalf of an edit at the other end, which is the one to keep if the write fails. */
  isImplied?: boolean;
  /** The layer that a sent edit came from, and returns to if the write fails. */
  home?: number;
  /** The write that owns it, while it is in the sent layer. */
  write?: EditOwner;
  /** An attribute's value as a request carries it, and as the server then holds it. Set by its write. */
  wire?: { sent: unknown; held: unknown };
  /** The outbox's key for the refused write that it came back from. */
  refusal?: string;
}

/** What the graph knows of a write. */
export interface EditOwner {
  /** In the state `job` the server has answered 202, and the edits stay until it shows their outcome. */
  state: string;
  edits: Edit[];
  /** Set once its caller has been told that it is saved. Its edits then lie beneath all others, in this order. */
  place?: number;
  isQueued?: boolean;
}

type End = [entry: Entry, slot: Slot];

/** The places where an edit is filed: its owner, and the target of a link. */
export function endsOf({ owner, slot, target }: Edit): End[] {
  const ends: End[] = [[owner, slot]];
  if (target) ends.push([target, mirrorOf(owner, slot, target) ?? owner.table.graph.references]);
  return ends;
}

export function fileEdit(edit: Edit): Edit {
  touchEdit(edit);
  if (edit.target === null) edit.owner.table.graph.emptied.add(edit);
  for (const [entry, slot] of endsOf(edit)) {
    entry.table.recall(entry);
    entry.edits ??= new Map();
    entry.edits.set(slot, (entry.edits.get(slot) ?? new Set<Edit>()).add(edit));
  }
  return edit;
}

export function dropEdit(edit: Edit): void {
  touchEdit(edit);
  edit.owner.table.graph.emptied.delete(edit);
  for (const [entry, slot] of endsOf(edit)) {
    const edits = entry.edits?.get(slot);
    if (edits?.delete(edit) && !edits.size) entry.edits?.delete(slot);
    if (!entry.edits?.size) entry.edits = undefined;
  }
}

/** Changes an edit in place, so that whoever holds it still has it. */
export function alterEdit(edit: Edit, changes: Partial<Edit>): void {
  dropEdit(edit);
  fileEdit(Object.assign(edit, changes));
}

export function isFiled(edit: Edit): boolean {
  return !!edit.owner.edits?.get(edit.slot)?.has(edit);
}

/** Every edit filed at an entry, its own and those that point at it. */
export function filedEdits(entry: Entry): Edit[] {
  return [...new Set([...(entry.edits?.values() ?? [])].flatMap((edits) => [...edits]))];
}

/** An entry's own edits in one layer, oldest first. */
export function ownEdits(entry: Entry, layer: number, slot?: Slot): Edit[] {
  const edits = slot ? [...(entry.edits?.get(slot) ?? [])] : filedEdits(entry);
  entry.table.graph.work += edits.length;
  return edits
    .filter((edit) => edit.owner === entry && edit.layer === layer && (!slot || edit.slot === slot))
    .sort((a, b) => a.stamp - b.stamp);
}

/** The edits in a layer that speak of the same value or link as one, or claim the same to-one. */
export function rivalEdits(edit: Edit, layer: number): [rival: Edit, at: End][] {
  const ends = endsOf(edit);
  const filed = ([entry, slot]: End) => entry.edits?.get(slot) ?? new Set<Edit>();
  const single = ends.filter(([, slot]) => slot.kind === 'one');
  // Edits about the same two entries are filed at both ends, so the shorter list has them all.
  const shortest = ends.sort((a, b) => filed(a).size - filed(b).size).slice(0, 1);
  return (single.length ? single : shortest).flatMap((end) =>
    [...filed(end)]
      .filter((rival) => rival !== edit && rival.layer === layer)
      .filter((rival) => single.length || isSamePair(rival, edit, end))
      .map((rival): [Edit, End] => [rival, end]),
  );
}

/** Whether two edits that are filed at one end are about the same other end. */
function isSamePair(a: Edit, b: Edit, end: End): boolean {
  return otherEnd(a, ...end) === otherEnd(b, ...end) && (!!end[1].kind || a.slot === b.slot);
}

/** Whether two link edits that are filed at one end cannot both hold. */
export function contradicts(a: Edit, b: Edit, end: End): boolean {
  return isSamePair(a, b, end) ? a.kind !== b.kind : a.kind === 'link' && b.kind === 'link';
}

/** Touches both ends, and whoever else has a claim on a to-one end. */
export function touchEdit(edit: Edit): void {
  const { graph } = edit.owner.table;
  for (const [entry, slot] of endsOf(edit)) {
    graph.touch(entry, slot);
    if (slot.kind !== 'one' || !slot.relationship?.inverses.size) continue;
    const claims = [...(entry.edits?.get(slot) ?? [])].map((claim) => otherEnd(claim, entry, slot));
    for (const rival of [...targetsOf(entry.edge(slot)), ...claims]) {
      const inverse = rival && slot.inverseOn(rival);
      if (rival && inverse) graph.touch(rival, inverse);
    }
  }
}
