import { CLOCK_SLACK, type Entry } from '@jsonapi-live/graph';

// A stamp says which of two values is the newer. How old a value is, only its date can say.

/** When something happened: its place in the order, and what the wall clock said. */
export interface Moment {
  stamp: number;
  /** Absent if the stamp is this store's own, whose clock knows. */
  time?: number;
}

/** For the entries whose data came from a store with another clock, when it was read there. */
const foreign = /* @__PURE__ */ new WeakMap<Entry, Required<Moment>>();

/** Notes the date of an entry's data from another store, where its stamp would suggest another. */
export function noteTime(entry: Entry, stamp: number, time: number): void {
  if (time !== timeOf(entry, stamp)) foreign.set(entry, { stamp, time });
}

/** The date of one of an entry's stamps, in milliseconds. */
export function timeOf(entry: Entry, stamp: number): number {
  const known = foreign.get(entry);
  return known && stamp <= known.stamp
    ? known.time - (known.stamp - stamp)
    : entry.table.graph.clock.timeOf(stamp);
}

/** Milliseconds since a date. One in the future was taken from a wrong clock, so any age is possible. */
export function ageOf(time: number): number {
  const age = Date.now() - time;
  return age < -CLOCK_SLACK ? Number.MAX_VALUE : age;
}
