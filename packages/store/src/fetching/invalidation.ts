import type { Core } from '../kernel/core';
import { resultsOf } from './results';
import { stopSharing } from './sharing';

/** Keeps later reads from joining earlier ones, and marks the results of some types as stale. */
export function afterWrite(core: Core, types: Iterable<string>): void {
  stopSharing(core);
  for (const type of new Set(types)) resultsOf(core).invalidate(type);
}
