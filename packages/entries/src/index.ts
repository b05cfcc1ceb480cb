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
