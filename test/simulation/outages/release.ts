import type { Collection, UntypedRecord } from 'jsonapi-live';
import * as library from 'jsonapi-live';
import { persist } from 'jsonapi-live/offline';

function act(_: Collection, record: UntypedRecord, name: string): Promise<unknown> {
  return record.$.action(name);
}

export const CURRENT = { ...library, persist, act };

/** The library that a tab runs: this source, an earlier release, or one broken on purpose. */
export type Release = typeof CURRENT;
