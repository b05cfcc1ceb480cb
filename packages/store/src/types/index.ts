// The types that take a schema are marked `in out`, and stand for "no schema" with `any`. The
// compiler then relates two of them by their arguments alone, where comparing their members would
// walk the whole cyclic schema; and a typed store, query or record fits its untyped form.
export type * from './collection';
export type { Field, Relationship } from './field';
export type { Filter } from './filter';
export type {
  CallOptions,
  Given,
  ReadOptions,
  RemoveOptions,
  RequestOptions,
  SaveOptions,
  SendOptions,
  WriteOptions,
} from './options';
export type { Query, RecordQuery } from './query';
export type { AnyRecord, LiveRecord, UntypedRecord } from './record';
export type { DocumentResponse, Loaded, Synced } from './response';
export type { Change, Conflict, RecordState } from './state';
export type { Id, NewRecordInput, RecordInput, Reference, Snapshot } from './values';
export type { View, Watch, WatchOptions } from './view';
