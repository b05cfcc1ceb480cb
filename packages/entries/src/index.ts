export type { Codec, Decoder, Issue, Result } from '@jsonapi-live/codec';
export { ConversionError, codec } from '@jsonapi-live/codec';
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
export { Collection, isSame } from '@jsonapi-live/store';
