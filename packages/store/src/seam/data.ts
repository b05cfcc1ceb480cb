// What other packages need to put data into a store and take it out.
export { Field as RecordField } from '../api/field';
export { createLoneEntry } from '../api/lone-entry';
export { checkServerData, type StoredResult } from '../features/hydration/dehydrate';
export { catchUp, type Stamped } from '../features/hydration/foreign-stamps';
export { applyLiveUpdate } from '../features/live-update';
export { loadStatus } from '../features/loading/load-status';
export type {
  PersistenceContext,
  RowStorage,
  StoragePolicy,
} from '../features/persistence/context';
export {
  referencesIn,
  type StoredEdit,
  type StoredEdits,
  type StoredId,
  type StoredRecord,
  type StoredReference,
  type StoredWrite,
} from '../features/persistence/format';
export { References } from '../features/persistence/references';
export { restoreUnsavedEdits } from '../features/persistence/restore-unsaved';
export { type ServerData, ServerDataTracker } from '../features/persistence/server-data';
export { storeUnsavedEdits } from '../features/persistence/store-unsaved';
export { resultsOf } from '../fetching/results';
export { isStamped, type Row } from '../ingest/rows';
export { absorb, pruneEntries, scopeOf } from '../ingest/sync';
export { type Core, coreOf } from '../kernel/core';
export { findHandle, type Handle, handleOf, isSame, recordOf, recordsOf } from '../kernel/handle';
export { register } from '../kernel/register';
export { companionOf } from '../model/assign';
export { detach } from '../model/editable';
export { clearFaults } from '../model/faults';
export { validate } from '../model/validation';
