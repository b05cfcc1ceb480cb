export {
  DocumentError,
  JsonApiError,
  NetworkError,
  ResponseError,
  ValidationError,
} from '@jsonapi-live/document';
