import {
  compareEdits,
  doubtsOf,
  EDITED,
  type Edit,
  type Entry,
  editsAt,
  heardAt,
  intendedValue,
  isSameBase,
  type Member,
  SENT,
  type Slot,
  type Viewpoint,
  valueAt,
} from '@jsonapi-live/graph';

// Each edit remembers the value that it was made over. It is in conflict when something else lies
// beneath it now. To-many edits are intents over the server's list, so they never are.

export interface Conflict {
  edit: Edit;
  base: unknown;
  theirs: unknown;
}

/** The conflict of an edit, or else of one beneath it that it would replace: the store's, or a queued one. */
export function conflictUnder(top: Edit): Conflict | undefined {
  const { owner, slot } = top;
  const below = ownAt(owner, slot, beneathOf(top));
  // Of the edits that count as saved, only the first can meet a change on the server.
  const candidates = [
    top,
    below.find(({ layer }) => layer === EDITED),
    below.find(({ write }) => write?.place !== undefined),
  ];
  for (const edit of candidates) {
    const conflict = edit && conflictOf(edit);
    if (conflict) return conflict;
  }
}

/** An entry's own edits to one field, as a layer sees them. */
export function ownAt(entry: Entry, slot: Slot, layer: Viewpoint): Edit[] {
  return editsAt(entry, slot, layer).filter((edit) => edit.owner === entry && edit.slot === slot);
}

/** What the field would show without an edit, and without those made after it. */
export function valueBeneath(edit: Edit): unknown {
  return valueAt(edit.owner, edit.slot, beneathOf(edit));
}

/** Whether it is the server's own doing: a to-one whose target was deleted, or a value that it tidied. */
export function isHarmless({ edit, base, theirs }: Conflict): boolean {
  if (edit.slot.isRelationship)
    return !!(base as Member[])[0]?.entry.isVoid && !(theirs as Member[] | undefined)?.length;
  const tidy = (text: string) => (/^\d{4}-\d\d-\d\d/.test(text) && Date.parse(text)) || text.trim();
  return typeof base === 'string' && typeof theirs === 'string' && tidy(base) === tidy(theirs);
}

function conflictOf(edit: Edit): Conflict | undefined {
  const { owner, slot, base, kind } = edit;
  if (!slot.name || slot.kind === 'many' || base === undefined) return;
  if (kind === 'value' && slot.isRelationship) return;
  const theirs = valueBeneath(edit);
  if (theirs === undefined && !heardAt(edit, owner, slot)) return;
  // The value of a write whose answer was lost is the user's own.
  const own = [edit, ...doubtsOf(owner).filter((doubt) => doubt.slot === slot)];
  const known = [base, ...own.map(intendedValue)];
  if (!known.some((value) => isSameBase(slot, value, theirs))) return { edit, base, theirs };
}

function beneathOf(edit: Edit): (other: Edit) => boolean {
  const isDrafts = ((edit.layer === SENT && edit.home) || edit.layer) > EDITED;
  return (other) => other.layer <= (isDrafts ? EDITED : SENT) && compareEdits(other, edit) < 0;
}
