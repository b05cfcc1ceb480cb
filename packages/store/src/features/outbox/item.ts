import type { Entry } from '@jsonapi-live/graph';
import { entryFor, type Write } from '../../saving/write';
import type { StoredEdit, StoredWrite } from '../persistence/format';

/** One row of the outbox, with the write that stands for it in this tab. */
export class QueueItem {
  /** Absent for another tab's direct write, and for a new record that was given up. */
  write?: Write;
  /** The stored edits that the write's were made from, as JSON. */
  source?: string;
  /** Those of them that could not be made: their target is missing, or their field has changed. */
  rest: StoredEdit[] = [];
  /** A record that it points at was missing then, and may yet arrive from another tab. */
  isIncomplete?: boolean;
  /** This tab is storing or sending it, so what the disk says of it is out of date. */
  isBusy?: boolean;
  /** While it is busy, the stamp at which the disk last said that this tab is its sender. */
  heldAt?: number;
  /** Another tab took it over meanwhile, so nothing is written to its row until that is read again. */
  isTakenOver?: boolean;
  /** It was a create, and its record has an id now. */
  hasCreated?: boolean;
  /** The options as given, with the parts that are never stored. Only the tab that made it has them. */
  options?: Write['options'];

  constructor(
    readonly key: string,
    /** Replaced, never changed. */
    public stored: StoredWrite,
  ) {}

  get isRefused(): boolean {
    return this.stored.state === 'refused' || this.stored.state === 'returned';
  }

  /** It is in a request that its caller still waits for. */
  get isDirect(): boolean {
    return this.stored.state === 'direct';
  }

  isLoaded(): this is LoadedItem {
    return !!this.write;
  }
}

/** An item that has its write. */
export type LoadedItem = QueueItem & { write: Write };

/** The entry that an item's write is for. */
export function itemEntry({ write }: LoadedItem): Entry {
  return entryFor(write);
}
