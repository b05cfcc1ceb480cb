import { DEFAULT_LIMITS, DocumentError, isObject } from '@jsonapi-live/document';
import { basic, bearer } from './auth';
import { createClient } from './client';
import { describeRequest } from './redact';
import type { HttpOptions, Middleware } from './types';

/** An OAuth 2 client, and where it gets its tokens. */
export interface ClientCredentialsOptions extends Pick<HttpOptions, 'fetch' | 'timeout'> {
  tokenUrl: string;
  clientId: string;
  clientSecret: string;
  scope?: string;
  /** Further fields of the token request, such as `audience`. */
  params?: Readonly<Record<string, string>>;
  /** Where the id and the secret go: in a Basic `header` (the default), or in the `body`. */
  sendIn?: 'header' | 'body';
}

const RENEW_AHEAD = 30_000;

/** Signs requests with OAuth 2 client credentials, renewing the token ahead of its expiry. */
export function clientCredentials(options: ClientCredentialsOptions): Middleware {
  const requestToken = tokenRequester(options);
  let token: Promise<string> | undefined;
  let start = 0;
  let renewAt = Infinity;

  async function renew(): Promise<string> {
    start = Date.now();
    renewAt = Infinity;
    try {
      const { value, lifetime } = await requestToken();
      renewAt = start + lifetime - Math.min(RENEW_AHEAD, lifetime / 2);
      return value;
    } catch (error) {
      token = undefined;
      throw error;
    }
  }

  return bearer({
    token() {
      // A clock that was set back no longer says how old the token is.
      if (!token || Date.now() >= renewAt || Date.now() < start) token = renew();
      return token;
    },
    refresh() {
      token = undefined;
    },
  });
}

function tokenRequester(options: ClientCredentialsOptions) {
  const { tokenUrl: url, clientId, clientSecret, scope, params, fetch, timeout } = options;
  const inBody = options.sendIn === 'body';
  const body = new URLSearchParams({
    grant_type: 'client_credentials',
    ...(scope && { scope }),
    ...(inBody && { client_id: clientId, client_secret: clientSecret }),
    ...params,
  });
  const client = createClient({
    fetch,
    timeout,
    origins: [url],
    limits: DEFAULT_LIMITS,
    mediaType: 'application/json',
    // RFC 6749, section 2.3.1: both are form-encoded before they are joined.
    auth: inBody
      ? undefined
      : basic({
          username: encodeURIComponent(clientId),
          password: encodeURIComponent(clientSecret),
        }),
    // A redirect would carry the body, and a secret in it, to anywhere.
    middleware: [(request, next) => next(new Request(request, { redirect: 'manual' }))],
    readErrors: (sent) =>
      isObject(sent) && typeof sent.error === 'string' ? [{ code: sent.error }] : undefined,
    emit() {},
  });
  return async () => {
    const { status, body: grant } = await client.send({ method: 'POST', url, body });
    if (!isObject(grant) || typeof grant.access_token !== 'string') {
      const subject = describeRequest('POST', url);
      throw new DocumentError(
        `${subject} answered ${status} with no "access_token". Check tokenUrl.`,
      );
    }
    return { value: grant.access_token, lifetime: Number(grant.expires_in) * 1000 || Infinity };
  };
}
