import { getOwn, type Meta } from '@jsonapi-live/document';
import { stampFor, targetsOf } from './edges';
import type { Edit } from './edits';
import { type Entry, type Member, NEW } from './entry';
import type { Slot } from './table';

// Reads a field as one layer sees it: the server's value, with the edits of the layers up to that
// one replayed over it. An edit to a relationship is filed at both of its ends, so the mirrored
// side of an inverse is derived here and never stored.

export const SERVER = 0;
/** The edits that writes own: in a request, in the outbox, or waiting for a job. */
export const SENT = 1;
export const EDITED = 2;
// Every higher number is a draft. It lies directly on `EDITED`, and sees no other draft.

export function beneath(layer: number): number {
  return Math.min(layer - 1, EDITED);
}

/** Which edits a read sees: those up to a layer, or those that a test picks, as for one write. */
export type Viewpoint = number | ((edit: Edit) => boolean);

/** The edits that are seen at one slot of an entry, the winning one last. */
export function editsAt(entry: Entry, slot: Slot, layer: Viewpoint): Edit[] {
  const edits = entry.edits?.get(slot);
  if (!edits) return [];
  const isSeen =
    typeof layer === 'number'
      ? (edit: Edit) => edit.layer === layer || edit.layer <= Math.min(layer, EDITED)
      : layer;
  return [...edits].filter(isSeen).sort(compareEdits);
}

/** Lowest first: the writes that have a place, in order; the other edits, by age; a draft's. */
export function compareEdits(a: Edit, b: Edit): number {
  return (
    +(a.layer > EDITED) - +(b.layer > EDITED) ||
    (a.write?.place ?? Infinity) - (b.write?.place ?? Infinity) ||
    a.stamp - b.stamp
  );
}

/** An attribute's decoded value, or a relationship's members. */
export function valueAt(entry: Entry, slot: Slot, layer: Viewpoint): unknown {
  if (slot.isRelationship) return membersAt(entry, slot, layer);
  const edit = entry.edits && editsAt(entry, slot, layer).pop();
  if (edit) return edit.value;
  const wire = wireValue(entry, slot);
  if (!slot.attribute) return wire;
  if (wire === undefined) return slot.attribute.local ? localDefault(entry, slot) : wire;
  const result = slot.attribute.decode(wire);
  return result.ok ? result.value : undefined;
}

/** No server will ever give a local attribute, so its default lies beneath every layer. */
function localDefault(entry: Entry, slot: Slot): unknown {
  if (!entry.attributes && entry.state !== NEW) return;
  slot.defaults ??= new WeakMap();
  if (!slot.defaults.has(entry)) {
    const value = entry.table.graph.guard(`The default of "${slot.name}"`, () =>
      slot.attribute?.initial(),
    );
    slot.defaults.set(entry, value);
  }
  return slot.defaults.get(entry);
}

/** An attribute as the server sent it. */
export function wireValue(entry: Entry, slot: Slot): unknown {
  return slot.isShown ? getOwn(entry.attributes, slot.key) : undefined;
}

/** The end of a link edit that is not this one. */
export function otherEnd(edit: Edit, entry: Entry, slot: Slot): Entry | null | undefined {
  return isOwn(edit, entry, slot) ? edit.target : edit.owner;
}

/** An entry that points at itself is at both ends of the edit, so the slot tells them apart. */
function isOwn(edit: Edit, entry: Entry, slot: Slot): boolean {
  return edit.owner === entry && edit.slot === slot;
}

/** A relationship's members, at most one for a to-one, or `undefined` while nothing is known. */
export function membersAt(
  entry: Entry,
  slot: Slot,
  layer: Viewpoint,
  ignored?: Edit,
): Member[] | undefined {
  const edge = entry.edge(slot);
  const edits = entry.edits && editsAt(entry, slot, layer);
  if (edge?.value === undefined && !edits?.length) return;
  let members: Member[] = [];
  const targets = targetsOf(edge);
  entry.table.graph.work += targets.length + (edits?.length ?? 0);
  for (let index = 0; index < targets.length; index++) {
    const target = targets[index] as Entry;
    if (target.removedAt && isGone(entry, slot, target)) continue;
    members.push({ entry: target, meta: edge?.metas?.[index] });
  }

  const latest = edits?.length ? new Map<Entry, Edit>() : undefined;
  let order: Edit | undefined;
  if (edits && latest) {
    for (const edit of edits) {
      const other = otherEnd(edit, entry, slot);
      if (edit.kind === 'order' && edit !== ignored) order = edit;
      if (edit.kind === 'link' && slot.kind !== 'many') {
        latest.clear();
        members = members.filter((member) => member.entry === other);
        if (isOwn(edit, entry, slot)) members = [];
      }
      if (other) latest.set(other, edit);
    }
    const held = new Set(members.map((member) => member.entry));
    for (const [other, edit] of latest) {
      const meta = isOwn(edit, entry, slot) ? (edit.value as Meta | undefined) : undefined;
      if (!held.has(other)) members.push({ entry: other, meta });
    }
  }
  if (latest || members.some((member) => member.entry.edits)) {
    members = members.filter(({ entry: other }) => {
      const edit = latest?.get(other);
      return edit?.kind !== 'unlink' && !isTaken(other, slot.inverseOn(other), entry, edit, layer);
    });
  }
  return order ? arrange(members, order.value as Member[]) : members;
}

/** Whether a relationship is known in full. */
export function isComplete(entry: Entry, slot: Slot): boolean {
  const edge = entry.edge(slot);
  return (
    entry.state === NEW || (slot.kind === 'many' ? !!edge?.isComplete : edge?.value !== undefined)
  );
}

/** Deleted; or deleted and made again, since this edge last named it. */
function isGone(entry: Entry, slot: Slot, target: Entry): boolean {
  if (target.isVoid) return true;
  return !slot.inverseOn(target) && stampFor(entry.edge(slot), target) < target.removedAt;
}

/** Whether an edit later than `since` gave the to-one at the other end to someone else. */
function isTaken(
  other: Entry,
  inverse: Slot | undefined,
  entry: Entry,
  since: Edit | undefined,
  layer: Viewpoint,
): boolean {
  if (!other.edits || inverse?.kind !== 'one') return false;
  return editsAt(other, inverse, layer).some(
    (edit) =>
      edit.kind === 'link' &&
      otherEnd(edit, other, inverse) !== entry &&
      (!since || compareEdits(edit, since) > 0),
  );
}

/** Puts the members that an order names into their places; the others stay where they are. */
function arrange(members: Member[], order: Member[]): Member[] {
  const held = new Set(members.map((member) => member.entry));
  const queue = order
    .map(({ entry, meta }) => ({ entry: entry.current, meta }))
    .filter((member) => held.has(member.entry));
  const named = new Set(queue.map((member) => member.entry));
  let next = 0;
  const placed = members.flatMap((member) =>
    named.has(member.entry) ? (queue[next++] ?? []) : member,
  );
  return [...placed, ...queue.slice(next)];
}
