export * from './binding';
export { checkDocument } from './check-document';
export { Collection } from './collection';
export { type Core, coreOf } from './core';
export type { DehydratedState } from './dehydrate';
export {
  checkResults,
  isStorable,
  restoreResult,
  type StoredResult,
  toStoredResult,
} from './dehydrate';
export { after, enlist } from './disposers';
export { createDraft, Draft } from './draft';
export { catchUp, isRecentWrite, newestIn, restamp } from './foreign-stamps';
export { scheduleGc } from './gc';
export { createHistory, type History, type HistoryOptions } from './history/history';
export { joinHeaders } from './reading/headers';
export { afterWrite } from './reading/read';
export type { Result } from './reading/results';
export { companionOf } from './records/assign';
export { detach, mapValues } from './records/editable';
export { changeFaults, clearFaults, clearServerFaults } from './records/faults';
export { Field as RecordField } from './records/field';
export {
  describe,
  findHandle,
  type Handle,
  handleOf,
  isSame,
  recordOf,
  recordsOf,
} from './records/handle';
export { vouchesFor } from './records/locks';
export {
  changeStatus,
  isQueued,
  listWrite,
  statusOf,
  unsettledCreate,
  writesOf,
} from './records/status';
export { validate } from './records/validation';
export { checkRows, isStamped, type Row, restoreRows, toRow } from './rows';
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
export { absorb, absorbRemoval, pruneEntries, scopeOf } from './sync';
export type * from './types';
