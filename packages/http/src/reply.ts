import {
  DocumentError,
  decodeText,
  hasErrors,
  isObject,
  type JsonApiDocument,
  type Limits,
  limitError,
  MEDIA_TYPE,
  parseJson,
  ResponseError,
} from '@jsonapi-live/document';
import type { ClientOptions } from './types';

/** Reads a body, and hangs up as soon as it is past the limit. */
export async function readBytes(response: Response, limits: Limits): Promise<ArrayBuffer> {
  let size = 0;
  // React Native and node-fetch have no web streams; there the limit is checked when the body is parsed.
  const counted = response.body?.pipeThrough?.(
    new TransformStream({
      transform(chunk, controller) {
        size += chunk.length;
        if (size > limits.bytes) controller.terminate();
        else controller.enqueue(chunk);
      },
    }),
  );
  const bytes = await (counted ? new Response(counted) : response).arrayBuffer();
  // Not thrown in the stream: Chromium would replace the error with its own.
  if (size > limits.bytes) throw limitError(limits, 'bytes');
  return bytes;
}

/** Adds the request and the status to a fault in a body. */
export function unreadable(subject: string, status: number, fault: unknown): unknown {
  if (fault instanceof DocumentError)
    fault.message = `${subject} answered ${status}. ${fault.message}`;
  return fault;
}

/** The JSON of a success. Anything else is thrown. */
export async function readBody(
  options: ClientOptions,
  response: Response,
  subject: string,
): Promise<unknown> {
  const { ok, status, headers } = response;
  let body: unknown;
  try {
    const type = `${headers.get('content-type')}`.toLowerCase();
    // JSON:API has clients ignore a charset on its own media type.
    const charset = type.startsWith(MEDIA_TYPE) ? undefined : /charset="?([\w-]+)/.exec(type)?.[1];
    const text = decodeText(new Uint8Array(await response.arrayBuffer()), charset);
    if (/\S/.test(text)) body = parseJson(text, options.limits);
  } catch (fault) {
    if (ok) throw unreadable(subject, status, fault);
  }
  const document: JsonApiDocument = isObject(body) ? body : {};
  if (ok && !hasErrors(document)) return body;
  const { errors: sent, meta } = document;
  const errors = body === undefined ? body : options.readErrors?.(body);
  throw new ResponseError(`${subject} failed with ${status}`, {
    status,
    headers,
    meta,
    sent,
    errors,
  });
}
