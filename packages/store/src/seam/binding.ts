// What the bindings need to show a store's queries, records and drafts.
export { Query as UntypedQuery } from '../api/query';
export type { View as UntypedView } from '../features/views/view';
export type { Watch as UntypedWatch } from '../features/watch';
export { checkWatchOptions } from '../kernel/check-options';
export { INTERNALS } from '../kernel/core';
export { featureState } from '../kernel/feature-state';
export { requireHandle } from '../kernel/handle';
export type { AnyRecord as PlainRecord } from '../kernel/options';
export type { Session } from '../kernel/session';
export { isUnwrapped, markUnwrapped } from '../kernel/vue-mark';
