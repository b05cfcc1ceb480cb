import { formatFigure } from '../harness/figure.mjs';

const total = (figures) => figures?.syncAndRead ?? figures?.sync;

/** A table with a row for each result, and a column for each way to read one. */
const table = (title, results, columns, rest) => ({
  title,
  columns: ['Subject', ...Object.keys(columns)],
  rows: results.map((result) => [
    result.label,
    ...Object.values(columns).map((read) => read(result)),
  ]),
  ...rest,
});

const LOADING = {
  'Sync, ms': ({ sync }) => sync,
  'Sync and read, ms': ({ syncAndRead }) => syncAndRead,
};

export function toTables({ size, results, chromium, rows, changed }) {
  const count = (times) => formatFigure(size * times);
  const main = {
    ...LOADING,
    'Cold sync, ms': ({ cold }) => cold,
    'Observed read, ms': ({ observe }) => observe,
    'Sync again, ms': ({ resync }) => resync,
    'Readers woken': ({ woken }) => woken,
    'Heap a resource, bytes': ({ heap }) => heap,
  };
  const sizes = {
    '25-record page': ({ page }) => total(page),
    [`${count(10)} resources`]: ({ tenfold }) => total(tenfold),
    [`${count(100)} resources`]: ({ hundredfold }) => total(hundredfold),
    [`One parent, ${count(10)} children`]: ({ wide }) => total(wide),
  };
  return [
    table(`${count(1)} resources`, results, main, {
      note: `Of the ${formatFigure(rows)} readers, ${changed} show a value that changed.`,
      chart: ['Sync and read, ms', 'Sync again, ms', 'Heap a resource, bytes'],
    }),
    ratios(results),
    table('Sync and read at other sizes, ms', results, sizes),
    chromium &&
      table(`${count(1)} resources in Chromium ${chromium.version}`, chromium.results, LOADING),
  ].filter(Boolean);
}

function ratios(results) {
  const best = (name) =>
    Math.min(...results.filter(({ isRival }) => isRival).map((rival) => rival[name]));
  const parse = results.find(({ subject }) => !subject);
  return table(
    'Ratios',
    results.filter(({ subject }) => subject === 'jsonapi-live'),
    {
      'Sync ÷ JSON.parse': ({ sync }) => sync / parse.sync,
      'Sync and read, times faster': ({ syncAndRead }) => best('syncAndRead') / syncAndRead,
      'Sync again, times faster': ({ resync }) => best('resync') / resync,
      'Heap ÷ best peer': ({ heap }) => heap / best('heap'),
      'Time for ten times the resources': ({ tenfold, syncAndRead }) =>
        total(tenfold) / syncAndRead,
    },
    {
      note: `The peer in each column is the best of the four WarpDrive and Orbit rows. For ten times the text, \`JSON.parse\` takes ${formatFigure(total(parse.tenfold) / parse.sync)} times the time.`,
    },
  );
}
