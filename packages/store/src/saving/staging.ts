import {
  dropEdit,
  dropRedundant,
  EDITED,
  type Edit,
  type Entry,
  filedEdits,
  fileEdit,
  isFiled,
  membersAt,
  moveEdit,
  NEW,
  ownEdits,
  rivalEdits,
  SENT,
  type Slot,
  touchExistence,
} from '@jsonapi-live/graph';
import type { WriteOptions } from '../options';
import type { DraftLayer } from '../records/handle';
import { statusOf } from '../records/status';

// Edits move to the sent layer when a write takes them, and back if it fails. Whatever is edited
// in between lies on top, and so outlives either outcome.

/** One record's share of a save or a removal. */
export interface Write {
  entry: Entry;
  options: WriteOptions;
  /** The draft whose edits to send, in place of the store's. */
  draft?: DraftLayer;
  /** The only fields to send. */
  slots?: Slot[];
  /** They go to the relationship's own endpoint. */
  isRelationship?: boolean;
  /** The program asked again for this very record, knowing that its create may have arrived. */
  isRepeat?: boolean;
}

export function layerOf({ draft }: Write): number {
  return draft?.layer ?? EDITED;
}

/** The edits that a write would take. A create takes the store's along with its draft's. */
export function editsOf(write: Write): Edit[] {
  const { entry, draft, slots } = write;
  const layer = layerOf(write);
  // Those that the draft overrules stay behind, to show again if it fails.
  const isOverruled = (edit: Edit) =>
    [layer, SENT].some((at) =>
      rivalEdits(edit, at).some(([rival]) => (rival.home ?? at) === layer),
    );
  const beneath = draft && entry.state === NEW ? ownEdits(entry, EDITED) : [];
  return [...beneath.filter((edit) => !isOverruled(edit)), ...ownEdits(entry, layer)].filter(
    ({ slot }) => slot.isWritable && (!slots || slots.includes(slot)),
  );
}

/**
 * The records that are sending edits to the same links as a write would. Sent together, the two
 * might reach the server in either order, and neither could tell what is left to send.
 */
export function rivalsOf(write: Write): Entry[] {
  const entry = write.entry.successor ?? write.entry;
  // A create also sends the links that were made from their other ends.
  const edits = entry.state === NEW ? filedEdits(entry) : editsOf({ ...write, entry });
  return edits.flatMap((edit) => rivalEdits(edit, SENT).map(([rival]) => rival.owner));
}

/** Whether a link to an entry can be sent: the server has it, or will before this write. */
export function isSendable(target: Entry | null | undefined): boolean {
  return target?.state !== NEW || !!statusOf(target)?.isQueued;
}

/** Moves a write's edits to the sent layer, but for links to records that are not saved yet. */
export function stage(write: Write, isReady = isSendable): void {
  const { entry } = write;
  const { graph } = entry.table;
  const all = editsOf(write);
  const removal = all.filter((edit) => edit.slot === graph.removal);
  const waiting = new Set(all.filter((edit) => !isReady(edit.target)).map((edit) => edit.slot));
  const edits = removal.length
    ? removal
    : all.filter((edit) =>
        edit.kind === 'order' ? !waiting.has(edit.slot) : isReady(edit.target),
      );
  graph.write(() => {
    if (entry.state === NEW && !removal.length) implyLinks(write, isReady);
    for (const edit of edits) {
      if (!isFiled(edit)) continue;
      edit.home = edit.layer;
      // A draft's edit is the latest word from the moment that the app can see it.
      moveEdit(edit, SENT, edit.layer > EDITED ? graph.now() : edit.stamp);
    }
    if (entry.layer) setLayer(entry, undefined);
  });
}

/** A create sends the to-ones that were set from their other ends. */
function implyLinks(write: Write, isReady: typeof isSendable): void {
  const { entry } = write;
  const edited = new Set(editsOf(write).map((edit) => edit.slot));
  for (const slot of entry.table.relationships) {
    const target = slot.kind === 'one' && membersAt(entry, slot, layerOf(write))?.[0]?.entry;
    if (!target || edited.has(slot) || !slot.isWritable || !isReady(target)) continue;
    if (!ownEdits(entry, SENT, slot).length) imply(entry, slot, { kind: 'link', target });
  }
}

/** Puts an edit in the sent layer that nobody made, and that a failure simply drops. */
export function imply(owner: Entry, slot: Slot, intent: Pick<Edit, 'kind' | 'value' | 'target'>) {
  fileEdit({
    ...intent,
    owner,
    slot,
    layer: SENT,
    stamp: owner.table.graph.now(),
    isImplied: true,
  });
}

/** The edits of an entry that wait to be sent, or are in a request. */
export function sentEdits(entry: Entry): Edit[] {
  return ownEdits(entry, SENT).filter((edit) => !edit.isAccepted);
}

/** Hands sent edits back to where they came from. */
export function unstage(entry: Entry, edits = sentEdits(entry), draft?: DraftLayer): void {
  const isDraftsOwn = draft?.added.has(entry) && entry.state === NEW;
  // The app saw a draft's new record while it was sent. If it has made use of it, it keeps it.
  const isShared =
    isDraftsOwn &&
    filedEdits(entry).some(({ layer, home = layer }) => home !== SENT && home !== draft?.layer);
  entry.table.graph.write(() => {
    for (const edit of edits) {
      edit.isAccepted = false;
      const isAttribute = edit.slot.name && edit.kind === 'value';
      if (isShared && isAttribute && !ownEdits(entry, EDITED, edit.slot).length) {
        fileEdit({ ...edit, layer: EDITED, isImplied: false });
      }
      if (!isFiled(edit)) continue;
      if (edit.isImplied) dropEdit(edit);
      else moveEdit(edit, edit.home ?? EDITED);
    }
    dropRedundant(ownEdits(entry, EDITED));
    const isRemoval = edits.some((edit) => edit.slot === entry.table.graph.removal);
    if (entry.isHidden && isRemoval) setHidden(entry, false);
    if (isDraftsOwn && !isShared) setLayer(entry, draft?.layer);
  }, 'server');
}

/** Shows a new entry to one draft alone, or to everyone. */
export function setLayer(entry: Entry, layer: number | undefined): void {
  touchExistence(entry);
  entry.layer = layer;
}

export function setHidden(entry: Entry, isHidden: boolean): void {
  touchExistence(entry);
  entry.isHidden = isHidden;
}
