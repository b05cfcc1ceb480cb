import type { JsonApiError } from '@jsonapi-live/document';
import { abortable, copyRequest } from './abort';
import { redact } from './redact';
import type { CallIds, ClientOptions, Middleware } from './types';
import { judge } from './verdict';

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
      const asked = retryAfter(response?.headers.get('retry-after'));
      const { status = 0, headers } = response ?? {};
      const isFinal = headers && judge({ method, status, headers }).retry !== 'later';
      if (response && (isFinal || asked > maxDelay)) return response;
      const backoff = Math.min(delay * 2 ** (attempt - 1), maxDelay);
      const wait = Math.max(asked, (backoff * (1 + Math.random())) / 2);
      emit('retry', {
        id: ids.get(copy) ?? ids.get(request) ?? 0,
        method,
        url: redact(url),
        status,
        attempt,
        delay: wait,
      });
      let timer: ReturnType<typeof setTimeout> | undefined;
      const sleep = () =>
        new Promise((resolve) => {
          timer = setTimeout(resolve, wait);
        });
      await abortable(request, sleep).finally(() => clearTimeout(timer));
    }
    return next(request);
  };
}

/** Milliseconds, from a number of seconds or a date. */
export function retryAfter(header?: string | null): number {
  return header ? (+header >= 0 ? +header * 1000 : Date.parse(header) - Date.now()) || 0 : 0;
}
