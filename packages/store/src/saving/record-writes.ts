import { type Entry, isFiled, NEW, touchExistence } from '@jsonapi-live/graph';
import type { DocumentResponse } from '../fetching/response';
import type { DraftLayer } from '../kernel/handle';
import type { StatusPart } from '../kernel/status';
import { statusPart } from '../kernel/status';
import type { Write } from './write';

/** The writes of one record, and the answer to the last. */
class RecordWrites implements StatusPart {
  /** Those that are under way, queued, waiting for a job or in doubt. */
  writes: readonly Write[] = [];
  lastResponse: DocumentResponse | undefined;

  get isWriting(): boolean {
    return this.writes.some((write) => write.turn);
  }

  forget(): void {
    this.lastResponse = undefined;
    this.writes = this.writes.filter((write) => write.isAwaited);
  }
}

export const writeStatus = /* @__PURE__ */ statusPart('writes', () => new RecordWrites());

export function writesOf(entry: Entry): readonly Write[] {
  return writeStatus.of(entry)?.writes ?? [];
}

/** Has a write's record show it as it is now, or no longer if it is over. */
export function listWrite(write: Write): void {
  const entry = write.entry.current;
  const { state, isAwaited, isQueued } = write;
  const isOpen = state === 'job' || state === 'inDoubt' || (isQueued && state !== 'applied');
  writeStatus.change(entry, (status) => {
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
