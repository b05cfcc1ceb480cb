import { ATOMIC_MEDIA_TYPE, MEDIA_TYPE, refuseNullOptions } from '@jsonapi-live/document';
import type { RelationshipModel, Schema } from '@jsonapi-live/schema';
import {
  type Api,
  type ApiOptions,
  createApi,
  type Keyed,
  type ServedType,
  targetsOf,
} from '../api';
import { collectionPath, rootOf, toSegment } from '../urls';
import { anyOf, type JsonSchema, listOf, objectOf } from './attributes';
import { Definitions } from './definitions';
import { documentParameters, listParameters, type Parameter, pathParameter } from './parameters';

/** How the API is served, as for `createApi`, and what it is called. */
export interface OpenApiOptions extends Omit<ApiOptions, 'resources' | 'limits'> {
  /** The document's `info`. */
  info?: { title: string; version: string; [member: string]: unknown };
}

/** An OpenAPI 3.1 document, as plain data that can be added to. */
export interface OpenApiDocument {
  openapi: string;
  paths: Record<string, Record<string, unknown>>;
  components: { schemas: Record<string, JsonSchema>; [member: string]: unknown };
  [member: string]: unknown;
}

interface Operation {
  parameters?: Parameter[];
  body?: JsonSchema;
  /** The schema of each successful answer by status, or `undefined` for one with no body. */
  answers: Record<number, JsonSchema | undefined>;
  mediaType?: string;
}

/** Describes, in OpenAPI 3.1, the endpoints that `parseRequest` reads for some resources. */
export function toOpenApi(resources: Schema, options: OpenApiOptions = {}): OpenApiDocument {
  refuseNullOptions(options, 'toOpenApi');
  const api = createApi({ ...options, resources });
  const definitions = new Definitions(api, '#/components/schemas/');
  const paths = [...api.types.values()].flatMap((served) => typePaths(definitions, served));
  if (options.atomic) paths.push(['/operations', { post: atomicOperation(definitions) }]);
  const root = rootOf(api);
  return {
    openapi: '3.1.0',
    info: options.info ?? { title: 'JSON:API', version: '1.0.0' },
    ...(root && { servers: [{ url: root }] }),
    paths: Object.fromEntries(paths),
    components: { schemas: definitions.schemas },
  };
}

type Path = [string, Record<string, unknown>];

function typePaths(definitions: Definitions, served: ServedType): Path[] {
  const { api } = definitions;
  const describe = (verb: string, operation: Operation) =>
    toOperation(definitions, [verb, served.type], operation);
  const resource = definitions.resources([served], 'response');
  const one = definitions.response(resource);
  const parameters = documentParameters(api, [served]);
  const bodyOf = (use: 'create' | 'update') =>
    definitions.request(definitions.resources([served], use));

  const parents = parentsOf(api, served);
  const collection =
    parents.map((parent, index) => `${collectionPath(parent)}/{parentId${index || ''}}`).join('') +
    collectionPath(served);
  const inPath = parents.map((_, index) => pathParameter(`parentId${index || ''}`));
  const item = { parameters: [...inPath, pathParameter('id')] };
  return [
    [
      collection,
      {
        ...(inPath.length && { parameters: inPath }),
        get: describe('list', {
          parameters: [...parameters, ...listParameters([served])],
          answers: { 200: definitions.response(listOf(resource)) },
        }),
        post: describe('create', {
          parameters,
          body: bodyOf('create'),
          answers: { 201: one, ...(api.options.clientIds && { 204: undefined }) },
        }),
      },
    ],
    [
      `${collection}/{id}`,
      {
        ...item,
        get: describe('read', { parameters, answers: { 200: one } }),
        patch: describe('update', {
          parameters,
          body: bodyOf('update'),
          answers: { 200: one, 204: undefined },
        }),
        delete: describe('remove', { answers: { 204: undefined } }),
      },
    ],
    ...served.relationships.flatMap((relationship): Path[] => {
      const { related, self } = relationshipOperations(definitions, served, relationship);
      const segment = toSegment(relationship.key);
      // A nested collection at the same address says more, and answers the same GET.
      const isNested = [...api.types.values()].some(
        (child) =>
          parentsOf(api, child).at(-1) === served && collectionPath(child) === `/${segment}`,
      );
      const paths: Path[] = [[`${collection}/{id}/relationships/${segment}`, { ...item, ...self }]];
      return isNested
        ? paths
        : [[`${collection}/{id}/${segment}`, { ...item, ...related }], ...paths];
    }),
  ];
}

