import { NetworkError } from '@jsonapi-live/document';
import { describeRequest } from './redact';

/** The error for something that a signal has stopped. */
export function abortError(subject: string, signal: AbortSignal | undefined): NetworkError {
  const isLate = signal?.reason?.name === 'TimeoutError';
  const message = `${subject} ${isLate ? 'timed out' : 'was aborted'}.`;
  return new NetworkError(message, signal?.reason, isLate ? 'timeout' : 'aborted');
}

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
    const stop = () => reject(abortError(describeRequest(request.method, request.url), signal));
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
