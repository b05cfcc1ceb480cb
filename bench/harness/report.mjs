import { readFileSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus, totalmem } from 'node:os';
import { join } from 'node:path';
import { drawChart } from './chart.mjs';
import { formatFigure } from './figure.mjs';
import { root } from './prepare.mjs';

/** Tables of `{ title, columns, rows, note? }` as Markdown. */
export function toMarkdown(tables) {
  const cell = (value) => formatFigure(value).replaceAll('|', '\\|');
  const line = (cells) => `| ${cells.map(cell).join(' | ')} |`;
  return tables
    .map(({ title, columns, rows, note }) => {
      const rule = columns.map((_, index) => (index ? '--:' : '---'));
      const table = [columns, rule, ...rows].map(line).join('\n');
      return [`### ${title}`, table, note].filter(Boolean).join('\n\n');
    })
    .join('\n\n');
}

/** Writes a suite's figures into its marked region of the docs, and draws its chart. */
export function publish(name, tables, folder = join(root, 'docs')) {
  const parts = [toMarkdown(tables), `Measured by \`npm run bench -- ${name}\` on ${hardware()}.`];
  const charted = tables.find(({ chart }) => chart);
  if (charted) {
    writeFileSync(join(folder, `benchmark-${name}.svg`), drawChart(charted));
    parts.unshift(`![${charted.title}, as a bar chart](benchmark-${name}.svg)`);
  }

  const path = join(folder, 'benchmarks.md');
  const [open, close] = [`<!-- bench:${name} -->`, `<!-- /bench:${name} -->`];
  const page = readFileSync(path, 'utf8');
  const [start, end] = [page.indexOf(open), page.indexOf(close)];
  if (start < 0 || end < start) throw new Error(`Mark a region in ${path}: ${open} ${close}`);
  writeFileSync(path, [page.slice(0, start) + open, ...parts, page.slice(end)].join('\n\n'));
}

function hardware() {
  const memory = Math.round(totalmem() / 2 ** 30);
  const { platform, arch, version } = process;
  return `${cpus()[0].model.trim()} (${availableParallelism()} cores, ${memory} GiB), ${platform} ${arch}, Node ${version}`;
}
