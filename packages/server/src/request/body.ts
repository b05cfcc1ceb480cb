import {
  DocumentError,
  isObject,
  type Limits,
  limitError,
  parseJson,
  readDocument,
} from '@jsonapi-live/document';
import { findFaults, type ValidateOptions } from '../validate';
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

/** Parses a body that is within the limits and valid as its kind of document. */
export function readBody<T>(bytes: Uint8Array, kind: ValidateOptions['kind'], limits: Limits): T {
  let document: unknown;
  try {
    document = parseJson(bytes, limits);
    checkDepth(document, limits);
    if (countResources(document) > limits.resources) throw limitError(limits, 'resources');
  } catch (error) {
    if (!(error instanceof DocumentError)) throw error;
    reject(fault(error.code === 'limit' ? 413 : 400, error.message));
  }
  const faults = findFaults(document, { kind, maxFaults: MAX_FAULTS }, 'ignore');
  if (faults.length) reject(faults.map((found) => ({ ...found, status: '400' })));
  return document as T;
}

/** As `meta`, any value is checked for its depth alone: a request need not have a response's ids. */
function checkDepth(document: unknown, limits: Limits): void {
  try {
    readDocument({ meta: document }, { ...limits, depth: limits.depth + 1 });
  } catch {
    throw limitError(limits, 'depth');
  }
}

/** Counts resources and identifiers, wherever a request can hold them. */
function countResources(holder: unknown): number {
  if (!isObject(holder)) return 0;
  const { data, relationships, 'atomic:operations': operations } = holder;
  const nested = [data, operations, isObject(relationships) ? Object.values(relationships) : []];
  return nested
    .flat()
    .reduce<number>((sum, item) => sum + countResources(item), holder.type ? 1 : 0);
}
