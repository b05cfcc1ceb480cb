import { abortError, describeRequest } from '@jsonapi-live/http';
import { onAbort } from '../kernel/disposers';
import type { Session } from '../kernel/session';

/** A read in flight, and how many callers wait for it. */
export interface Flight {
  answer: Promise<unknown>;
  controller: AbortController;
  callers: number;
}

/** Joins the identical read in flight, or starts it. It is aborted when its last caller leaves. */
export function share<T>(
  { flights }: Session,
  key: string,
  url: string,
  signal: AbortSignal | undefined,
  start: (signal: AbortSignal) => Promise<T>,
): Promise<T> {
  if (signal?.aborted) return start(signal);
  const end = () => flights.get(key) === flight && flights.delete(key);
  const controller = new AbortController();
  const flight: Flight = flights.get(key) ?? {
    answer: start(controller.signal).finally(end),
    controller,
    callers: 0,
  };
  flights.set(key, flight);
  flight.callers++;
  return unlessAborted(flight.answer as Promise<T>, signal, describeRequest('GET', url), () => {
    if (--flight.callers) return;
    end();
    flight.controller.abort(signal?.reason);
  });
}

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
