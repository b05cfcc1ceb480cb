import { abortable } from './abort';
import type { Middleware } from './types';

/** The step that limits the time of one try. */
export function timeoutStep(milliseconds: number | false = 60_000): Middleware {
  return (request, next) => {
    // Timers fire at once when asked to wait longer than 32 bits can count.
    if (!milliseconds || milliseconds >= 2 ** 31) return next(request);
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
