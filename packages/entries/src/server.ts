export type { ErrorObject, JsonApiDocument, ResourceObject } from '@jsonapi-live/document';
export type {
  Api,
  ApiOptions,
  AtomicResults,
  DocumentFault,
  DocumentRule,
  ParsedOperation,
  ParsedQuery,
  ParsedRequest,
  Refusal,
  Row,
  SerializeOptions,
  ValidateOptions,
} from '@jsonapi-live/server';
export { createApi, parseRequest, serialize, toResponse, validate } from '@jsonapi-live/server';
