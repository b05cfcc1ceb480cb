// The first seeds of each simulation. The `*.long.test.ts` files play these and many more.
import { expect, it } from 'vitest';
import { SERVERS } from './habits/habits';
import { simulateHabits } from './habits/simulation';
import { withLeanHttp } from './lean-http';
import { simulateOutages } from './outages/outages';
import { simulate } from './simulation';

it('two stores keep every rule on a bad network, in 20 scenarios', async () => {
  expect(await withLeanHttp(() => simulate(1, 20))).toBeUndefined();
});

it('tabs keep every rule through restarts and outages, in 10 scenarios', async () => {
  expect(await withLeanHttp(() => simulateOutages(1, 10))).toBeUndefined();
});

it.each(Object.keys(SERVERS))('two stores lose no member on %s, in 3 scenarios', async (server) => {
  expect(await withLeanHttp(() => simulateHabits(1, 3, { servers: [server] }))).toBeUndefined();
});
