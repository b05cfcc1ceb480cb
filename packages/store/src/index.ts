export * from './binding';
export { Collection } from './collection';
export { after, type Core, coreOf, enlist } from './core';
export type { DehydratedState } from './dehydrate';
export {
  checkResults,
  isStorable,
  restoreResult,
  type StoredResult,
  toStoredResult,
} from './dehydrate';
export { createDraft, Draft } from './draft';
export { scheduleGc } from './gc';
export { createHistory, type History, type HistoryOptions } from './history/history';
export { reload } from './reading/endpoints';
export { joinHeaders } from './reading/headers';
export { afterWrite } from './reading/read';
export type { Result } from './reading/results';
export { companionOf } from './records/assign';
export { detach, mapValues } from './records/editable';
export { changeFaults, clearFaults } from './records/faults';
export { Field as RecordField } from './records/field';
export { describe, findHandle, handleOf, isSame, recordOf, recordsOf } from './records/handle';
export { changeStatus, statusOf } from './records/status';
export { validate } from './records/validation';
export { checkRows, type Row, restoreRows, toRow } from './rows';
export { type FollowJobOptions, followJob } from './saving/job';
export { refresh } from './saving/locking';
export { enqueue, flagged } from './saving/queue';
export { removeEntry } from './saving/remove';
export { saveRecord } from './saving/save';
export { sendStep } from './saving/send';
export { entryFor, settle } from './saving/settle';
export { isSendable, sentEdits, setHidden, type Write } from './saving/staging';
export { planSteps, type Step } from './saving/steps';
export { begin, conclude, deliver, retreat } from './saving/write';
export { absorb, absorbRemoval, checkDocument, pruneEntries, scopeOf } from './sync';
export type * from './types';
