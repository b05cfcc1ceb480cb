import { basename } from 'node:path';
import { isObject, toList } from '@jsonapi-live/document';
import type { Input } from '../input/read';
import { ensure } from '../maps';
import type { Api } from './api';
import { collectionOf, type Endpoint, endpointsOf } from './endpoints';
import { readExamples } from './examples';
import { JsonSchema } from './json-schema';
import { readPaths } from './paths';
import { type Node, References } from './references';
import { writesOf } from './requests';
import { addAttributes, readResource } from './resource-schema';
import { membersOf } from './schema-values';
import { fieldsIn, typeNamesOf } from './type-names';
import { readWrites } from './writes';

const KEYWORDS =
  'openapi swagger $schema $id $ref $defs definitions components properties allOf oneOf anyOf';

/** Whether a value is an OpenAPI description or a JSON Schema, rather than a document. */
export function isSchemaFile(value: unknown): boolean {
  return isObject(value) && !('data' in value) && KEYWORDS.split(' ').some((key) => key in value);
}

/** Learns from OpenAPI descriptions and JSON Schemas, which may refer to each other. */
export function readSchemas(api: Api, inputs: readonly Input[]): void {
  const references = new References(inputs);
  const schemaOf = (node: unknown) => new JsonSchema(references, [node]);
  const candidates = [...references.sites.keys()]
    .filter((node) => isObject(node.properties) || toList(node.allOf).length > 1)
    .map((node) => ({ node, schema: schemaOf(node) }))
    .filter(({ schema }) => schema.property('type').length && fieldsIn(schema).length);
  // A schema that another extends is a fragment, whose `type` may be broader than the real one.
  const bases = new Set(candidates.flatMap(({ schema }) => [...schema.parts].slice(1)));
  const roots = inputs.map(({ value }) => schemaOf(value));
  const endpoints = roots.flatMap(endpointsOf);
  const writes = roots.map(writesOf);
  const requests = writes.flatMap((each) => each.requests);
  const answered = new Set(
    endpoints
      .filter(({ schemas, primary }) => schemas.length || primary.length)
      .map(({ path }) => collectionOf(path)),
  );
  const sent = new Set(
    requests
      .filter(({ path }) => answered.has(collectionOf(path)))
      .flatMap(({ schemas }) => schemas.flatMap(({ parts }) => [...parts])),
  );
  const schemas = new Map<string, JsonSchema[]>();
  const guessed = new Map<Endpoint, string[]>();

  for (const { node, schema } of candidates) {
    const named = typeNamesOf(schema, references);
    if (bases.has(node) && named.length !== 1) continue;
    let types = named;
    if (!named.length) {
      const serving = endpoints.filter(({ schemas }) =>
        schemas.some(({ parts }) => parts.has(node)),
      );
      // The body of a request gets its type from the request's path, once the responses are read.
      if (!serving.length && sent.has(node)) continue;
      types = typeServedBy(api, serving) ?? guessType(api, node, references);
      for (const endpoint of serving) guessed.set(endpoint, types);
    }
    for (const type of types) {
      readResource(api, type, schema, references);
      ensure(schemas, type, () => []).push(schema);
    }
  }
  readExamples(api, endpoints);
  if (!candidates.length && !api.types.size) {
    for (const root of roots) readPlainModels(api, root, references);
  }
  const typesOf = (endpoint: Endpoint) => {
    const named = endpoint.schemas.flatMap((schema) => typeNamesOf(schema, references));
    return named.length
      ? named
      : (guessed.get(endpoint) ?? endpoint.primary.map(({ type }) => type));
  };
  readPaths(api, endpoints, typesOf);
  const served = new Map<string, Set<string>>();
  for (const endpoint of endpoints) {
    for (const type of typesOf(endpoint)) {
      ensure(served, collectionOf(endpoint.path), () => new Set()).add(type);
    }
  }
  const relationships = writes.flatMap((each) => each.relationships);
  readWrites(api, { references, roots, requests, relationships, schemas, served });
  for (const ref of references.unresolved) {
    api.notes.add(`The $ref "${ref}" is in no input. If it is in another file, add that file.`);
  }
}

/** Schemas of flat objects, where there are none of resources: each property is an attribute. */
function readPlainModels(api: Api, root: JsonSchema, references: References): void {
  const defined = [...root.entries('$defs').values(), ...root.entries('definitions').values()];
  for (const schema of root.all('properties').length ? [root] : defined) {
    const members = membersOf(schema);
    members.delete('id');
    const [node] = schema.parts;
    if (!node || !members.size || members.has('data')) continue;
    for (const type of guessType(api, node, references)) addAttributes(api, type, members);
  }
}

/** The type of a schema that names none, from the examples or the path of the endpoints that use it. */
function typeServedBy(api: Api, endpoints: readonly Endpoint[]): string[] | undefined {
  const shown = new Set(endpoints.flatMap(({ primary }) => primary.map(({ type }) => type)));
  if (shown.size === 1) return [...shown];
  const [home, ...others] = new Set(endpoints.flatMap(({ home }) => home ?? []));
  const name = home?.split('/').at(-1);
  if (!name || others.length) return;
  api.notes.add(
    `The type "${name}" is named after its path, since its schema has no const for "type". Check it.`,
  );
  return [name];
}

function guessType(api: Api, node: Node, references: References): string[] {
  const site = references.sites.get(node);
  const isRoot = site?.input.value === node;
  const place = isRoot ? basename(site.input.name).split('.')[0] : site?.name;
  const name = typeof node.title === 'string' && isRoot ? node.title : place;
  if (!name || ['data', 'items', 'schema'].includes(name)) {
    api.notes.add('A resource was left out, since nothing names its type. Give "type" a const.');
    return [];
  }
  api.notes.add(
    `The type "${name}" is named after its schema, which has no const for "type". Check it.`,
  );
  return [name];
}
