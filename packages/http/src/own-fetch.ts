import { refuse } from '@jsonapi-live/document';
import { describeRequest } from './redact';
import type { HttpOptions } from './types';

/**
 * Wraps a program's own `fetch`. Some read a `Request`; others, like undici's and most test doubles,
 * know only a URL and an `init`. So the request prints as its URL, and `init` says the rest again.
 */
export function adaptFetch(fetch: NonNullable<HttpOptions['fetch']>) {
  return async (request: Request): Promise<Response> => {
    const { url, method, signal, credentials, redirect, cache } = request;
    const headers = Object.fromEntries(request.headers);
    const body = request.body ? toBody(await request.clone().arrayBuffer()) : undefined;
    Object.defineProperty(request, 'toString', { value: () => url, configurable: true });
    const response = await fetch(request, {
      method,
      headers,
      body,
      signal,
      credentials,
      redirect,
      ...(cache !== 'default' && { cache }),
    });
    if (typeof response?.arrayBuffer !== 'function' || response.bodyUsed) {
      const subject = describeRequest(method, url);
      refuse(
        `${subject}: "fetch" has to return a new Response each time, as Response.json() does.`,
      );
    }
    return response;
  };
}

/** Text wherever that stands for the same bytes, so that a double can parse it. */
function toBody(bytes: ArrayBuffer): BodyInit {
  try {
    return new TextDecoder('utf-8', { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch {
    return bytes;
  }
}
