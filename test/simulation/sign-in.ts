import type { Exchange, MemoryServer } from 'jsonapi-live/testing';

// A front door whose session has run out: it redirects a request to a page that says 200 to anything.

const PATH = '/sign-in';

/** Answers a request with a redirect. It took effect only if it was handled. */
export function redirectToSignIn(exchange: Exchange, status: 302 | 303): void {
  exchange.respond(new Response(null, { status, headers: { location: PATH } }));
}

/** Adds the page to a server's `fetch`. It answers at once, and is not in the server's log. */
export function withSignInPage(fetch: MemoryServer['fetch']): MemoryServer['fetch'] {
  return async (input, init) => {
    const request = input as Request;
    if (request.url.endsWith(PATH)) return pageFor(request, false);
    const response = await fetch(input, init);
    const isFollowed = request.redirect === 'follow' && response.headers.get('location') === PATH;
    return isFollowed ? pageFor(request, true) : response;
  };
}

function pageFor({ url }: Request, redirected: boolean): Response {
  const headers = { 'content-type': 'text/html' };
  return Object.defineProperties(
    new Response('<!doctype html><title>Sign in</title>', { headers }),
    {
      url: { value: new URL(PATH, url).href },
      redirected: { value: redirected },
    },
  );
}