/** The types that a type's URLs nest under, outermost first. */
function parentsOf(api: Api, served: ServedType, below: ServedType[] = []): ServedType[] {
  const link = served.relationships.find(({ name }) => name === served.model.parent);
  const [parent, other] = link ? targetsOf(api, link.field) : [];
  const seen = [served, ...below];
  return !parent || other || seen.includes(parent) ? [] : [...parentsOf(api, parent, seen), parent];
}

function relationshipOperations(
  definitions: Definitions,
  { type }: ServedType,
  { field, key }: Keyed<RelationshipModel>,
) {
  const describe = (verb: string, operation: Operation) =>
    toOperation(definitions, [verb, type, key], operation);
  const targets = targetsOf(definitions.api, field);
  const isList = field.kind === 'many';
  const resource = definitions.resources(targets, 'response');
  const linkage = definitions.linkage(field);
  const choosing = isList ? listParameters(targets) : [];
  const write = { body: definitions.request(linkage), answers: { 204: undefined } };
  return {
    related: {
      get: describe(isList ? 'list' : 'read', {
        parameters: [...documentParameters(definitions.api, targets), ...choosing],
        answers: {
          200: definitions.response(
            isList ? listOf(resource) : anyOf([resource, { type: 'null' }]),
          ),
        },
      }),
    },
    self: {
      get: describe('read members of', {
        parameters: choosing,
        answers: { 200: definitions.response(linkage) },
      }),
      ...(!field.readOnly && { patch: describe('replace members of', write) }),
      ...(!field.readOnly &&
        isList && {
          post: describe('add members to', write),
          delete: describe('remove members from', write),
        }),
    },
  };
}

function atomicOperation(definitions: Definitions) {
  const text = { type: 'string' };
  const operation = objectOf(
    {
      op: { ...text, enum: ['add', 'update', 'remove'] },
      ref: objectOf({ type: text, id: text, lid: text, relationship: text }, ['type']),
      href: text,
      data: { type: ['object', 'array', 'null'] },
    },
    ['op'],
  );
  const result = objectOf({
    data: definitions.resources([...definitions.api.types.values()], 'response'),
  });
  const holding = (member: string, item: JsonSchema) =>
    objectOf({ [member]: listOf(item) }, [member]);
  return toOperation(definitions, ['run', 'operations'], {
    mediaType: ATOMIC_MEDIA_TYPE,
    body: holding('atomic:operations', operation),
    answers: { 200: holding('atomic:results', result), 204: undefined },
  });
}

function toOperation(
  definitions: Definitions,
  words: [verb: string, type: string, ...rest: string[]],
  { parameters, body, answers, mediaType = MEDIA_TYPE }: Operation,
) {
  const responses = Object.entries(answers).map(([status, schema]) => [
    status,
    schema
      ? { description: 'Done.', content: { [mediaType]: { schema } } }
      : { description: 'Done, with nothing to add.' },
  ]);
  const name = definitions.nameOf(...words);
  return {
    operationId: name.charAt(0).toLowerCase() + name.slice(1),
    summary: words.join(' ').replace(/^./, (letter) => letter.toUpperCase()),
    tags: [words[1]],
    ...(parameters?.length && { parameters }),
    ...(body && { requestBody: { required: true, content: { [mediaType]: { schema: body } } } }),
    responses: {
      ...Object.fromEntries(responses),
      default: {
        description: 'Refused or failed.',
        content: { [MEDIA_TYPE]: { schema: definitions.errors() } },
      },
    },
  };
}
