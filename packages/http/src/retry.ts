import type { JsonApiError } from '@jsonapi-live/document';
import { copyRequest } from './abort';
import { redact } from './redact';
import type { CallIds, ClientOptions, Middleware } from './types';
import { judge } from './verdict';
import { backoff, sleep } from './waits';

/** The step that tries again after a lost connection or a busy server. */
export function retryStep({ retry, emit }: ClientOptions, ids: CallIds): Middleware {
  const { limit = 2, delay = 300, maxDelay = 30_000, methods = ['GET', 'HEAD'] } = retry || {};
  return async (request, next) => {
    const { method, url } = request;
    const repeatable = retry !== false && methods.some((name) => name.toUpperCase() === method);
    for (let attempt = 1; repeatable && attempt <= limit; attempt++) {
      const copy = copyRequest(request);
      const response = await next(copy).catch((error?: JsonApiError) => {
        if (error?.code !== 'network') throw error;
      });
      const asked = response ? retryAfter(response.headers) : 0;
      const { status = 0, headers } = response ?? {};
      const isFinal = headers && judge({ method, status, headers }).retry !== 'later';
      if (response && (isFinal || asked > maxDelay)) return response;
      const wait = Math.max(asked, backoff(attempt, delay, maxDelay));
      emit('retry', {
        id: ids.get(copy) ?? ids.get(request) ?? 0,
        method,
        url: redact(url),
        status,
        attempt,
        delay: wait,
      });
      await sleep(wait, request.signal, request);
    }
    return next(request);
  };
}

/** The wait that an answer asks for, in milliseconds. A date counts from the server's own clock. */
export function retryAfter(headers: Headers): number {
  const asked = headers.get('retry-after') ?? '';
  const until = Date.parse(asked);
  const sentAt = Date.parse(headers.get('date') ?? '');
  // A `Date` that is long after the end of the wait is from another clock, such as a proxy's.
  const now = sentAt < until + 60_000 ? sentAt : Date.now();
  return Math.max(+asked >= 0 ? +asked * 1000 : until - now, 0) || 0;
}
