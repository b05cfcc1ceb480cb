import { isEqual } from '@jsonapi-live/document';
import { isInDoubt } from './doubts';
import {
  alterEdit,
  contradicts,
  dropEdit,
  type Edit,
  fileEdit,
  isFiled,
  ownEdits,
  rivalEdits,
} from './edits';
import { type Entry, type Member, NEW } from './entry';
import { beneath, membersAt, valueAt } from './layers';
import { dropRedundant } from './pruning';
import type { Slot } from './table';

// Turns what a program wants a field to hold into edits. Within the store's layer or a draft's,
// no two edits contradict each other: the later one overrules the earlier as it is made.

type Intent = Pick<Edit, 'kind' | 'value' | 'target'>;

export function setValue(entry: Entry, slot: Slot, layer: number, value: unknown): void {
  dropRedundant([setSingle(entry, slot, layer, { kind: 'value', value })]);
}

export function setTarget(entry: Entry, slot: Slot, layer: number, member?: Member): void {
  const target = member?.entry ?? null;
  // Pointing at the same target again keeps the `meta` of its identifier.
  const held = [layer, beneath(layer)].flatMap((at) => membersAt(entry, slot, at) ?? []);
  const value = member?.meta ?? held.find((known) => known.entry === target)?.meta;
  dropRedundant([setSingle(entry, slot, layer, { kind: 'link', target, value })]);
}

/** Adds members to a to-many, or takes them out, whether or not its list is known. */
export function changeMembers(
  entry: Entry,
  slot: Slot,
  layer: number,
  kind: 'link' | 'unlink',
  members: readonly Member[],
): void {
  const edits = members.map(({ entry: target, meta }) =>
    makeEdit(entry, slot, layer, { kind, target, value: meta }),
  );
  dropRedundant(edits.filter(isFiled));
}

/** Makes a to-many hold a list. Members that `spare` picks stay even if the list lacks them. */
export function setMembers(
  entry: Entry,
  slot: Slot,
  layer: number,
  list: readonly Member[],
  spare?: (member: Entry) => boolean,
): void {
  const current = membersAt(entry, slot, layer) ?? [];
  const held = new Map<Entry, Member[]>();
  for (const member of current) held.set(member.entry, [...(held.get(member.entry) ?? []), member]);
  const wanted = list.map(({ entry, meta }) => {
    const known = held.get(entry)?.shift();
    return { entry, meta: meta ?? known?.meta };
  });
  const named = new Set(wanted.map((member) => member.entry));
  const leaving = current.filter((member) => !named.has(member.entry) && !spare?.(member.entry));
  const joining = wanted.filter((member) => !held.has(member.entry));

  for (const edit of ownEdits(entry, layer, slot)) if (edit.kind === 'order') dropEdit(edit);
  changeMembers(entry, slot, layer, 'unlink', leaving);
  changeMembers(entry, slot, layer, 'link', joining);
  const result = (membersAt(entry, slot, layer) ?? []).filter((member) => named.has(member.entry));
  // A member that comes back has the `meta` that the server gave it.
  const metas = new Map(result.map((member) => [member.entry, member.meta]));
  for (const member of joining) member.meta ??= metas.get(member.entry);
  const order = { kind: 'order', value: wanted } as const;
  const isUnsure = entry.doubts && isInDoubt({ ...order, owner: entry, slot, layer, stamp: 0 });
  if (entry.state === NEW || isUnsure || !isEqual(result, wanted))
    makeEdit(entry, slot, layer, order);
}

/** Moves an edit to another layer, where the later of it and any rival wins. */
export function moveEdit(edit: Edit, layer: number, stamp = edit.stamp): void {
  alterEdit(edit, { layer, stamp });
  if (edit.kind === 'link' || edit.kind === 'unlink') overrule(edit);
  if (edit.slot.kind === 'many' && edit.kind !== 'order') return;
  const rivals = ownEdits(edit.owner, layer, edit.slot).filter(({ kind }) => kind === edit.kind);
  const winner = rivals.pop();
  for (const rival of rivals) dropEdit(rival);
  if (winner && rivals[0]) winner.base = rivals[0].base;
}

function setSingle(entry: Entry, slot: Slot, layer: number, intent: Intent): Edit {
  const [previous] = ownEdits(entry, layer, slot);
  const base = previous ? previous.base : valueAt(entry, slot, beneath(layer));
  if (previous) dropEdit(previous);
  return Object.assign(makeEdit(entry, slot, layer, intent), { base });
}

function makeEdit(owner: Entry, slot: Slot, layer: number, intent: Intent): Edit {
  const edit = fileEdit({ owner, slot, layer, stamp: owner.table.graph.now(), ...intent });
  if (edit.kind === 'link' || edit.kind === 'unlink') overrule(edit);
  return edit;
}

/** Settles every contradiction between a link edit and the others in its layer. */
function overrule(edit: Edit): void {
  for (const [rival, end] of rivalEdits(edit, edit.layer)) {
    if (!isFiled(edit) || !isFiled(rival)) continue;
    const isSameField = rival.owner === edit.owner && rival.slot === edit.slot;
    if (!isSameField && !contradicts(rival, edit, end)) continue;
    const [loser, winner] = rival.stamp < edit.stamp ? [rival, edit] : [edit, rival];
    const isReplaced = winner.kind === 'link' && loser.owner === end[0] && loser.slot === end[1];
    if (loser.slot.kind === 'many' || isReplaced) {
      if (isSameField) winner.base = loser.base;
      dropEdit(loser);
    } else clearTarget(loser);
  }
}

/** A to-one edit whose target went elsewhere still means "not what it was". */
export function clearTarget(edit: Edit): void {
  alterEdit(edit, { target: null, value: undefined });
  dropRedundant([edit]);
}
