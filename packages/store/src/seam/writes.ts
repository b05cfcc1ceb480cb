// What other packages need to keep and send writes.
export { vouchesFor } from '../fetching/locks';
export { type Outbox, outboxOf, setOutbox } from '../saving/outbox';
export { toWire } from '../saving/payload';
export { assumeApplied } from '../saving/receive';
export { isQueued, listWrite, unsettledCreate, writesOf } from '../saving/record-writes';
export { removeEntry } from '../saving/remove';
export { saveRecord } from '../saving/save';
export { saveAll } from '../saving/save-all';
export { failAll, send, sendOrFail } from '../saving/send';
export { adopt } from '../saving/settle';
export { dropOverruled, editsOf } from '../saving/staging';
export { planSteps } from '../saving/steps';
export { transition } from '../saving/transition';
export { inTurn } from '../saving/turns';
export {
  entryFor,
  isRepeatable,
  type Job,
  toWrite,
  turnIntoUpdate,
  type Write,
} from '../saving/write';
