export type { ErrorObject, JsonApiDocument, ResourceObject } from '@jsonapi-live/document';
export type {
  Api,
  ApiOptions,
  AtomicResults,
  DocumentFault,
  DocumentRule,
  JsonSchemaOptions,
  OpenApiDocument,
  OpenApiOptions,
  ParsedOperation,
  ParsedQuery,
  ParsedRequest,
  Refusal,
  Row,
  SerializeOptions,
  ValidateOptions,
} from '@jsonapi-live/server';
export {
  createApi,
  parseRequest,
  serialize,
  toJsonSchema,
  toOpenApi,
  toResponse,
  validate,
} from '@jsonapi-live/server';
