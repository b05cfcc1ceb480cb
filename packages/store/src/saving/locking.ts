import { coreOf } from '../core';
import { reload } from '../reading/endpoints';
import { statusOf } from '../records/status';
import { entryFor } from './settle';
import type { Write } from './staging';

/** Reads a locked record's data and ETag again. If that fails, the old ETag stays and gets a 412. */
export async function refresh(write: Write): Promise<void> {
  const entry = entryFor(write);
  const core = coreOf(entry);
  const { headers, context, signal, under } = write.options;
  if (!core.options.locking) return;
  // A read in flight may be older than the change.
  core.flights.clear();
  await reload(entry, { headers, context, signal, under }).catch(() => {});
}

/** After a write that changed a record's ETag and did not say to what. */
export async function renewLock(write: Write): Promise<void> {
  const entry = entryFor(write);
  if (entry.exists && statusOf(entry)?.etag) await refresh(write);
}
