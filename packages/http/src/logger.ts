import { JsonApiError } from '@jsonapi-live/document';
import { describeRequest } from './redact';
import type { Middleware } from './types';

/** Logs one line a try: method, URL, result and time. Never a header, a body or a token. */
export function logger({ log = console.log }: { log?: (line: string) => void } = {}): Middleware {
  return async (request, next) => {
    const start = performance.now();
    let result: string | number = 'failed';
    try {
      const response = await next(request);
      result = response.status;
      return response;
    } catch (error) {
      if (error instanceof JsonApiError) result = `failed: ${error.code}`;
      throw error;
    } finally {
      const duration = Math.round(performance.now() - start);
      log(`${describeRequest(request.method, request.url)} ${result} (${duration} ms)`);
    }
  };
}
