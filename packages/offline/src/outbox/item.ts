import type { Entry } from '@jsonapi-live/graph';
import { entryFor, type Write } from '@jsonapi-live/store';
import type { StoredEdit, StoredWrite } from '../format/format';

/** One row of the outbox, with the write that stands for it in this tab. */
export interface Item {
  readonly key: string;
  /** Replaced, never changed. */
  stored: StoredWrite;
  /** Absent for another tab's direct write, and for a new record that was given up. */
  write?: Write;
  /** The stored edits that the write's were made from, as JSON. */
  source?: string;
  /** Those of them that could not be made: their target is missing, or their field has changed. */
  rest: StoredEdit[];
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
}

/** An item that has its write. */
export type Loaded = Item & { write: Write };

export function isLoaded(item: Item): item is Loaded {
  return !!item.write;
}

export function entryOf({ write }: Loaded): Entry {
  return entryFor(write);
}

export function isRefused({ stored }: Item): boolean {
  return stored.state === 'refused' || stored.state === 'returned';
}
