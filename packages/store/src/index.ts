export { Collection } from './collection';
export type { DehydratedState } from './dehydrate';
export { isSame } from './records/handle';
export type * from './types';
