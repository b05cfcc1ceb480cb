import {
  DocumentError,
  decodeText,
  hasErrors,
  isDeeper,
  isObject,
  type JsonApiDocument,
  JsonApiError,
  type Limits,
  limitError,
  MEDIA_TYPE,
  parseJson,
  ResponseError,
  toErrorObjects,
} from '@jsonapi-live/document';
import { describeRequest } from './redact';
import type { ClientOptions, Reply } from './types';
import { type Answer, isPage, withVerdict } from './verdict';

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

/** A body as it was read: its JSON, or else its text and why that is not JSON. */
export interface Content {
  json?: unknown;
  text: string;
  fault?: unknown;
}

/** What frameworks send as the text of a bare status. */
const STATUS_WORD = /^\s*(ok|created|accepted|no content|success|updated|saved|deleted)\W*$/i;

export async function readContent(
  response: Response,
  limits: Limits,
  isWrite: boolean,
): Promise<Content> {
  let text = '';
  try {
    const type = `${response.headers.get('content-type')}`.toLowerCase();
    // JSON:API has clients ignore a charset on its own media type.
    const charset = type.startsWith(MEDIA_TYPE) ? undefined : /charset="?([\w-]+)/.exec(type)?.[1];
    text = decodeText(new Uint8Array(await response.arrayBuffer()), charset);
    return { text, json: /\S/.test(text) ? parseJson(text, limits) : undefined };
  } catch (fault) {
    const isBare = isWrite && response.ok && (response.status === 202 || STATUS_WORD.test(text));
    return isBare ? { text: '' } : { text, fault };
  }
}

/** What kind of body it is, as far as a verdict cares. With a `type`, other resources count for nothing. */
export function kindOf(
  { json, text, fault }: Content,
  headers: Headers,
  type?: string,
): Answer['body'] {
  if (fault) {
    if (/^\s*</.test(text) || (!text && isPage(headers))) return 'html';
    return /^\s*[^\s[{]/.test(text) ? 'text' : undefined;
  }
  if (!isObject(json)) return;
  const { data, errors } = json;
  const isResource = isObject(data) && (type === undefined || data.type === type);
  // Some servers send an empty `errors` with every success.
  if (hasErrors({ errors, data: null }))
    return isResource && data.id != null ? 'partial' : 'errors';
  if (Array.isArray(data)) return type !== undefined && data[0]?.type !== type ? undefined : 'list';
  return isResource || json['atomic:results'] ? 'resource' : undefined;
}

/** Throws unless the answer to a write shows that the API has carried it out. */
export function requireApplied(method: string, url: string, { verdict, status }: Reply): void {
  if (verdict.applied === 'yes') return;
  const answer = status === 202 ? 'put off (202)' : 'redirected, and the API did not answer it';
  const message = `${describeRequest(method, url)} was ${answer}, so its outcome is not known.`;
  throw withVerdict(new JsonApiError('unconfirmed', message), verdict);
}

/** The error for an answer that is not a success, with the server's words in whatever form they came. */
export function toFailure(
  options: ClientOptions,
  { status, headers }: Response,
  content: Content,
  subject: string,
): ResponseError {
  const { json, text, fault } = content;
  const { limits } = options;
  // Errors are read by recursion, and nothing else checks the depth of a refusal's body.
  const unread = isDeeper(json, limits.depth) ? limitError(limits, 'depth') : fault;
  const summary = `${subject} failed with ${status}`;
  if (unread instanceof DocumentError && unread.code === 'limit') {
    return new ResponseError(`${summary}. ${unread.message}`, { status, headers });
  }
  const { errors: sent, meta }: JsonApiDocument = isObject(json) ? json : {};
  const errors = json === undefined ? json : options.readErrors?.(json);
  const kind = kindOf(content, headers);
  const words = kind && kind !== 'text' ? undefined : wordsIn(json ?? text.trim().slice(0, 500));
  return new ResponseError(summary, {
    status,
    headers,
    meta,
    sent,
    errors: errors ?? (words ? toErrorObjects(words) : undefined),
  });
}

/** What stands in for `errors`: a member that holds a message, or else the body itself. */
function wordsIn(body: unknown): unknown {
  if (!isObject(body)) return body;
  const {
    errors: _errors,
    meta: _meta,
    links: _links,
    jsonapi: _jsonapi,
    data: _data,
    ...rest
  } = body;
  return rest.error_description ?? rest.message ?? rest.error ?? rest;
}
