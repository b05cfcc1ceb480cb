import {
  alterEdit,
  compareEdits,
  dropEdit,
  dropRedundant,
  EDITED,
  type Edit,
  type Entry,
  editsAt,
  filedEdits,
  fileEdit,
  intendedValue,
  isFiled,
  isSameBase,
  membersAt,
  moveEdit,
  NEW,
  noteDoubt,
  ownEdits,
  rivalEdits,
  SENT,
  SERVER,
  touchExistence,
  valueAt,
  watchEdit,
} from '@jsonapi-live/graph';
import { coreOf } from '../kernel/core';
import { changeFaults, clearFaults } from '../model/faults';
import { outboxOf } from './outbox';
import { toWire } from './payload';
import { isQueued, writesOf } from './record-writes';
import { entryFor, layerOf, type Write, type WriteRequest } from './write';

// How edits come to a write, and how they leave it. They lie in the sent layer meanwhile, where none
// overrules another. Whatever is edited in between lies on top, and so outlives either outcome.

/** The edits that a write would take. A draft's takes along those of a create or a refused write. */
export function editsOf(write: WriteRequest): Edit[] {
  const { entry, draft, slots } = write;
  const layer = layerOf(write);
  const refused = (draft && outboxOf(coreOf(entry))?.refusedSlots(entry)) || [];
  // Those that the draft overrules stay behind, to show again if it fails.
  const goesAlong = (edit: Edit) =>
    (entry.state === NEW || refused.includes(edit.slot)) &&
    ![layer, SENT].some((at) =>
      rivalEdits(edit, at).some(([rival]) => (at === SENT ? rival.home : at) === layer),
    );
  const beneath = draft ? ownEdits(entry, EDITED).filter(goesAlong) : [];
  return [...beneath, ...ownEdits(entry, layer)].filter(
    ({ slot }) => slot.isWritable && (!slots || slots.includes(slot)),
  );
}

/** Whether a write's record is marked for removal. */
export function isMarked(write: WriteRequest): boolean {
  return editsOf(write).some((edit) => edit.slot === write.entry.table.graph.removal);
}

/** Whether a link to an entry can be sent: the server has it, or will before this write. */
export function isSendable(target: Entry | null | undefined): boolean {
  return target?.state !== NEW || isQueued(target);
}

/** Gives a write its edits, but for links to records that are not saved yet. Call it inside a write. */
export function stage(write: Write, isReady = isSendable): void {
  const { entry } = write;
  const { graph } = entry.table;
  const all = editsOf(write);
  const waiting = new Set(all.filter((edit) => !isReady(edit.target)).map((edit) => edit.slot));
  const edits = all.filter((edit) => {
    if (write.kind === 'remove') return edit.slot === graph.removal;
    return edit.kind === 'order' ? !waiting.has(edit.slot) : isReady(edit.target);
  });
  // This may throw, and so comes before anything moves.
  for (const edit of edits) if (edit.kind === 'value') edit.wire = toWire(edit);
  // A create sends the to-ones that were set from their other ends.
  for (const slot of write.kind === 'create' ? entry.table.relationships : []) {
    const target = slot.kind === 'one' && membersAt(entry, slot, layerOf(write))?.[0]?.entry;
    const isOwn = all.some((edit) => edit.slot === slot) || ownEdits(entry, SENT, slot).length;
    if (target && !isOwn && slot.isWritable && isReady(target))
      imply(write, { kind: 'link', slot, target });
  }
  for (const edit of edits) {
    const home = edit.layer;
    // A draft's edit is the latest word from the moment that it is saved.
    const stamp = Math.max(edit.stamp, home > EDITED ? write.stamp : 0);
    alterEdit(edit, { write, home, layer: SENT, stamp });
    write.edits.push(edit);
    // A mark for removal remembers what the record was like when it was made.
    if (write.seen) write.seen = (edit.base as Write['seen']) ?? write.seen;
  }
  if (entry.layer) setLayer(entry, undefined);
}

/** Gives a write an edit that nobody made, and that a failure simply drops. */
export function imply(write: Write, intent: Pick<Edit, 'kind' | 'slot' | 'value' | 'target'>) {
  const owner = write.entry;
  const stamp = owner.table.graph.now();
  write.edits.push(fileEdit({ ...intent, owner, layer: SENT, stamp, write, isImplied: true }));
}

/** Makes a write's edits the store's latest word, whichever draft they came from, and gives it a place. */
export function commit(write: Write, place: number): void {
  write.place = place;
  if (write.isQueued) write.draft = undefined;
  for (const edit of write.edits.filter(isFiled)) {
    overruleBeneath(edit);
    alterEdit(edit, { home: EDITED, refusal: undefined });
    if (write.job) watchEdit(edit);
  }
}

/** Drops edits that the server now has, with the older ones that they overrule. */
export function release(write: Write, edits: readonly Edit[]): void {
  const done = new Set(edits);
  write.edits = write.edits.filter((edit) => !done.has(edit));
  const jobs = writesOf(entryFor(write)).filter((each) => each.job && each !== write);
  for (const edit of edits.filter(isFiled)) {
    const { owner, slot, target } = edit;
    overruleBeneath(edit);
    // An older job must not show its value any more, nor give it back if it fails.
    const isSame = (each: Edit) =>
      each.slot === slot && (slot.kind !== 'many' || each.target === target);
    const rivals = rivalEdits(edit, SENT).map(([rival]) => rival);
    for (const older of [...rivals, ...jobs.flatMap((job) => job.edits.filter(isSame))]) {
      const job = older.write as Write;
      if (!job.job || job === write || compareEdits(older, edit) > 0) continue;
      job.edits = job.edits.filter((each) => each !== older);
      if (isFiled(older)) dropEdit(older);
    }
    dropEdit(edit);
    if (slot.kind !== 'many') restOn(edit, valueAt(owner, slot, SERVER));
  }
}

