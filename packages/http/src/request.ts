import { MEDIA_TYPE, refuse } from '@jsonapi-live/document';
import type { Call, ClientOptions, HeaderValues } from './types';

/** Makes the platform's request for a call, with the call's body. */
export function toRequest(options: ClientOptions, call: Call, url: URL, trusted: boolean): Request {
  const { body, signal, mediaType = options.mediaType ?? MEDIA_TYPE } = call;
  // The platform's own error would print the password.
  if (url.username || url.password) refuse('A URL cannot hold a user or password. Use auth.');
  if (body != null && /^(get|head)$/i.test(call.method))
    refuse('A body needs a method, such as POST.');
  const typesItself =
    ArrayBuffer.isView(body) ||
    [Blob, FormData, URLSearchParams, ArrayBuffer].some((kind) => body instanceof kind);
  const headers: Record<string, string> = { accept: mediaType };
  if (options.locale) headers['accept-language'] = options.locale;
  let content = body;
  if (body != null && !typesItself) {
    headers['content-type'] = mediaType;
    if (typeof body !== 'string') content = JSON.stringify(body);
  }
  // React Native has no such mode, and would add a parameter to the URL for it.
  const asksServer = !call.mayBeCached && !isWrite(call.method) && 'cache' in Request.prototype;
  return new Request(url, {
    // Unlike a header, this needs no preflight, and the server can still answer 304.
    ...(asksServer && { cache: 'no-cache' }),
    method: call.method.toUpperCase(),
    headers,
    body: content as BodyInit | undefined,
    credentials: trusted ? options.credentials : 'omit',
    signal,
  });
}

/** Sets headers on a request, replacing those of the same name. */
export function setHeaders(request: Request, headers: HeaderValues = {}): void {
  const pairs = Symbol.iterator in headers ? (headers as Headers) : Object.entries(headers);
  for (const [name, value] of pairs) {
    try {
      if (value != null) request.headers.set(name, value);
    } catch {
      // The platform's own error would print the value.
      refuse(`The header "${name}" holds a character that HTTP does not allow.`);
    }
  }
}

export function isWrite(method: string): boolean {
  return !/^(get|head)$/i.test(method);
}
