import { JsonApiError, NetworkError, ResponseError } from '@jsonapi-live/document';
import { abortable } from './abort';
import { lastStep } from './origins';
import { adaptFetch } from './own-fetch';
import { describeRequest, redact } from './redact';
import { fetchWrite } from './redirect';
import { readBytes, unreadable } from './reply';
import { isWrite } from './request';
import type { ClientOptions } from './types';
import { neverConnected } from './unreachable';
import { type Answer, isPage, judge, type Verdict, withVerdict } from './verdict';

/** How far a call has come. It outlives whatever middleware makes of the response. */
export interface Progress {
  /** Names the call in its events. */
  readonly id: number;
  /** On the last try that left. */
  verdict?: Verdict;
  /** A try before that one may have been applied. */
  wasInDoubt?: boolean;
  /** The last step that it reached is one of the app's own. */
  isWithApp?: boolean;
  url: string;
  status?: number;
  redirect?: Answer['redirect'];
}

// Any other header may be a credential that `fetch` would carry along a redirect to anywhere.
const SAFE_TO_REDIRECT =
  /^(accept|content-|if-|cache-control|trace(parent|state))|^(authorization|cookie|prefer|idempotency-key|user-agent|x-request(-id|ed-with))$/;

/** One try: sends a request and reads all of its answer, so that retry and timeout cover the body. */
export async function transport(
  options: ClientOptions,
  request: Request,
  progress: Progress,
): Promise<Response> {
  // Called unbound: a browser's `fetch` refuses any other `this`.
  const fetch = options.fetch ? adaptFetch(options.fetch) : globalThis.fetch;
  const { emit, limits } = options;
  const event = { id: progress.id, method: request.method, url: redact(request.url) };
  const subject = describeRequest(request.method, request.url);
  const credential = [...request.headers.keys()].find((name) => !SAFE_TO_REDIRECT.test(name));
  const sent = credential ? new Request(request, { redirect: 'manual' }) : request;
  // A browser hides a redirect that it does not follow, so there it has to follow them all.
  const followsByHand = sent.redirect === 'follow' && isWrite(sent.method) && !globalThis.location;
  const offline = globalThis.navigator?.onLine === false;
  const before = progress.verdict;
  const start = performance.now();
  let status = 0;
  /** Where a redirect led. */
  let target: string | undefined;
  let isWhole = false;
  let error: Error | undefined;

  const exchange = async () => {
    progress.wasInDoubt ||= before?.applied === 'unknown';
    progress.verdict = { applied: 'unknown', retry: 'later' };
    const response = await (followsByHand
      ? fetchWrite(fetch, sent, (...hop) => ([target, isWhole] = hop))
      : fetch(sent));
    const { headers } = response;
    if (response.redirected) [target, isWhole] = [response.url, false];
    const isMoved = lastStep(target ?? '') === lastStep(request.url);
    // A write that went on whole to its own resource has the API's answer.
    const redirect =
      target === undefined || (isMoved && isWhole) ? undefined : isMoved ? 'moved' : 'away';
    status = response.status;
    progress.url = response.url || target || request.url;
    progress.redirect = redirect;
    progress.status = status;
    // This stands if the body breaks off.
    const body = isPage(headers) ? 'html' : undefined;
    const verdict = judge({ method: request.method, status, headers, redirect, body });
    progress.verdict = verdict;
    const bytes = await readBytes(response, limits).catch((cause) => {
      // The status of a refusal says more than the fault in its body.
      if (response.ok) throw unreadable(subject, status, cause);
    });
    if (credential && (!status || (status > 299 && status < 400 && headers.has('location')))) {
      throw new ResponseError(
        `${subject} was redirected (${status}), which could leak its "${credential}" header. Request the final URL.`,
        { status, headers },
      );
    }
    const whole = new Response(bytes?.byteLength ? bytes : null, { status, headers });
    return withVerdict(Object.defineProperty(whole, 'url', { value: progress.url }), verdict);
  };

  emit('request', event);
  try {
    return await abortable(sent, exchange);
  } catch (cause) {
    // A browser can be wrong about being offline. One that is fails at once, with no timeout.
    const neverLeft = (offline && !sent.signal.aborted) || neverConnected(cause);
    if (neverLeft && !status && !target) progress.verdict = before;
    const stage = status ? `broke off in the body of its ${status}` : 'got no answer';
    error = cause instanceof JsonApiError ? cause : new NetworkError(`${subject} ${stage}.`, cause);
    throw error;
  } finally {
    emit('response', { ...event, status, duration: performance.now() - start, error });
  }
}
