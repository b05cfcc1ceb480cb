import {
  type JsonApiDocument,
  type Meta,
  type RelationshipObject,
  type ResourceObject,
  refuse,
} from '@jsonapi-live/document';
import type { Schema } from '@jsonapi-live/schema';
import { type Api, requireApi } from '../api';
import type { Accepted, Intent, ParsedRequest, Read, Write } from '../types';
import { type Operation, readOperation } from './atomic';
import { readBody, readUpload } from './body';
import { fault, type Refusal, reject, toRefusal } from './faults';
import { negotiate } from './negotiate';
import { readQuery } from './query';
import { findRoute, methodsOf, type Route } from './route';
import { placeOf, readCreate, readMembers, readUpdate } from './writes';

type Head = Pick<Request, 'method' | 'url' | 'headers'>;

/**
 * Reads a request by the schema: its place in the API, media types, query and body. What cannot be
 * carried out comes back as a refusal with its response; bad input never throws.
 */
export async function parseRequest<S extends Schema>(
  api: Api<S>,
  request: Request,
): Promise<ParsedRequest<S> | Refusal> {
  requireApi(api, 'parseRequest');
  if (typeof request?.headers?.get !== 'function' || !URL.canParse(request.url)) {
    refuse("parseRequest() takes a fetch Request. Make one from your framework's own request.");
  }
  try {
    const finish = parseHead(api, request);
    const intent =
      typeof finish === 'function' ? finish(await readUpload(request, api.limits.bytes)) : finish;
    return intent as ParsedRequest<S>;
  } catch (error) {
    return toRefusal(error);
  }
}

/** Reads all but the body, which a refused request is then spared. Rejects what it cannot accept. */
export function parseHead(api: Api, request: Head): Intent | ((bytes: Uint8Array) => Intent) {
  const url = new URL(request.url);
  const method = request.method.toUpperCase();
  const isRead = method === 'GET' || method === 'HEAD';
  const route =
    findRoute(api, url.pathname, isRead) ??
    reject(fault(404, `There is nothing at ${url.pathname}.`));
  const methods = methodsOf(route);
  if (!methods.includes(method)) {
    const allowed = methods.join(', ');
    reject(fault(405, `${url.pathname} takes ${allowed}, not ${method}.`), { Allow: allowed });
  }
  const accept = (body: Parameters<typeof negotiate>[2], place?: Route): Accepted => ({
    ok: true,
    profiles: negotiate(api, request.headers, body),
    query: readQuery(api, place, url.searchParams),
  });

  if (route === 'operations') {
    const accepted = accept('atomic');
    return (bytes) => ({ ...accepted, ...readOperations(api, bytes, url) });
  }
  if (isRead) return { ...accept('none', route), ...toRead(route) };
  if (method === 'DELETE' && !route.relationship) {
    return { ...accept('none', route), kind: 'remove', ...placeOf(route) };
  }
  const accepted = accept('plain', route);
  return (bytes) => ({ ...accepted, ...readWrite(api, route, method, bytes) });
}

function toRead({ served: { type }, id, under, relationship, isRelated }: Route): Read {
  if (id === undefined) return { kind: 'list', type, under };
  if (!relationship) return { kind: 'read', type, id, under };
  const kind = isRelated ? 'related' : 'members';
  return { kind, type, id, under, relationship: relationship.name };
}

function readWrite(api: Api, route: Route, method: string, bytes: Uint8Array) {
  const { relationship } = route;
  const kind = relationship ? 'relationship' : method === 'POST' ? 'create' : 'update';
  const { data, meta } = readBody<JsonApiDocument>(bytes, kind, api.limits);
  let write: Write;
  if (relationship) {
    const verb = method === 'POST' ? 'add' : method === 'DELETE' ? 'remove' : 'replace';
    const linkage = data as RelationshipObject['data'];
    write = readMembers(api, { ...route, relationship }, `${verb}Members`, linkage, ['data']);
  } else {
    write = (kind === 'create' ? readCreate : readUpdate)(api, route, data as ResourceObject, [
      'data',
    ]);
  }
  return meta ? { ...write, meta } : write;
}

function readOperations(api: Api, bytes: Uint8Array, url: URL) {
  const member = 'atomic:operations';
  const body = readBody<{ [member]?: Operation[]; meta?: Meta }>(bytes, 'atomic', api.limits);
  const sent = body[member] ?? reject(fault(400, `The document has no "${member}".`, []));
  // Unlike unknown members, which are ignored, the extension forbids these.
  const stray = ['data', 'included'].find((name) => name in body);
  if (stray) reject(fault(400, `"${stray}" is not allowed beside "${member}".`, [stray]));
  const operations = sent.map((operation, index) =>
    readOperation(api, operation, url, [member, index]),
  );
  return { kind: 'atomic' as const, operations, ...(body.meta && { meta: body.meta }) };
}
