import { loadFirstRelease } from '../../support/first-release';
import { withLeanHttp } from '../lean-http';
import { simulateOutages } from './outages';
import { CURRENT } from './release';

// The simulation with release 0.1.0 in its second tab, and only what that release copes with.

const [count = 1000, first = 1] = process.argv.slice(2).map(Number);
const library = await loadFirstRelease();
if (!library) throw new Error('This clone lacks the history that has release 0.1.0.');

const old = { ...CURRENT, ...library };
const failure = await withLeanHttp(() =>
  simulateOutages(first, count, {
    setup: { tabs: 2, hazards: [] },
    release: (tab) => (tab === 'b' ? old : CURRENT),
  }),
);
if (failure) {
  console.error(`${failure.error.message}\n\nSeed ${failure.seed} failed.`);
  process.exit(1);
}
console.log(`Seeds ${first} to ${first + count - 1} passed.`);
