export { Collection } from './api/collection';
export { Field as RecordField } from './api/field';
export * from './binding';
export { createDraft, Draft } from './features/drafts/draft';
export { createHistory, type History, type HistoryOptions } from './features/history/history';
export type { DehydratedState } from './features/hydration/dehydrate';
export {
  checkResults,
  isStorable,
  restoreResult,
  type StoredResult,
  toStoredResult,
} from './features/hydration/dehydrate';
export { catchUp, isRecentWrite, newestIn, restamp } from './features/hydration/foreign-stamps';
export { vouchesFor } from './fetching/locks';
export { afterWrite } from './fetching/read';
export type { Result } from './fetching/results';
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
export {
  changeStatus,
  isQueued,
  listWrite,
  statusOf,
  unsettledCreate,
  writesOf,
} from './kernel/status';
export { companionOf } from './model/assign';
export { detach, mapValues } from './model/editable';
export { changeFaults, clearFaults, clearServerFaults } from './model/faults';
export { validate } from './model/validation';
export { type FollowJobOptions, followJob } from './saving/job';
export { toWire } from './saving/payload';
export { assumeApplied } from './saving/receive';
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
  type Outbox,
  toWrite,
  turnIntoUpdate,
  type Write,
} from './saving/write';
export { joinHeaders } from './transport/headers';
export type * from './types';
