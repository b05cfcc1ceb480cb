import { median } from '../harness/measure.mjs';
import { shapeOf } from '../store/blog.mjs';
import { toTables } from '../store/tables.mjs';
import { changedRows } from '../store/workloads.mjs';

export { loading, observing, parsing, starting } from '../store/workloads.mjs';

const PAGE = { articles: 25, people: 10, comments: 85, tags: 5 };
const WIDE_TIMEOUT = 10_000;

// `upTo` is the largest document that a subject is given, in multiples of the main size.
const SUBJECTS = [
  { label: 'jsonapi-live, no schema', subject: 'jsonapi-live', upTo: 100 },
  { label: 'jsonapi-live, inverses', subject: 'jsonapi-live', inverses: true, upTo: 100 },
  { label: 'WarpDrive', subject: 'warp-drive', isRival: true, upTo: 10 },
  { label: 'WarpDrive, inverses', subject: 'warp-drive', inverses: true, isRival: true, upTo: 1 },
  { label: 'Orbit', subject: 'orbit', isRival: true, upTo: 10 },
  { label: 'Orbit, inverses', subject: 'orbit', inverses: true, isRival: true, upTo: 1 },
  { label: 'datx', subject: 'datx', upTo: 1 },
  { label: 'jsonapi-datastore', subject: 'jsonapi-datastore', isPlain: true, upTo: 10 },
  { label: 'JSON.parse', isPlain: true, upTo: 100 },
];

export default async function run({ quick, inProcess, inChromium }) {
  const size = quick ? 500 : 10_000;
  const sampling = quick ? { patience: 0 } : { budget: 1500, patience: 3000 };
  // The headline figures get more rounds, so that a slow moment of the machine does not decide them.
  const thorough = { sampling: { ...sampling, budget: 5000 } };
  const shape = shapeOf(size);
  const wide = { articles: 1, people: 1, tags: 3, comments: size * 10 };

  const results = [];
  for (const entry of SUBJECTS) {
    console.error(`  ${entry.label}`);
    const { subject, isPlain, upTo } = entry;
    const measure = (task, input, options) =>
      inProcess(task, { ...entry, shape, sampling, ...input }, options);
    const load = (input, options) => measure(subject ? 'loading' : 'parsing', input, options);
    const result = { ...entry, ...(await load(thorough)) };
    if (subject) {
      const starts = [];
      const count = quick || result.sync > 1000 ? 1 : 3;
      while (starts.length < count) starts.push(await measure('starting'));
      result.cold = median(starts.map(({ cold }) => cold));
      result.heap = median(starts.map(({ heap }) => heap)) / size;
    }
    if (!isPlain) Object.assign(result, await measure('observing', thorough));
    // A collection for each round would take far longer than the round.
    result.page = await load({
      shape: PAGE,
      collect: false,
      sampling: { ...sampling, budget: 500 },
    });
    if (upTo >= 10) {
      result.tenfold = await load({ shape: shapeOf(size * 10) });
      const late = { sync: `over ${WIDE_TIMEOUT / 1000} s` };
      result.wide = (await load({ shape: wide }, { timeout: WIDE_TIMEOUT })) ?? late;
    }
    if (upTo >= 100) result.hundredfold = await load({ shape: shapeOf(size * 100) });
    results.push(result);
  }

  const browsable = SUBJECTS.filter(({ subject, upTo }) => subject && upTo > 1);
  const inputs = browsable.map((entry) => ({ ...entry, shape, sampling }));
  const browser = await inChromium('loading', inputs);
  if (!browser) console.error('  There is no chromium on PATH, so its table is left out.');
  const chromium = browser && {
    version: browser.version,
    results: browsable.map((entry, index) => ({ ...entry, ...browser.results[index] })),
  };
  return toTables({ size, results, chromium, rows: shape.articles, changed: changedRows(shape) });
}
