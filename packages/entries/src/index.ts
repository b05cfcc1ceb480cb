export type { Codec, Decoder, Issue, Result } from '@jsonapi-live/codec';
export { ConversionError, codec } from '@jsonapi-live/codec';
export type {
  ErrorCode,
  ErrorObject,
  FieldError,
  Identifier,
  JsonApiDocument,
  Link,
  Links,
  Meta,
  ResourceObject,
} from '@jsonapi-live/document';
export {
  DocumentError,
  JsonApiError,
  NetworkError,
  ResponseError,
  ValidationError,
} from '@jsonapi-live/document';
export {
  type BearerOptions,
  basic,
  bearer,
  type ClientCredentialsOptions,
  clientCredentials,
  logger,
  type Middleware,
  type MiddlewareSteps,
  type RetryOptions,
} from '@jsonapi-live/http';
export type { Dialect } from '@jsonapi-live/query';
export type { Attribute, HasMany, HasOne, KeyCase, Resource, Schema } from '@jsonapi-live/schema';
export { attr, hasMany, hasOne, resource } from '@jsonapi-live/schema';
export type {
  AnyRecord,
  ChangeSet,
  CollectionEvents,
  CollectionOptions,
  DehydratedState,
  DocumentResponse,
  Field,
  Filter,
  LiveRecord,
  Query,
  ReadOptions,
  RecordChange,
  RecordOf,
  RecordQuery,
  Relationship,
  RequestOptions,
  SaveOptions,
  SaveOutcome,
  UntypedRecord,
  View,
  Watch,
  WatchOptions,
} from '@jsonapi-live/store';
export {
  Collection,
  createDraft,
  createHistory,
  type Draft,
  type FollowJobOptions,
  followJob,
  type History,
  type HistoryOptions,
  isSame,
  readStateScript,
  toStateScript,
} from '@jsonapi-live/store';
