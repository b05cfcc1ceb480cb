import { NetworkError } from '@jsonapi-live/document';
import { describeRequest } from './redact';

/**
 * Runs `work` unless the signal has fired, and fails as soon as it does, heeded or not.
 * The listener also keeps `request` alive: in Node, a collected one stops passing aborts on.
 */
export function abortable<T>(
  request: Request,
  work: () => Promise<T>,
  signal = request.signal,
): Promise<T> {
  return new Promise((resolve, reject) => {
    const stop = () => {
      const late = signal.reason?.name === 'TimeoutError';
      const message = `${describeRequest(request.method, request.url)} ${late ? 'timed out' : 'was aborted'}.`;
      reject(new NetworkError(message, signal.reason, late ? 'timeout' : 'aborted'));
    };
    if (signal.aborted) return stop();
    signal.addEventListener('abort', stop);
    work()
      .then(resolve, reject)
      .finally(() => signal.removeEventListener('abort', stop));
  });
}

/** A request that can be sent while the original stays unread. */
export function copyRequest(request: Request, redirect = request.redirect): Request {
  // In Node, a bare clone loses its signal at the next garbage collection.
  return new Request(request.clone(), { signal: request.signal, redirect });
}
