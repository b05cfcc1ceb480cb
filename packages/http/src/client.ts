import { JsonApiError } from '@jsonapi-live/document';
import { abortable } from './abort';
import { isTrusted, resolveLink, toUrl } from './origins';
import { describeRequest } from './redact';
import { kindOf, readContent, toFailure, unreadable } from './reply';
import { isWrite, setHeaders, toRequest } from './request';
import { retryStep } from './retry';
import { inSession } from './session';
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
import { isUnreachable, neverConnected } from './unreachable';
import { judge, UNSENT, type Verdict, verdictOf, withVerdict } from './verdict';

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
    send: (call) => send(options, steps, builtIn, ids, ++lastId, call),
    resolve: (href, base) => resolveLink(options, href, base),
  };
}

async function send(
  options: ClientOptions,
  steps: readonly Middleware[],
  builtIn: MiddlewareSteps,
  ids: CallIds,
  id: number,
  call: Call,
): Promise<Reply> {
  const { headers: shared } = options;
  const { context = {}, session } = call;
  const start = performance.now();
  const url = toUrl(call.url);
  const subject = describeRequest(call.method, url.href);
  const progress: Progress = { id, url: url.href };
  const runFrom =
    (index: number) =>
    async (request: Request): Promise<Response> => {
      const step = steps[index];
      ids.set(request, id);
      progress.isWithApp = !!step && !Object.values(builtIn).includes(step);
      const confirming = !step && call.confirm?.();
      if (confirming) await confirming;
      return step
        ? step(inSession(request, session), inSession(runFrom(index + 1), session), context)
        : transport(options, request, progress);
    };
  try {
    const trusted = isTrusted(options, url);
    const request = toRequest(options, call, url, trusted);
    const run = async () => {
      if (trusted) setHeaders(request, typeof shared === 'function' ? await shared() : shared);
      setHeaders(request, call.headers);
      const response = await runFrom(0)(request);
      const { ok, status, headers } = response;
      const { method } = request;
      const { redirect } = progress;
      const content = await readContent(response, options.limits, isWrite(method));
      const body = kindOf(content, headers, redirect === 'away' ? call.subject : undefined);
      const verdict = judge({ ...call, method, status, headers, redirect, body });
      // A 401 stands because no new token could be fetched, and not because the login has ended.
      if (status === 401 && verdictOf(response).retry === 'later') verdict.retry = 'later';
      // A middleware that puts another answer in its place knows no more than the first said.
      progress.wasInDoubt ||= status !== progress.status && progress.verdict?.applied === 'unknown';
      progress.verdict = verdict;
      if (!ok || body === 'errors' || body === 'partial')
        throw toFailure(options, response, content, subject);
      if (content.fault) throw unreadable(subject, status, content.fault);
      const duration = performance.now() - start;
      return { status, headers, url: progress.url, verdict, body: content.json, duration };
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
    throw withVerdict(error, verdictAfter(progress, error, cause));
  }
}

/** The verdict on a call that failed, from how far it had come and what stopped it. */
function verdictAfter(
  { verdict, wasInDoubt, isWithApp }: Progress,
  error: JsonApiError,
  cause: unknown,
): Verdict {
  const { code } = error;
  const last = { ...(verdict ?? UNSENT) };
  if (wasInDoubt && last.applied === 'no') last.applied = 'unknown';
  // A middleware may have sent the request itself.
  if (isWithApp && isUnreachable(cause) && !neverConnected(cause)) last.applied = 'unknown';
  if (code === 'aborted') last.retry = 'never';
  else if (code === 'network' || code === 'timeout') last.retry = 'later';
  // A token or a middleware failed before the request could leave, which says nothing against it.
  else if (!verdict && (error !== cause || code !== 'usage')) {
    last.retry = isUnreachable(cause) ? 'later' : 'afterLogin';
  }
  return last;
}
