import { refuse, refuseNullOptions } from '@jsonapi-live/document';
import type { Schema, TypeName } from '@jsonapi-live/schema';
import { type ApiOptions, createApi, typeOf } from '../api';
import { anyOf, type JsonSchema, listOf } from './attributes';
import { Definitions } from './definitions';

/** Which documents a JSON Schema describes. */
export interface JsonSchemaOptions<Type extends string = string>
  extends Pick<ApiOptions, 'keyCase' | 'clientIds'> {
  /** The type of the primary data. Any of the schema's by default. */
  type?: Type;
  /** What the document is for. `response` by default. */
  kind?: 'response' | 'create' | 'update';
}

/** A JSON Schema (draft 2020-12) for the documents of some resources, with each type in `$defs`. */
export function toJsonSchema<const S extends Schema>(
  resources: S,
  options: JsonSchemaOptions<TypeName<S>> = {},
): JsonSchema {
  refuseNullOptions(options, 'toJsonSchema');
  const { type, kind = 'response' } = options;
  if (!['response', 'create', 'update'].includes(kind)) {
    refuse(`The kind "${kind}" is unknown. Use "response", "create" or "update".`);
  }
  const api = createApi({ ...options, resources });
  const definitions = new Definitions(api, '#/$defs/');
  const types = type === undefined ? [...api.types.values()] : [typeOf(api, type)];
  const one = definitions.resources(types, kind);
  return {
    $schema: 'https://json-schema.org/draft/2020-12/schema',
    ...(kind === 'response'
      ? definitions.response(anyOf([one, listOf(one), { type: 'null' }]))
      : definitions.request(one)),
    $defs: definitions.schemas,
  };
}
