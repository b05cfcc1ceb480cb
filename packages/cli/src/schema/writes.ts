import { ensure } from '../maps';
import type { Api } from './api';
import { collectionOf, homeOf } from './endpoints';
import type { JsonSchema } from './json-schema';
import { lettersOf } from './names';
import type { References } from './references';
import type { RelationshipWrite, WriteRequest } from './requests';
import { readResource } from './resource-schema';
import { typeNamesOf } from './type-names';
import { fitToWrites } from './writable';

/** What has been read from the descriptions so far. */
export interface Description {
  references: References;
  roots: readonly JsonSchema[];
  requests: readonly WriteRequest[];
  relationships: readonly RelationshipWrite[];
  /** The schemas that each type was read from. */
  schemas: ReadonlyMap<string, JsonSchema[]>;
  /** The types that answer at each collection and its items, by `collectionOf` their paths. */
  served: ReadonlyMap<string, ReadonlySet<string>>;
}

interface Write {
  request: WriteRequest;
  /** Missing where the description does not say what the body holds. */
  schema?: JsonSchema;
}

/** Finds the requests that write each type, and fits the type to them. */
export function readWrites(api: Api, description: Description): void {
  const { references, roots, requests, relationships, schemas, served } = description;
  // A description that leaves out every body says nothing about what can be written.
  if (!requests.some(({ bodies }) => bodies.length)) return;
  const byType = writesByType(api, description);
  const inPaths = references.reach(roots.flatMap((root) => root.all('paths')));
  const inBodies = references.reach(
    requests.flatMap(({ bodies }) => bodies.flatMap(({ parts }) => [...parts])),
  );
  const isIn = (nodes: Set<unknown>, { parts: [first] }: JsonSchema) => nodes.has(first);

  for (const [name, type] of api.types) {
    const own = schemas.get(name) ?? [];
    const all = byType.get(name) ?? [];
    // A schema that no path uses may be written in ways that the description does not cover.
    if (!all.length && !own.some((schema) => isIn(inPaths, schema))) continue;
    // A create that answers 202 or 204 has only its body to show where the type lives.
    const homes = all.flatMap(({ request, schema }) =>
      schema && request.isCreate && typeNamesOf(schema, references).length === 1
        ? (homeOf(request.path) ?? [])
        : [],
    );
    type.path ??= homes.sort((a, b) => a.length - b.length)[0];

    const isAtHome = ({ request }: Write) => homeOf(request.path) === (type.path ?? name);
    const described = all.filter(({ schema }) => schema);
    const unknown = all.filter((write) => !write.schema && (!type.path || isAtHome(write)));
    const posts = described.filter(({ request }) => request.isCreate);
    // A POST elsewhere, such as one that makes a copy, has needs of its own.
    const creates = posts.some(isAtHome) ? posts.filter(isAtHome) : posts;
    const schemasOf = (writes: Write[]) => writes.flatMap(({ schema }) => schema ?? []);
    // Some types are written only inside another body: as operations, or as subtypes.
    const nested = own.filter((schema) => isIn(inBodies, schema));
    fitToWrites(
      type,
      {
        bodies: described.length ? schemasOf(described) : nested,
        creates: described.length ? schemasOf(creates) : nested,
        others: own.filter((schema) => !isIn(inBodies, schema)),
        hasUnknownCreate: unknown.some(({ request }) => request.isCreate),
        hasUnknownUpdate: unknown.some(({ request }) => !request.isCreate),
        hasEndpoint: (key) =>
          relationships.some(
            (write) =>
              (write.key[0] === '{' || lettersOf(write.key) === lettersOf(key)) &&
              (served.get(collectionOf(write.path))?.has(name) ?? true),
          ),
      },
      references,
    );
  }
}

/** A body that names no type is taken to write the type that answers at its path. */
function writesByType(api: Api, { references, requests, served }: Description) {
  const byType = new Map<string, Write[]>();
  for (const request of requests) {
    const local = [...(served.get(collectionOf(request.path)) ?? [])];
    for (const schema of request.schemas.length ? request.schemas : [undefined]) {
      const named = schema ? typeNamesOf(schema, references) : [];
      for (const type of named.length ? named : local) {
        if (schema && !named.length) readResource(api, type, schema, references);
        ensure(byType, type, () => []).push({ request, schema });
      }
    }
  }
  return byType;
}
