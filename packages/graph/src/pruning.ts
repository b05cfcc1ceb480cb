import { isEqual } from '@jsonapi-live/document';
import { dropEdit, type Edit, filedEdits, ownEdits } from './edits';
import { type Entry, type Member, NEW } from './entry';
import { beneath, EDITED, isComplete, membersAt, valueAt, wireValue } from './layers';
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
  for (const edit of edits.filter(redundancyCheck())) dropEdit(edit);
}

/** Brings the edits at an entry up to date with new server data. */
export function pruneEdits(entry: Entry): void {
  const edits = filedEdits(entry);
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
  dropRedundant(edits.filter((edit) => edit.layer === EDITED || edit.isAccepted));
}

/** Remembers the last list it read, so that checking many edits to one to-many is linear. */
function redundancyCheck(): (edit: Edit) => boolean {
  let last: [owner: Entry, slot: Slot, held: Set<Entry>] | undefined;
  const entriesOf = (members: Member[] = []) => new Set(members.map((member) => member.entry));
  return (edit) => {
    const { kind, owner, slot, layer, target } = edit;
    const below = beneath(layer);
    if (slot.kind !== 'many') return isEqual(intendedValue(edit), valueAt(owner, slot, below));
    if (!target) {
      // On a new entry the order edit also says that the list was set, empty or not.
      if (owner.state === NEW) return false;
      return isEqual(membersAt(owner, slot, layer), membersAt(owner, slot, layer, edit));
    }
    const inverse = slot.inverseOn(target);
    let isHeld: boolean;
    if (inverse?.kind === 'one') isHeld = membersAt(target, inverse, below)?.[0]?.entry === owner;
    else {
      if (last?.[0] !== owner || last[1] !== slot) {
        last = [owner, slot, entriesOf(membersAt(owner, slot, below))];
      }
      isHeld = last[2].has(target);
    }
    if (kind === 'link') return isHeld;
    const isKnown = isComplete(owner, slot) || target.state === NEW;
    return !isHeld && (isKnown || (!!inverse && isComplete(target, inverse)));
  };
}
