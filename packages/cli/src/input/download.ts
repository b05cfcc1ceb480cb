import { DEFAULT_LIMITS, MEDIA_TYPE, NetworkError, refuse } from '@jsonapi-live/document';
import { createClient, describeRequest, type Middleware } from '@jsonapi-live/http';
import { parseBytes } from './parse';
import type { Input } from './read';

export function parseHeaders(lines: readonly string[]): Headers {
  const headers = new Headers();
  for (const [index, line] of lines.entries()) {
    const colon = line.indexOf(':');
    try {
      headers.append(line.slice(0, Math.max(colon, 0)), line.slice(colon + 1));
    } catch {
      // Not quoted: it may hold a secret.
      refuse(`Header ${index + 1} is not of the form "Name: value", in ASCII on one line.`);
    }
  }
  return headers;
}

/** Fetches through the store's own client, for its limits, timeout and care with credentials. */
export async function download(source: string, headers: Headers, yaml = false): Promise<Input> {
  const name = describeRequest('GET', source);
  if (!URL.canParse(source)) refuse(`${name}: This is not a valid URL.`);
  const url = new URL(source);
  if (url.username || url.password) {
    refuse(`${name}: Send credentials with --header "Authorization: ...", not in the URL.`);
  }

  // The client would take only JSON, and throw a document that holds errors. Keep the body from it.
  let bytes = new Uint8Array();
  let charset: string | undefined;
  const keepBody: Middleware = async (request, next) => {
    const response = await next(request);
    if (!response.ok) return response;
    bytes = new Uint8Array(await response.arrayBuffer());
    charset = /charset="?([\w-]+)/i.exec(response.headers.get('content-type') ?? '')?.[1];
    return new Response();
  };
  const client = createClient({
    origins: [url.origin],
    limits: DEFAULT_LIMITS,
    headers: yaml ? { accept: `${MEDIA_TYPE}, */*;q=0.9` } : {},
    middleware: ({ timeout }) => [keepBody, timeout],
    emit() {},
  });
  await client.send({ method: 'GET', url: url.href, headers }).catch((error) => {
    if (error instanceof NetworkError && error.code === 'network') {
      error.message += ` ${rootCause(error).message}`;
    }
    throw error;
  });
  return { name, url, value: parseBytes(name, bytes, { yaml, charset }) };
}

function rootCause(error: Error): Error {
  return error.cause instanceof Error ? rootCause(error.cause) : error;
}