/** Takes a write's edits out, with no word from the server. */
export function withdraw(write: Write): void {
  for (const edit of write.edits.filter(isFiled)) {
    if (write.arrived) noteDoubt(edit, edit.owner.table.graph.now());
    dropEdit(edit);
    restOn(edit, edit.base);
  }
  write.edits = [];
}

/** Hands the edits of a write that failed back to where they came from, with its errors. */
export function giveBack(write: Write): void {
  const { draft, errors, arrived, kind } = write;
  const entry = entryFor(write);
  const { table } = entry;
  const stamp = table.graph.now();
  if (arrived) for (const edit of write.edits) noteDoubt(edit, stamp);
  // A create needs all its values, whatever is queued behind it.
  const counts = (edit: Edit) =>
    edit.layer === EDITED ||
    (edit.layer === SENT && (kind !== 'create' || edit.kind !== 'value' || edit.write === write));
  if (write.place !== undefined) dropOverruled(write, counts);

  const isDraftsOwn = draft?.added.has(entry) && entry.state === NEW;
  // The app saw a draft's new record while it was sent. If it has made use of it, it keeps it.
  const isShared =
    isDraftsOwn &&
    filedEdits(entry).some(({ layer, home = layer }) => home !== SENT && home !== draft?.layer);
  for (const edit of write.edits) {
    const isHeld = isFiled(edit);
    edit.write = undefined;
    // If a read then brings the resource under its client id, a different value is someone else's.
    if (arrived && kind === 'create' && entry.id !== undefined && edit.slot.kind !== 'many')
      edit.base ??= intendedValue(edit);
    if (
      isShared &&
      edit.slot.name &&
      edit.kind === 'value' &&
      !ownEdits(entry, EDITED, edit.slot).length
    ) {
      fileEdit({ ...edit, layer: EDITED, isImplied: false });
    }
    if (isHeld && edit.isImplied) dropEdit(edit);
    else if (isHeld) moveEdit(edit, edit.home ?? EDITED);
  }
  write.edits = [];
  dropRedundant(ownEdits(entry, EDITED));
  if (isDraftsOwn && !isShared) setLayer(entry, draft?.layer);
  if (!errors?.length) return;
  changeFaults(entry, layerOf(write), (faults) => Object.assign(faults, { server: errors }));
}

/** Takes from a write the edits that later ones have overruled: of their field, or of a link's other end. */
export function dropOverruled(write: Write, counts: (later: Edit) => boolean): void {
  write.edits = write.edits.filter((edit) => {
    const { kind, owner, slot, target } = edit;
    if (!isFiled(edit)) return true;
    const isReplaced = editsAt(owner, slot, counts).some(
      (later) =>
        later.owner === owner &&
        later.slot === slot &&
        (slot.kind !== 'many' || later.target === target) &&
        compareEdits(later, edit) > 0,
    );
    if (!isReplaced) {
      if (kind !== 'link' && kind !== 'unlink') return true;
      const shown = membersAt(owner, slot, counts)?.map((member) => member.entry) ?? [];
      if ((target ? shown.includes(target) : !shown.length) === (kind === 'link')) return true;
      // A to-one whose target went elsewhere still means "not what it was".
      if (slot.kind === 'one' && !shown.length) {
        alterEdit(edit, { target: null, value: undefined });
        return true;
      }
    }
    dropEdit(edit);
    restOn(edit, edit.base);
    return false;
  });
}

/** Has the later edits that were made over one which is gone rest on what is there instead. */
function restOn(gone: Edit, base: unknown): void {
  const { owner, slot } = gone;
  for (const later of slot.kind === 'many' ? [] : [...(owner.edits?.get(slot) ?? [])]) {
    const isResting = later.owner === owner && isSameBase(slot, later.base, intendedValue(gone));
    if (isResting) rebase(later, base);
  }
}

/** For a record whose create turns out to have arrived: someone may have filled its empty fields since. */
export function restOnNothing(entry: Entry): void {
  for (const edit of filedEdits(entry)) {
    const { owner, slot, base } = edit;
    if (owner === entry && base === undefined && slot.name && slot.kind !== 'many')
      rebase(edit, slot.isRelationship ? [] : null);
  }
}

/** Changes the value that an edit counts as made over. */
export function rebase(edit: Edit, base: unknown): void {
  if (!isFiled(edit) || (edit.base !== undefined && isSameBase(edit.slot, edit.base, base))) return;
  alterEdit(edit, { base, isBlind: false });
  if (edit.write) outboxOf(coreOf(edit.owner))?.note(edit.write as Write);
}

/** Shows a new entry to one draft alone, or to everyone. */
export function setLayer(entry: Entry, layer: number | undefined): void {
  touchExistence(entry);
  entry.layer = layer;
}

/** A copy of a draft's edit passes through the store's layer, to overrule the older edits there. */
function overruleBeneath(edit: Edit): void {
  if ((edit.home ?? 0) <= EDITED) return;
  clearFaults(edit.owner, EDITED, edit.slot);
  if (!rivalEdits(edit, EDITED).some(([rival]) => rival.stamp < edit.stamp)) return;
  const copy = fileEdit({ ...edit, write: undefined });
  moveEdit(copy, EDITED);
  if (isFiled(copy)) dropEdit(copy);
  edit.base = copy.base;
}
