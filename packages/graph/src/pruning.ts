import { isEqual } from '@jsonapi-live/document';
import { dropEdit, type Edit, ownEdits, rivalEdits } from './edits';
import { type Entry, type Member, NEW } from './entry';
import { beneath, EDITED, isComplete, membersAt, SENT, SERVER, valueAt, wireValue } from './layers';
import { isSameValue } from './same-value';
import type { Slot } from './table';

/** What an edit to an attribute or a to-one makes the field hold, in the form of `valueAt`. */
export function intendedValue({ kind, value, target }: Edit): unknown {
  return kind === 'value' ? value : target ? [{ entry: target, meta: value }] : [];
}

/** An entry's own edits in a layer that change something and can be sent. */
export function effectiveEdits(entry: Entry, layer: number, slot?: Slot): Edit[] {
  const isRedundant = redundancyCheck();
  return ownEdits(entry, layer, slot).filter((edit) => edit.slot.isWritable && !isRedundant(edit));
}

/** Drops those of some edits that say nothing which the layer beneath does not. */
export function dropRedundant(edits: Edit[]): void {
  const isOnServer = redundancyCheck(SERVER);
  // A write in flight may fail. Only a field's own edits then come back to stand in for this one.
  const isSafe = (edit: Edit) =>
    edit.layer !== EDITED ||
    isOnServer(edit) ||
    rivalEdits(edit, SENT).some(([sent]) => sent.owner === edit.owner && sent.home === EDITED);
  for (const edit of edits.filter(redundancyCheck()).filter(isSafe)) dropEdit(edit);
}

/** Brings the edits at some entries up to date with new server data. */
export function pruneEdits(entries: ReadonlySet<Entry>): void {
  const edits = new Set<Edit>();
  for (const entry of entries) {
    for (const filed of entry.edits?.values() ?? []) {
      for (const edit of filed) if (isConcerned(edit, entries)) edits.add(edit);
    }
  }
  for (const edit of edits) {
    const { owner, slot } = edit;
    // A field that was edited before it was loaded has no conflict with its first value.
    if (edit.base === undefined && slot.kind !== 'many') {
      edit.base = valueAt(owner, slot, beneath(edit.layer));
    }
    // A value that is never sent stands only until the server gives one.
    const givenAt = wireValue(owner, slot) === undefined ? 0 : owner.stampOf(slot.key);
    if (!slot.isWritable && Math.max(givenAt, owner.edge(slot)?.stamp ?? 0) > edit.stamp) {
      dropEdit(edit);
    }
  }
  // A draft keeps its edits: what lies beneath it may be unsaved, and change back.
  dropRedundant([...edits].filter((edit) => edit.layer === EDITED || edit.isAccepted));
}

/**
 * News of a link touches its owner, and its target too if that mirrors it. So saving one child
 * does not check the links of all its siblings again.
 */
function isConcerned({ kind, owner, slot, target }: Edit, touched: ReadonlySet<Entry>): boolean {
  if (kind !== 'link' || !target) return true;
  const isMirrored = slot.kind === 'many' && slot.isWritable && slot.inverseOn(target);
  return touched.has(owner) && (!isMirrored || touched.has(target));
}

/** Remembers the lists it read, so that checking many edits to one to-many is linear. */
function redundancyCheck(against?: number): (edit: Edit) => boolean {
  const lists = new Map<Entry, Record<string, Set<Entry>>>();
  const listOf = (owner: Entry, slot: Slot, layer: number) => {
    const known = lists.get(owner) ?? {};
    const key = `${slot.index} ${layer}`;
    lists.set(owner, known);
    known[key] ??= new Set(membersAt(owner, slot, layer)?.map((member) => member.entry));
    return known[key];
  };
  return (edit) => {
    const { kind, owner, slot, layer, target } = edit;
    const below = against ?? beneath(layer);
    if (slot.kind !== 'many') {
      const held = valueAt(owner, slot, below);
      // A link that brings no `meta` has nothing against the server's.
      if (target && !edit.value) return (held as Member[] | undefined)?.[0]?.entry === target;
      return isSameValue(slot, intendedValue(edit), held);
    }
    if (!target) {
      // On a new entry the order edit also says that the list was set, empty or not.
      if (owner.state === NEW) return false;
      return isEqual(membersAt(owner, slot, layer), membersAt(owner, slot, layer, edit));
    }
    const inverse = slot.inverseOn(target);
    const isHeld =
      inverse?.kind === 'one'
        ? membersAt(target, inverse, below)?.[0]?.entry === owner
        : listOf(owner, slot, below).has(target);
    if (kind === 'link') return isHeld;
    const isKnown = isComplete(owner, slot) || target.state === NEW;
    return !isHeld && (isKnown || (!!inverse && isComplete(target, inverse)));
  };
}
