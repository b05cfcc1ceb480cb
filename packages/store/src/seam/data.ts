// What other packages need to put data into a store and take it out.
export { Field as RecordField } from '../api/field';
export { createLoneEntry } from '../api/lone-entry';
export {
  checkResults,
  isStorable,
  restoreResult,
  type StoredResult,
  toStoredResult,
} from '../features/hydration/dehydrate';
export {
  catchUp,
  isRecentWrite,
  newestIn,
  restamp,
  skewOf,
} from '../features/hydration/foreign-stamps';
export { loadStatus } from '../features/loading/load-status';
export { afterWrite } from '../fetching/invalidation';
export type { Result } from '../fetching/results';
export { resultsOf } from '../fetching/results';
export { stopSharing } from '../fetching/sharing';
export { checkDocument } from '../ingest/check-document';
export { scheduleGc } from '../ingest/gc';
export { checkRows, isStamped, type Row, restoreRows, toRow } from '../ingest/rows';
export { absorb, absorbRemoval, pruneEntries, scopeOf } from '../ingest/sync';
export { type Core, coreOf } from '../kernel/core';
export {
  describe,
  findHandle,
  type Handle,
  handleOf,
  isSame,
  recordOf,
  recordsOf,
} from '../kernel/handle';
export { register } from '../kernel/register';
export { companionOf } from '../model/assign';
export { detach } from '../model/editable';
export { changeFaults, clearFaults, clearServerFaults, faultsOf } from '../model/faults';
export { validate } from '../model/validation';
export { joinHeaders } from '../transport/headers';
