export { type DraftOf, DraftSession, type DraftSubject, draftIdentity } from './draft-session';
export { type FieldName, type FieldOptions, FieldText, type FieldValueOf } from './field-text';
export { findGraph, isLive } from './live';
export { type LocalResult, LocalSession, localIdentity } from './local-session';
export { prefetch, suspend } from './prefetch';
export {
  type QueryOptions,
  type QueryResult,
  QuerySession,
  queryIdentity,
  type Watchable,
} from './query-session';
