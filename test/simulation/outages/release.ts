import { Collection, createDraft, followJob, JsonApiError, type UntypedRecord } from 'jsonapi-live';
import { persist } from 'jsonapi-live/offline';

function act(_: Collection, record: UntypedRecord, name: string): Promise<unknown> {
  return record.$.action(name);
}

export const CURRENT = { Collection, createDraft, followJob, JsonApiError, persist, act };

/** The library that a tab runs: this source, an earlier release, or one broken on purpose. */
export type Release = typeof CURRENT;
