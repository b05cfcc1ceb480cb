import { NetworkError } from '@jsonapi-live/document';
import { describeRequest } from './redact';

/** The error for something that a signal has stopped. */
export function abortError(
  subject: string | Request,
  signal: AbortSignal | undefined,
): NetworkError {
  const isLate = signal?.reason?.name === 'TimeoutError';
  const name = typeof subject === 'string' ? subject : describeRequest(subject.method, subject.url);
  const message = `${name} ${isLate ? 'timed out' : 'was aborted'}.`;
  return new NetworkError(message, signal?.reason, isLate ? 'timeout' : 'aborted');
}

/** Calls a listener when a signal fires, or now if it has, until the returned function is called. */
export function onAbort(signal: AbortSignal | undefined, listener: () => void): () => void {
  if (signal?.aborted) listener();
  signal?.addEventListener('abort', listener);
  return () => signal?.removeEventListener('abort', listener);
}

/** Stops waiting for something when a signal fires. The thing itself goes on. */
export function unlessAborted<T>(
  promise: Promise<T>,
  signal: AbortSignal | undefined,
  subject: string | Request,
  leave?: () => void,
): Promise<T> {
  return new Promise((resolve, reject) => {
    // The listener also keeps a request alive: in Node, a collected one stops passing aborts on.
    const forget = onAbort(signal, () => {
      reject(abortError(subject, signal));
      leave?.();
    });
    promise.then(resolve, reject).finally(forget);
  });
}

/** Runs `work` unless the signal has fired, and fails as soon as it does, heeded or not. */
export function abortable<T>(
  request: Request,
  work: () => Promise<T>,
  signal = request.signal,
): Promise<T> {
  return signal.aborted
    ? Promise.reject(abortError(request, signal))
    : unlessAborted(work(), signal, request);
}

/** A request that can be sent while the original stays unread. */
export function copyRequest(request: Request, redirect = request.redirect): Request {
  // In Node, a bare clone loses its signal at the next garbage collection.
  return new Request(request.clone(), { signal: request.signal, redirect });
}
