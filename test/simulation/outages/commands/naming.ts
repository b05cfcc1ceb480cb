import type { UntypedRecord } from 'jsonapi-live';
import { originOf } from '../backend';
import { type Browser, recordsOf, type Tab } from '../browser';

/**
 * A save that names a record whose create is in doubt posts it again. The app looks on the server
 * first, and does not ask for that if the create did arrive.
 */
export function mayName({ backend }: Browser, record: UntypedRecord): boolean {
  const { isNew, isQueued, isPending } = record.$;
  const isGuarded = !isNew || isQueued || isPending || record.id !== undefined;
  return isGuarded || !backend.mayHaveCreated(originOf(record));
}

/** The records that a save may name. */
export function savable(browser: Browser, tab: Tab): UntypedRecord[] {
  return recordsOf(tab).filter((record) => mayName(browser, record));
}
