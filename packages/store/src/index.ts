export { Collection } from './collection';
export { isSame } from './records/handle';
export type * from './types';
