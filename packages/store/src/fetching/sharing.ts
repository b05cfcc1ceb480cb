import { describeRequest, unlessAborted } from '@jsonapi-live/http';
import type { Core } from '../kernel/core';
import { featureState } from '../kernel/feature-state';
import type { Session } from '../kernel/session';

/** A read in flight, and how many callers wait for it. */
interface Flight {
  answer: Promise<unknown>;
  controller: AbortController;
  callers: number;
}

/** The reads in flight that an identical read may join. */
const flightsOf = /* @__PURE__ */ featureState(
  'flights',
  (_: Session) => new Map<string, Flight>(),
);

/** Keeps later reads from joining those in flight, whose answers may be out of date. */
export function stopSharing(core: Core): void {
  flightsOf(core.session).clear();
}

/** Joins the identical read in flight, or starts it. It is aborted when its last caller leaves. */
export function share<T>(
  session: Session,
  key: string,
  url: string,
  signal: AbortSignal | undefined,
  start: (signal: AbortSignal) => Promise<T>,
): Promise<T> {
  if (signal?.aborted) return start(signal);
  const flights = flightsOf(session);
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
