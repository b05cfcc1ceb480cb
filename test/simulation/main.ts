import { simulateHabits } from './habits/simulation';
import { withLeanHttp } from './lean-http';
import { simulateOutages } from './outages/outages';
import { simulate } from './simulation';

const BATCH = 5000;
const given = process.argv.slice(2);
const other = new Map([
  ['--outages', simulateOutages],
  ['--habits', simulateHabits],
]).get(`${given[0]}`);
const flag = other ? `${given.shift()} ` : '';
const run = other ?? simulate;
const [count = 1000, first = 1, ...rest] = given.map(Number);
if (rest.length || ![count, first].every((number) => Number.isSafeInteger(number) && number > 0)) {
  console.error('Usage: npm run simulate -- [--outages | --habits] <count> [first seed]');
  process.exit(2);
}

const start = performance.now();
for (let done = 0; done < count; done += BATCH) {
  const size = Math.min(BATCH, count - done);
  const failure = await withLeanHttp(() => run(first + done, size));
  if (failure) {
    console.error(failure.error.stack);
    console.error(
      `\nSeed ${failure.seed} failed. Again: npm run simulate -- ${flag}1 ${failure.seed}`,
    );
    process.exit(1);
  }
  const seconds = Math.round((performance.now() - start) / 1000);
  console.log(`Seeds ${first} to ${first + done + size - 1} passed, in ${seconds} s.`);
}
