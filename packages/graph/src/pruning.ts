import { isEqual } from '@jsonapi-live/document';
import { doubtsOf, heardAt, isInDoubt } from './doubts';
import { dropEdit, type Edit, type EditOwner, ownEdits, rivalEdits } from './edits';
import { type Entry, type Member, NEW } from './entry';
import {
  beneath,
  compareEdits,
  EDITED,
  editsAt,
  isComplete,
  membersAt,
  SENT,
  SERVER,
  type Viewpoint,
  valueAt,
} from './layers';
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
    rivalEdits(edit, SENT).some(
      ([sent]) => sent.owner === edit.owner && sent.home === EDITED && !sent.write?.isQueued,
    );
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
  const pending = [...edits].filter((edit) => edit.write?.state === 'job');
  for (const edit of pending.sort(compareEdits)) endIfShown(edit);
  for (const edit of edits) {
    const { owner, slot } = edit;
    // A field that was edited before it was loaded has no conflict with its first value.
    const isFirst = () => !edit.write || editsAt(owner, slot, SENT)[0] === edit;
    if (edit.base === undefined && slot.kind !== 'many' && owner.state !== NEW && isFirst()) {
      const isOlder = (other: Edit) =>
        other.layer <= beneath(edit.layer) && compareEdits(other, edit) < 0;
      edit.base = valueAt(owner, slot, isOlder);
      edit.isBlind = edit.base !== undefined;
    }
    // A value that is never sent stands only until the server gives one.
    const isOverruled = !slot.isWritable && heardAt(edit, owner, slot) > edit.stamp;
    if (isOverruled && !edit.write && !edit.refusal) dropEdit(edit);
  }
  // A draft keeps its edits: what lies beneath it may be unsaved, and change back.
  dropRedundant([...edits].filter((edit) => edit.layer === EDITED));
}

/** Has an edit that waits for a job stay until the server shows something other than it does now. */
export function watchEdit(edit: Edit): void {
  const { owner, slot, base } = edit;
  if (slot.kind === 'many') return;
  const held = valueAt(owner, slot, SERVER);
  const lost = doubtsOf(owner).filter((doubt) => doubt.owner === owner && doubt.slot === slot);
  edit.shown = [held === undefined ? base : held, ...lost.map(intendedValue)];
}

/**
 * Drops an edit that waits for a job once the server shows its outcome. The server may have tidied
 * the value, so any change counts that came with a read which was sent after the 202. That may also
 * be someone else's change: the write then keeps the edit, to hand it back if the job fails, unless
 * a later job has replaced it.
 */
function endIfShown(edit: Edit): void {
  const { owner, slot, shown } = edit;
  const write = edit.write as EditOwner;
  const rivals = rivalEdits(edit, SENT).map(([rival]) => rival);
  // With two jobs on one field, the second may ask for the value that the first has yet to replace.
  if (rivals.some((rival) => compareEdits(rival, edit) < 0)) return;
  const isChanged = shown?.every(
    (value) => !isSameValue(slot, value, valueAt(owner, slot, SERVER)),
  );
  const later = rivals.filter((rival) => rival.owner === owner && rival.write?.state === 'job');
  if (isChanged || (!shown && !isInDoubt(edit))) [edit, ...later].forEach(watchEdit);
  const isDone = redundancyCheck(SERVER)(edit);
  if (!isDone && (!isChanged || heardAt(edit, owner, slot) < (write.place ?? 0))) return;
  if (isDone || later.length) write.edits = write.edits.filter((each) => each !== edit);
  dropEdit(edit);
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

/**
 * Tests whether an edit says nothing new, against the layer beneath it unless another is given. It
 * remembers the lists it read, so that checking many edits to one to-many is linear.
 */
export function redundancyCheck(against?: number, view?: Viewpoint): (edit: Edit) => boolean {
  const lists = new Map<Entry, Record<string, Set<Entry>>>();
  const listOf = (owner: Entry, slot: Slot, layer: number) => {
    const known = lists.get(owner) ?? {};
    const key = `${slot.index} ${layer}`;
    lists.set(owner, known);
    known[key] ??= new Set(membersAt(owner, slot, layer)?.map((member) => member.entry));
    return known[key];
  };
  const isRepeat = (edit: Edit) => {
    const { kind, owner, slot, layer, target } = edit;
    if (kind === 'value' && slot.isRelationship) return false;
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
      const at = view ?? layer;
      return isEqual(membersAt(owner, slot, at), membersAt(owner, slot, at, edit));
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
  return (edit) => isRepeat(edit) && !isInDoubt(edit);
}
