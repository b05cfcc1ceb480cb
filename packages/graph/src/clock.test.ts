import fc from 'fast-check';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { HOUR, YEAR } from '../../../test/support/clock';
import { World } from '../../../test/support/graph-world';
import { CLOCK_SLACK } from './index';

afterEach(() => vi.unstubAllGlobals());

const START = Date.UTC(2026, 0, 1);
const span = fc.oneof(
  fc.constantFrom(0, 0.001, 1, 4, 6, CLOCK_SLACK - 1, CLOCK_SLACK + 1, HOUR, 50 * YEAR),
  fc.nat(3 * CLOCK_SLACK),
);
const offset = fc.tuple(span, fc.boolean()).map(([size, isBack]) => (isBack ? -size : size));
const wait = fc.record({
  wait: fc.oneof(
    fc.constant(0),
    span.filter((size) => size <= HOUR),
  ),
});
/** The wall clock is set, or the machine sleeps: either way the uptime does not follow. */
const jump = fc.record({ jump: offset });
/** A stamp of another store, relative to the wall clock. */
const sighting = fc.record({ seen: offset });
const absurdSighting = fc.record({ seen: fc.constantFrom(8e15, 1e18, 1e300) });

/** Takes a stamp after each event, on a machine whose clocks move only as the events say. */
function check(events, test) {
  const machine = { wall: 0, uptime: 0 };
  vi.stubGlobal('performance', { timeOrigin: START, now: () => machine.uptime });
  vi.stubGlobal(
    'Date',
    class extends Date {
      static now = () => Math.floor(machine.wall);
    },
  );
  const property = fc.property(fc.array(fc.oneof(...events), { minLength: 1 }), (list) => {
    Object.assign(machine, { wall: START, uptime: 0 });
    const { clock } = new World('spouses').graph;
    const readings = list.map(({ wait = 0, jump = 0, seen }) => {
      machine.uptime += wait;
      machine.wall = Math.max(YEAR, machine.wall + wait + jump);
      const foreign = seen === undefined ? undefined : machine.wall + seen;
      return { stamp: clock.now(foreign), foreign, ...machine };
    });
    test(readings, clock);
  });
  fc.assert(property, { seed: 1, numRuns: 100 });
}

const pairsOf = (readings) => readings.slice(1).map((next, index) => [readings[index], next]);

describe('stamps', () => {
  it('rise strictly, and pass every stamp that was seen, whatever the wall clock does', () => {
    check([wait, jump, sighting, absurdSighting], (readings) => {
      let highest = 0;
      for (const { stamp, foreign = 0 } of readings) {
        expect(stamp).toBeGreaterThan(Math.max(highest, foreign));
        highest = stamp;
      }
    });
  });

  it('follow the wall clock, for as long as it is never set back and no store is ahead', () => {
    const forward = fc.record({ jump: span });
    const behind = fc.record({ seen: span.map((size) => -size - 1) });
    check([wait, forward, behind], (readings) => {
      // Within 5 ms, the precise clock is preferred.
      for (const { stamp, wall } of readings) expect(Math.abs(stamp - wall)).toBeLessThan(6);
    });
  });

  it('keep pace with the time that passes, less the slack, even while they run ahead', () => {
    check([wait, jump, sighting], (readings) => {
      for (const [last, next] of pairsOf(readings)) {
        expect(next.stamp - last.stamp).toBeGreaterThan(
          next.uptime - last.uptime - CLOCK_SLACK - 6,
        );
      }
    });
  });
});

describe('the date of a stamp', () => {
  // A double as large as the absurd stamps cannot hold a date, so those are left out.
  it('is what the wall clock said then, within the slack, whatever happens later', () => {
    check([wait, jump, sighting], (readings, clock) => {
      for (const { stamp, wall } of readings) {
        expect(Math.abs(clock.timeOf(stamp) - Math.floor(wall))).toBeLessThanOrEqual(CLOCK_SLACK);
      }
    });
  });
});
