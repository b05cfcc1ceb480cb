import { isObject, refuse } from '@jsonapi-live/document';
import { copyRequest } from './abort';
import { setHeaders } from './request';
import { sessionOf, withSignOut } from './session';
import type { Middleware } from './types';
import { isUnreachable } from './unreachable';
import { verdictOf, withVerdict } from './verdict';

type Token = string | null | undefined;
type Refresh = 'done' | 'failed' | 'unreachable';

/** What `bearer` keeps of one user, until a store that it signs for is reset. */
interface Login {
  /** A refreshed token stands in for the given one only until that changes. */
  renewed?: { replaces: Token; token: string };
  /** Requests that left before a refresh ended share its result, however late their 401 comes. */
  round: { refreshed?: Promise<Refresh> };
}

/** Where `bearer` gets its tokens. */
export interface BearerOptions {
  /** The token, or a function that is asked before each try. With none, no header is sent. */
  token: Token | (() => Token | Promise<Token>);
  /** Called after a 401. It returns the new token, or stores it where `token` will find it. */
  refresh?: () => unknown;
}

/** Sends a bearer token. Requests that get a 401 together share one refresh, and each retries once. */
export function bearer(options: BearerOptions): Middleware {
  if (!isObject(options as unknown)) refuse('bearer() takes { token, refresh }.');
  const { token, refresh } = options;
  const given = async () => (typeof token === 'function' ? token() : token);
  let login: Login = { round: {} };
  // A refresh that is still under way keeps the old object, so what it brings is never used.
  const signOut = () => {
    login = { round: {} };
  };

  async function sign(request: Request, own: Login): Promise<Request> {
    const current = await given();
    const { renewed } = own;
    const value = renewed && renewed.replaces === current ? renewed.token : current;
    if (value) setHeaders(request, { authorization: `Bearer ${value}` });
    return request;
  }

  async function renew(own: Login): Promise<Refresh> {
    try {
      const replaces = await given();
      const fresh = await refresh?.();
      const stored = (await given()) !== replaces;
      own.renewed = typeof fresh === 'string' && !stored ? { replaces, token: fresh } : undefined;
      return 'done';
    } catch (error) {
      return isUnreachable(error) ? 'unreachable' : 'failed';
    } finally {
      own.round = {};
    }
  }

  const step: Middleware = async (request, next) => {
    if (request.headers.has('authorization')) return next(request);
    sessionOf(request, next)?.addEventListener('abort', signOut);
    const own = login;
    const joined = own.round;
    const response = await next(await sign(copyRequest(request), own));
    if (response.status !== 401 || !refresh) return response;
    joined.refreshed ??= renew(own);
    const refreshed = await joined.refreshed;
    // The 401 may be that of the GET which a POST became, after the POST had worked.
    if (request.method === 'POST' && verdictOf(response).applied === 'unknown') return response;
    if (refreshed === 'done') return next(await sign(request, own));
    return refreshed === 'failed'
      ? response
      : withVerdict(response, { applied: 'no', retry: 'later' });
  };
  return withSignOut(step, signOut);
}

/** Sends a user name and password with HTTP Basic authentication, as UTF-8. */
export function basic(user: { username: string; password: string }): Middleware {
  if (typeof user?.username !== 'string') refuse('basic() takes { username, password }.');
  const { username, password = '' } = user;
  if (username.includes(':')) refuse('A user name for basic() cannot hold a colon.');
  const bytes = new TextEncoder().encode(`${username}:${password}`);
  const authorization = `Basic ${btoa(String.fromCharCode(...bytes))}`;
  return (request, next) => {
    if (!request.headers.has('authorization')) setHeaders(request, { authorization });
    return next(request);
  };
}
