// npm run bench -- [suite...] [--quick] [--source]. docs/benchmarks.md explains the flags.
import { readdirSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { prepare, root } from './harness/prepare.mjs';
import { publish, toMarkdown } from './harness/report.mjs';

const flag = { type: 'boolean', default: false };
const { values, positionals } = parseArgs({
  options: { quick: flag, source: flag },
  allowPositionals: true,
});
const { quick, source } = values;

const known = readdirSync(new URL('suites', import.meta.url))
  .filter((file) => file.endsWith('.mjs'))
  .map((file) => file.slice(0, -'.mjs'.length));
const unknown = positionals.find((name) => !known.includes(name));
if (unknown) {
  console.error(`There is no suite "${unknown}". Choose from: ${known.join(', ')}.`);
  process.exit(1);
}

prepare({ build: !source });
// These import what `prepare` has just installed.
const { bundleSuite } = await import('./harness/bundle.mjs');
const { inChromium } = await import('./harness/chromium.mjs');
const { inProcess } = await import('./harness/process.mjs');

for (const name of positionals.length ? positionals : known) {
  console.error(`Running ${name}`);
  const bundle = await bundleSuite(name, { platform: 'node', source });
  const { default: run } = await import(bundle);
  const tables = await run({
    quick,
    root,
    inProcess: (task, input, options) => inProcess(bundle, task, input, options),
    inChromium: async (task, inputs) =>
      inChromium(await bundleSuite(name, { platform: 'browser', source }), task, inputs),
  });
  console.log(toMarkdown(tables));
  if (!quick && !source) publish(name, tables);
}
