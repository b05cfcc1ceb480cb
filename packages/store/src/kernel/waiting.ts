import { abortError } from '@jsonapi-live/http';
import { onAbort } from './disposers';

/** Stops waiting for something when a signal fires. The thing itself goes on. */
export function unlessAborted<T>(
  promise: Promise<T>,
  signal: AbortSignal | undefined,
  subject: string,
  leave?: () => void,
): Promise<T> {
  return new Promise((resolve, reject) => {
    const forget = onAbort(signal, () => {
      reject(abortError(subject, signal));
      leave?.();
    });
    promise.then(resolve, reject).finally(forget);
  });
}
