import { abortable } from './abort';
import type { Middleware } from './types';
import { MAX_DELAY } from './waits';

/** The step that limits the time of one try. */
export function timeoutStep(milliseconds: number | false = 60_000): Middleware {
  return (request, next) => {
    if (!milliseconds || milliseconds > MAX_DELAY) return next(request);
    const controller = new AbortController();
    const { signal } = controller;
    const timed = new Request(request, { signal });
    const timer = setTimeout(
      () => controller.abort(new DOMException(`timeout is ${milliseconds} ms`, 'TimeoutError')),
      milliseconds,
    );
    const follow = () => controller.abort(request.signal.reason);
    if (request.signal.aborted) follow();
    request.signal.addEventListener('abort', follow);
    return abortable(timed, async () => next(timed), signal).finally(() => clearTimeout(timer));
  };
}
