import { copyRequest } from './abort';

/**
 * Sends a write, and follows its first redirect by hand, as `fetch` would. Left to `fetch`, a
 * redirect to a host that is down fails just as a write that never left does.
 */
export async function fetchWrite(
  fetch: (request: Request) => Promise<Response>,
  request: Request,
  onRedirect: (url: string, isWhole: boolean) => void,
): Promise<Response> {
  const { method, signal, credentials } = request;
  const response = await fetch(copyRequest(request, 'manual'));
  const { status } = response;
  const location = response.headers.get('location');
  if (!location || ![301, 302, 303, 307, 308].includes(status)) return response;
  const url = new URL(location, request.url);
  const isRead = status === 303 || (status < 303 && method === 'POST');
  onRedirect(url.href, !isRead);
  response.body?.cancel().catch(() => {});

  if (!/^https?:/.test(url.protocol) || url.username || url.password) return response;
  const isForeign = url.origin !== new URL(request.url).origin;
  const headers = [...request.headers].filter(([name]) =>
    /^(authorization|cookie)$/.test(name) ? !isForeign : !(isRead && /^content-/.test(name)),
  );
  const write = isRead ? {} : { method, body: await request.arrayBuffer() };
  return fetch(new Request(url, { headers, signal, credentials, ...write }));
}
