import {
  ATOMIC_MEDIA_TYPE,
  type ErrorObject,
  type JsonApiDocument,
  JsonApiError,
  MEDIA_TYPE,
  type Meta,
  type ResourceObject,
} from '@jsonapi-live/document';

/** The answer to Atomic Operations: one result for each operation, in order. */
export interface AtomicResults {
  'atomic:results': { data?: ResourceObject; meta?: Meta }[];
  meta?: Meta;
}

/**
 * A document as a platform `Response` with its media type. The status is 200, or that of the
 * document's errors; with no document it is 204.
 */
export function toResponse(
  document?: JsonApiDocument | AtomicResults,
  init: ResponseInit = {},
): Response {
  try {
    return respond(document, init);
  } catch (cause) {
    const needs =
      'a document that JSON can hold (no cycle, no BigInt), and a valid status and headers';
    throw new JsonApiError('usage', `toResponse() needs ${needs}. See the cause.`, { cause });
  }
}

function respond(
  document: JsonApiDocument | AtomicResults | undefined,
  init: ResponseInit,
): Response {
  if (!document) return new Response(null, { ...init, status: init.status ?? 204 });
  const isAtomic = 'atomic:results' in document;
  const headers = new Headers(init.headers);
  if (!headers.has('Content-Type')) {
    headers.set('Content-Type', isAtomic ? ATOMIC_MEDIA_TYPE : MEDIA_TYPE);
  }
  headers.append('Vary', 'Accept');
  const status = init.status ?? (!isAtomic && document.errors ? statusOf(document.errors) : 200);
  return new Response(JSON.stringify(document), { ...init, status, headers });
}

/** The status that errors share, else the most general one that covers them. */
export function statusOf(errors: readonly ErrorObject[]): number {
  const statuses = errors
    .map((error) => Number(error.status))
    .map((status) => (status >= 200 && status < 600 ? status : 500));
  const [first = 500] = statuses;
  if (statuses.every((status) => status === first)) return first;
  return statuses.every((status) => status < 500) ? 400 : 500;
}
