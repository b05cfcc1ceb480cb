/** Runs the contract suite on one server: `npm run contract -- ./target.mjs [pattern]`. */
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { checksFor, createRunner } from './run';

const [file, pattern = ''] = process.argv.slice(2);
if (!file) {
  console.error('Usage: npm run contract -- <target module> [pattern of scenarios to run]');
  process.exit(2);
}

// npm runs a script at the package's root, and keeps the user's own folder in INIT_CWD.
const { default: target } = await import(
  pathToFileURL(resolve(process.env.INIT_CWD ?? '', file)).href
);
const checks = checksFor(target).filter(({ group, name }) =>
  RegExp(pattern).test(`${group}: ${name}`),
);
if (!checks.length) {
  console.error(`No scenario matches "${pattern}".`);
  process.exit(2);
}

const runner = createRunner(target);
const counts = { passed: 0, refused: 0, differs: 0, 'not run': 0, failed: 0 };
for (const check of checks) {
  const { status, note } = await runner.run(check);
  counts[status]++;
  console.log(`${status.padEnd(8)}${check.group}: ${check.name}`);
  if (note) console.log(note.replace(/^/gm, ' '.repeat(10)));
}
const leftBehind = await runner.close();
if (leftBehind) console.log(`\n${leftBehind} of the suite's records could not be deleted.`);
const totals = Object.entries(counts).map(([status, count]) => `${count} ${status}`);
console.log(`\n${target.name}: ${totals.join(', ')}`);
process.exitCode = counts.failed ? 1 : 0;
