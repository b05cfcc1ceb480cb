export { Collection } from './api/collection';
export { createDraft, createHistory } from './api/factories';
export { Field as RecordField } from './api/field';
export * from './binding';
export { Draft } from './features/drafts/draft';
export type { History, HistoryOptions } from './features/history/history';
export type { DehydratedState } from './features/hydration/dehydrate';
export {
  checkResults,
  isStorable,
  restoreResult,
  type StoredResult,
  toStoredResult,
} from './features/hydration/dehydrate';
export {
  catchUp,
  isRecentWrite,
  newestIn,
  restamp,
  skewOf,
} from './features/hydration/foreign-stamps';
export { loadStatus } from './features/loading/load-status';
export { afterWrite } from './fetching/invalidation';
export { vouchesFor } from './fetching/locks';
export type { Result } from './fetching/results';
export { resultsOf } from './fetching/results';
export { stopSharing } from './fetching/sharing';
export { checkDocument } from './ingest/check-document';
export { scheduleGc } from './ingest/gc';
export { checkRows, isStamped, type Row, restoreRows, toRow } from './ingest/rows';
export { absorb, absorbRemoval, pruneEntries, scopeOf } from './ingest/sync';
export { type Core, coreOf } from './kernel/core';
export { after, enlist } from './kernel/disposers';
export {
  describe,
  findHandle,
  type Handle,
  handleOf,
  isSame,
  recordOf,
  recordsOf,
} from './kernel/handle';
export { companionOf } from './model/assign';
export { detach, mapValues } from './model/editable';
export { changeFaults, clearFaults, clearServerFaults, faultsOf } from './model/faults';
export { validate } from './model/validation';
export { type FollowJobOptions, followJob } from './saving/job';
export { type Outbox, outboxOf, setOutbox } from './saving/outbox';
export { toWire } from './saving/payload';
export { assumeApplied } from './saving/receive';
export { isQueued, listWrite, unsettledCreate, writesOf } from './saving/record-writes';
export { removeEntry } from './saving/remove';
export { saveRecord } from './saving/save';
export { saveAll } from './saving/save-all';
export { failAll, send, sendOrFail } from './saving/send';
export { adopt } from './saving/settle';
export { dropOverruled, editsOf } from './saving/staging';
export { planSteps } from './saving/steps';
export { transition } from './saving/transition';
export { inTurn } from './saving/turns';
export {
  entryFor,
  isRepeatable,
  type Job,
  toWrite,
  turnIntoUpdate,
  type Write,
} from './saving/write';
export { joinHeaders } from './transport/headers';
export type * from './types';
