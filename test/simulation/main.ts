import { withLeanHttp } from './lean-http';
import { simulate } from './simulation';

const BATCH = 5000;
const [count = 1000, first = 1, ...rest] = process.argv.slice(2).map(Number);
if (rest.length || ![count, first].every((number) => Number.isSafeInteger(number) && number > 0)) {
  console.error('Usage: npm run simulate -- <count> [first seed]');
  process.exit(2);
}

const start = performance.now();
for (let done = 0; done < count; done += BATCH) {
  const size = Math.min(BATCH, count - done);
  const failure = await withLeanHttp(() => simulate(first + done, size));
  if (failure) {
    console.error(failure.error.stack);
    console.error(`\nSeed ${failure.seed} failed. Again: npm run simulate -- 1 ${failure.seed}`);
    process.exit(1);
  }
  const seconds = Math.round((performance.now() - start) / 1000);
  console.log(`Seeds ${first} to ${first + done + size - 1} passed, in ${seconds} s.`);
}
