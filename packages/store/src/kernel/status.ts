import type { FieldError } from '@jsonapi-live/document';
import {
  type Entry,
  filedEdits,
  isFiled,
  NEW,
  type Slot,
  touchExistence,
} from '@jsonapi-live/graph';
import type { DocumentResponse } from '../fetching/response';
import type { Write } from '../saving/write';
import type { DraftLayer } from './handle';

/** What one layer knows of a record's faults. */
export interface Faults {
  local: readonly FieldError[];
  server: readonly FieldError[];
  /** The value that each field had when it was last validated. */
  checked: Map<Slot, unknown>;
}

/** The last load of a relationship. */
export interface Load {
  active: number;
  error?: unknown;
  /** The last page that was read, and the query it was read with. */
  response?: DocumentResponse;
  key?: string;
  stamp?: number;
  /** The members that the link did not give, which asking again would not bring. */
  withheld?: Set<Entry>;
}

/** An ETag, and the values that came with it. */
export interface Lock {
  etag: string;
  fields?: Map<Slot, unknown>;
}

/** The state of an entry's requests. Most entries never have one. */
export interface Status {
  /** Its writes that are under way, queued, waiting for a job or in doubt. */
  writes: readonly Write[];
  lock?: Lock;
  /** A removal has failed because the record had changed, so the user knows that it has. */
  wasRemovalStopped?: boolean;
  lastResponse?: DocumentResponse;
  faults: Map<number, Faults>;
  loads: Map<Slot, Load>;
}

export function statusOf(entry: Entry): Readonly<Status> | undefined {
  return entry.status as Status | undefined;
}

/** Changes an entry's status, and tells its readers. */
export function changeStatus(owner: Entry, change: (status: Status) => unknown): void {
  const entry = owner.successor ?? owner;
  const { graph } = entry.table;
  graph.write(() => {
    graph.touch(entry, graph.status);
    entry.status ??= { writes: [], faults: new Map(), loads: new Map() };
    change(entry.status as Status);
  });
}

/** Drops what the server said of an entry, which a record that is still held would go on showing. */
export function forgetAnswers(entry: Entry): void {
  if (!entry.status) return;
  changeStatus(entry, (status) => {
    status.lastResponse = status.lock = undefined;
    status.writes = status.writes.filter((write) => write.isAwaited);
    status.faults.clear();
  });
}

/** Whether forgetting an entry would lose an edit, in any layer, or disturb a write. */
export function hasUnsavedWork(entry: Entry): boolean {
  const isEdited = filedEdits(entry).some((edit) => edit.owner === entry && edit.slot.isWritable);
  return isEdited || entry.state === NEW || isBusy(entry);
}

export function writesOf(entry: Entry): readonly Write[] {
  return statusOf(entry)?.writes ?? [];
}

/** Has a write's record show it as it is now, or no longer if it is over. */
export function listWrite(write: Write): void {
  const entry = write.entry.successor ?? write.entry;
  const { state, isAwaited, isQueued } = write;
  const isOpen = state === 'job' || state === 'inDoubt' || (isQueued && state !== 'applied');
  changeStatus(entry, (status) => {
    const isListed = status.writes.includes(write);
    if (!isAwaited && !isOpen) status.writes = status.writes.filter((each) => each !== write);
    else if (!isListed) status.writes = [...status.writes, write];
    if (write.kind !== 'remove') return;
    const isLeaving = status.writes.some(hides);
    if (isLeaving ? !entry.exists : !entry.isHidden) return;
    touchExistence(entry);
    entry.isHidden = isLeaving;
  });
}

/** Whether a call that writes to an entry has yet to end its turn. */
export function isBusy(entry: Entry): boolean {
  return writesOf(entry).some((write) => write.turn);
}

/** Whether the store, or one draft, is saving an entry: if that fails, its edits come back. */
export function isBeingSaved(entry: Entry, draft?: DraftLayer): boolean {
  return writesOf(entry).some(
    (write) =>
      write.turn &&
      write.place === undefined &&
      write.draft === draft &&
      /create|update/.test(write.kind),
  );
}

/** Whether the outbox has a write of an entry. For a new one, only its create counts. */
export function isQueued(entry: Entry): boolean {
  return writesOf(entry).some(
    (write) => write.isQueued && (entry.state !== NEW || write.kind === 'create'),
  );
}

/** Whether a record still waits for a write's job: a read, a rollback or a later write can end that. */
export function isPending({ job, kind, entry, edits }: Write): boolean {
  return !!job && ((kind === 'create' && entry.state === NEW) || edits.some(isFiled));
}

/** A create that has left, and has given no id: it waits for a job, or is in doubt. */
export function unsettledCreate(entry: Entry): Write | undefined {
  return writesOf(entry).find(
    ({ kind, state }) => kind === 'create' && (state === 'job' || state === 'inDoubt'),
  );
}

function hides({ kind, state, isQueued, options }: Write): boolean {
  return kind === 'remove' && state !== 'refused' && !!(isQueued || options.optimistic);
}
