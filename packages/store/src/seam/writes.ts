// What other packages need to keep and send writes.
export { attachOutbox } from '../features/outbox/attach';
export { confirmCreate, discardWrite, saveAgain } from '../features/outbox/decisions';
export type { OutboxDriver } from '../features/outbox/driver';
export type { LoadedItem, QueueItem } from '../features/outbox/item';
export { localTaskFor } from '../features/outbox/local-tasks';
export { bodyOf } from '../features/outbox/new-items';
export type { OutboxOptions } from '../features/outbox/options';
export { readyItems } from '../features/outbox/order';
export { WriteQueue } from '../features/outbox/queue';
export { dropIfDealtWith, failQueuedWrites, takeBack } from '../features/outbox/refusal';
export { interrupted } from '../features/outbox/stored-write';
export { summarizeWrite } from '../features/outbox/summary';
export { send } from '../saving/send';
export { transition } from '../saving/transition';
export { inTurn } from '../saving/turns';
export { isRepeatable, type Write } from '../saving/write';
