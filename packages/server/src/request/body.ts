import {
  DocumentError,
  isDeeper,
  type Limits,
  limitError,
  parseJson,
  refuse,
} from '@jsonapi-live/document';
import { findFaults, type ValidateOptions } from '../validate';
import { countResources, resourceLists } from './count';
import { fault, reject } from './faults';

/** An error document is no place for a million faults. */
export const MAX_FAULTS = 100;

/** A request's bytes. Reading stops just past the limit, which `readBody` then reports. */
export async function readBytes(request: Request, limit: number): Promise<Uint8Array> {
  // Firefox has no `body` on a request.
  if (request.body === undefined) return new Uint8Array(await request.arrayBuffer());
  const reader = request.body?.getReader();
  const chunks: Uint8Array[] = [];
  let length = 0;
  while (reader && length <= limit) {
    const { done, value } = await reader.read();
    if (done) break;
    chunks.push(value);
    length += value.byteLength;
  }
  // Cancelling would close the connection under some servers, and with it the way for the 413.
  reader?.releaseLock();
  if (chunks.length === 1) return chunks[0] as Uint8Array;
  const bytes = new Uint8Array(length);
  let offset = 0;
  for (const chunk of chunks) {
    bytes.set(chunk, offset);
    offset += chunk.byteLength;
  }
  return bytes;
}

/** The same for a server, to which a client that hangs up is no fault of its own. */
export async function readUpload(request: Request, limit: number): Promise<Uint8Array> {
  if (request.bodyUsed || request.body?.locked) {
    refuse('The body has been read already. Give parseRequest() the request first, or a clone.');
  }
  return readBytes(request, limit).catch(() =>
    reject(fault(400, 'The body broke off before its end. Send the request again.')),
  );
}

/** Parses the body of a request, or throws a `DocumentError` if it is not JSON or is past a limit. */
function parseBody(bytes: Uint8Array, limits: Limits): unknown {
  const document = parseJson(bytes, limits, resourceLists());
  if (isDeeper(document, limits.depth)) throw limitError(limits, 'depth');
  if (countResources(document) > limits.resources) throw limitError(limits, 'resources');
  return document;
}

/** Parses a body that is within the limits and valid as its kind of document. */
export function readBody<T>(bytes: Uint8Array, kind: ValidateOptions['kind'], limits: Limits): T {
  let document: unknown;
  try {
    document = parseBody(bytes, limits);
  } catch (error) {
    if (!(error instanceof DocumentError)) throw error;
    reject(fault(error.code === 'limit' ? 413 : 400, error.message));
  }
  const faults = findFaults(document, { kind, maxFaults: MAX_FAULTS }, 'ignore');
  if (faults.length) reject(faults.map((found) => ({ ...found, status: '400' })));
  return document as T;
}
