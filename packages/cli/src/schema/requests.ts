import type { JsonSchema } from './json-schema';

/** One POST, PATCH or PUT of a resource in an OpenAPI description. */
export interface WriteRequest {
  /** As the description writes it, without a closing slash. */
  path: string;
  isCreate: boolean;
  /** The schemas of its body. There are none where the description leaves that out. */
  bodies: JsonSchema[];
  /** What each resource of the body's primary data may be. */
  schemas: JsonSchema[];
}

/** A relationship that can be written at its own endpoint, below the resource at `path`. */
export interface RelationshipWrite {
  path: string;
  key: string;
}

const RELATIONSHIP = /^(.*)\/relationships\/([^/]+)$/;

/** The operations of a description that write. */
export function writesOf(root: JsonSchema) {
  const requests: WriteRequest[] = [];
  const relationships: RelationshipWrite[] = [];
  for (const [written, item] of root.entries('paths')) {
    const path = written.replace(/\/$/, '');
    const [, owner, key] = RELATIONSHIP.exec(path) ?? [];
    for (const method of ['post', 'patch', 'put', 'delete']) {
      if (!item.all(method).length) continue;
      if (owner !== undefined && key !== undefined) relationships.push({ path: owner, key });
      else if (method !== 'delete') {
        const bodies = bodiesOf(item, item.at(method));
        const schemas = bodies
          .flatMap((body) => body.property('data'))
          .flatMap((data) => data.variants())
          .flatMap((data) => (data.all('items').length ? data.at('items').variants() : data))
          .filter((data) => data.all('properties').length);
        requests.push({ path, isCreate: method === 'post', bodies, schemas });
      }
    }
  }
  return { requests, relationships };
}

/** OpenAPI 3 has a body for each media type. In Swagger 2 it is one of the parameters. */
function bodiesOf(item: JsonSchema, operation: JsonSchema): JsonSchema[] {
  const parameters = [...operation.each('parameters'), ...item.each('parameters')];
  return [
    ...operation.at('requestBody').entries('content').values(),
    ...parameters.filter((parameter) => parameter.all('in').includes('body')),
  ].map((body) => body.at('schema'));
}
