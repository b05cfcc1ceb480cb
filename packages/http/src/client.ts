import { JsonApiError, ResponseError } from '@jsonapi-live/document';
import { abortable } from './abort';
import { isTrusted, resolveLink, toUrl } from './origins';
import { outcomeOfStatus, withOutcome } from './outcome';
import { describeRequest } from './redact';
import { readBody } from './reply';
import { setHeaders, toRequest } from './request';
import { retryStep } from './retry';
import { timeoutStep } from './timeout';
import { type Progress, transport } from './transport';
import type {
  Call,
  CallIds,
  Client,
  ClientOptions,
  Middleware,
  MiddlewareSteps,
  Reply,
} from './types';

/** Makes the pipeline that every request of one store goes through. */
export function createClient(options: ClientOptions): Client {
  const { auth, middleware = [] } = options;
  const ids: CallIds = new WeakMap();
  let lastId = 0;
  const builtIn: MiddlewareSteps = {
    retry: retryStep(options, ids),
    timeout: timeoutStep(options.timeout),
    auth: (request, next, context) =>
      auth && isTrusted(options, toUrl(request.url)) ? auth(request, next, context) : next(request),
  };
  const steps =
    typeof middleware === 'function'
      ? middleware(builtIn)
      : [...Object.values(builtIn), ...middleware];
  return {
    send: (call) => send(options, steps, ids, ++lastId, call),
    resolve: (href, base) => resolveLink(options, href, base),
  };
}

async function send(
  options: ClientOptions,
  steps: readonly Middleware[],
  ids: CallIds,
  id: number,
  call: Call,
): Promise<Reply> {
  const { headers: shared } = options;
  const { context = {} } = call;
  const start = performance.now();
  const url = toUrl(call.url);
  const subject = describeRequest(call.method, url.href);
  const progress: Progress = { id, outcome: 'unsent', url: url.href };
  const runFrom =
    (index: number) =>
    async (request: Request): Promise<Response> => {
      const step = steps[index];
      ids.set(request, id);
      return step
        ? step(request, runFrom(index + 1), context)
        : transport(options, request, progress);
    };
  try {
    const trusted = isTrusted(options, url);
    const request = toRequest(options, call, url, trusted);
    const run = async () => {
      if (trusted) setHeaders(request, typeof shared === 'function' ? await shared() : shared);
      setHeaders(request, call.headers);
      const response = await runFrom(0)(request);
      const { status, headers } = response;
      progress.outcome = outcomeOfStatus(response);
      const body = await readBody(options, response, subject);
      const duration = performance.now() - start;
      return {
        status,
        headers,
        url: progress.url,
        isRedirected: progress.isRedirected,
        body,
        duration,
      };
    };
    return await abortable(request, run, call.signal);
  } catch (cause) {
    const error =
      cause instanceof JsonApiError
        ? cause
        : new JsonApiError(
            'usage',
            `${subject} failed in its options or middleware. See the cause.`,
            { cause },
          );
    const deniedUnder2xx =
      error instanceof ResponseError && error.status >= 200 && error.status < 300;
    throw withOutcome(error, deniedUnder2xx ? 'refused' : progress.outcome);
  }
}
