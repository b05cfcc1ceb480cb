import { type Api, isReadable, type ServedType } from '../api';
import { type JsonSchema, listOf, objectOf } from './attributes';

/** An OpenAPI parameter object. */
export type Parameter = Record<string, unknown>;

export function pathParameter(name: string): Parameter {
  return { name, in: 'path', required: true, schema: { type: 'string' } };
}

/** The parameters that shape a document, with include paths that start from `types`. */
export function documentParameters(api: Api, types: readonly ServedType[]): Parameter[] {
  const starts = unique(types.flatMap(({ relationships }) => relationships.map(({ key }) => key)));
  const fieldsets = [...api.types.keys()].map((type) => [type, { type: 'string' }]);
  const include = `Relationship paths, with dots between the steps. They start with: ${starts.join(', ')}.`;
  return [
    ...(starts.length ? [commaList('include', include)] : []),
    family(
      'fields',
      'The fields to return for each type, with commas between them.',
      objectOf(Object.fromEntries(fieldsets), [], false),
    ),
  ];
}

/** The parameters that choose and order the resources of a list. */
export function listParameters(types: readonly ServedType[]): Parameter[] {
  const fields = types.flatMap(({ byKey }) => [...byKey.values()]);
  const keys = unique([
    'id',
    ...fields.filter(({ field }) => isReadable(field)).map(({ key }) => key),
  ]);
  const count = (minimum: number) => ({ type: 'integer', minimum });
  return [
    commaList('sort', `Fields, each with a minus before it to descend: ${keys.join(', ')}.`),
    family(
      'filter',
      'filter[field]=x for equality, filter[field]=x,y for any of several, filter[field][operator]=x for other comparisons.',
      objectOf(Object.fromEntries(keys.map((key) => [key, { type: 'string' }]))),
    ),
    family(
      'page',
      'A size and a number, or an offset and a limit.',
      objectOf({ size: count(1), number: count(1), offset: count(0), limit: count(1) }),
    ),
  ];
}

function commaList(name: string, description: string): Parameter {
  return {
    name,
    in: 'query',
    description,
    style: 'form',
    explode: false,
    schema: listOf({ type: 'string' }),
  };
}

function family(name: string, description: string, schema: JsonSchema): Parameter {
  return { name, in: 'query', description, style: 'deepObject', explode: true, schema };
}

function unique(names: string[]): string[] {
  return [...new Set(names)];
}
