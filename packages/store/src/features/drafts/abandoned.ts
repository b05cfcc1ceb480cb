import { type Entry, type EntryCell, NEW, otherEnd, ownEdits } from '@jsonapi-live/graph';
import { type DraftLayer, handleOf } from '../../kernel/handle';

// A draft's new record that joined an `owned` relationship exists for its owner's sake. Once it has
// left, it is abandoned: the draft keeps it, so that it can be put back, but does not count it.

/** The new records of one draft that have had an owner. */
export class OwnedRecords {
  readonly #draft: DraftLayer;
  readonly #entries = new Set<Entry>();

  constructor(draft: DraftLayer) {
    this.#draft = draft;
  }

  /** Call it after each edit to an entry. Either end of a link may be the one that was edited. */
  note(entry: Entry): void {
    for (const [slot, edits] of entry.edits ?? []) {
      for (const edit of edits) {
        const other = edit.kind === 'link' && otherEnd(edit, entry, slot);
        if (!other || edit.layer !== this.#draft.layer) continue;
        if (slot.relationship?.owned && other.layer) this.#entries.add(other);
        if (slot.inverseOn(other)?.relationship?.owned && entry.layer) this.#entries.add(entry);
      }
    }
  }

  get size(): number {
    return this.#entries.size;
  }

  /** Those that no longer have an owner which counts, and that nothing else needs. Reactive. */
  abandoned(): Set<Entry> {
    const ties = new Map<Entry, Ties>();
    for (const entry of this.#entries) {
      const found = handleOf(entry, this.#draft).readWide(tiesOf);
      if (found) ties.set(entry, found);
    }
    const abandoned = new Set<Entry>();
    const isOut = (entry: Entry) => abandoned.has(entry) || this.#isMarked(entry);
    // Two passes, since a part that points back at its abandoned owner must not keep it.
    for (let size = -1; size !== abandoned.size; ) {
      size = abandoned.size;
      for (const [entry, { owners }] of ties) if (owners.every(isOut)) abandoned.add(entry);
    }
    for (let size = -1; size !== abandoned.size; ) {
      size = abandoned.size;
      for (const [entry, { owners, referrers }] of ties) {
        if (![...owners, ...referrers].every(isOut)) abandoned.delete(entry);
      }
    }
    return abandoned;
  }

  /** Lets go of those that were saved, committed or discarded. */
  prune(): void {
    for (const entry of this.#entries)
      if (entry.state !== NEW || !this.#draft.added.has(entry)) this.#entries.delete(entry);
  }

  #isMarked(entry: Entry): boolean {
    return ownEdits(entry, this.#draft.layer, entry.table.graph.removal).length > 0;
  }
}

interface Ties {
  owners: Entry[];
  /** The records with an edit that points at it, which cannot be saved without it. */
  referrers: Entry[];
}

/** Nothing once a save has taken it. Until then, all its links are edits that are filed at it. */
function tiesOf({ entry }: EntryCell): Ties | undefined {
  if (entry.state !== NEW || !entry.layer) return;
  const ties: Ties = { owners: [], referrers: [] };
  for (const [slot, edits] of entry.edits ?? []) {
    for (const edit of edits) {
      const other = edit.kind === 'link' && otherEnd(edit, entry, slot);
      if (!other) continue;
      const isTarget = edit.target === entry;
      const otherSlot = isTarget ? edit.slot : slot.inverseOn(other);
      if (otherSlot?.relationship?.owned) ties.owners.push(other);
      else if (isTarget) ties.referrers.push(other);
    }
  }
  return ties;
}
