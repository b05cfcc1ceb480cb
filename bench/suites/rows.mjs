import { attr, Collection, hasOne, resource } from 'jsonapi-live';
import { syncRows } from 'jsonapi-live/mapping';
import { sample, time } from '../harness/measure.mjs';

const SCHEMA = [
  resource('makers', { code: attr.string(), name: attr.string() }),
  resource('products', {
    sku: attr.string(),
    name: attr.string(),
    stock: attr.integer(),
    maker: hasOne('makers'),
  }),
];

const OPTIONS = {
  mapping: { sku: 'sku', name: 'labels.en', stock: 'stock', maker: 'maker' },
  match: 'sku',
  prune: true,
  related: { maker: { type: 'makers', match: 'code' } },
};

/** Products with no ids, each with its own copy of one of 100 makers. */
function createRows(count, first) {
  return Array.from({ length: count }, (_, index) => {
    const n = first + index;
    return {
      sku: `SKU-${n}`,
      labels: { en: `Product ${n}` },
      stock: n % 50,
      maker: { code: `M${n % 100}`, name: `Maker ${n % 100}` },
    };
  });
}

export function syncing({ hasSchema, count, budget }) {
  const turnover = count / 100;
  return sample(
    async () => {
      const store = new Collection({ resources: hasSchema ? SCHEMA : [] });
      const sync = async (rows, expected) => {
        let result;
        gc();
        const ms = await time(() => {
          result = syncRows(store, 'products', rows, OPTIONS);
        });
        const counts = [result.inserted, result.updated, result.pruned].map((list) => list.length);
        if (`${counts}` !== `${expected}`) throw new Error(`Expected ${expected}, not ${counts}.`);
        return ms;
      };
      return {
        first: await sync(createRows(count, 0), [count, 0, 0]),
        again: await sync(createRows(count, turnover), [turnover, count - turnover, turnover]),
      };
    },
    { budget },
  );
}

export default async function run({ quick, inProcess }) {
  const budget = quick ? 100 : 1500;
  const rows = [];
  for (const hasSchema of [false, true]) {
    for (const count of quick ? [500, 2000] : [10_000, 30_000, 100_000]) {
      const { first, again } = await inProcess('syncing', { hasSchema, count, budget });
      const subject = `${count.toLocaleString('en')} rows, ${hasSchema ? 'with a' : 'no'} schema`;
      rows.push([subject, first, (first * 1000) / count, again, (again * 1000) / count]);
    }
  }
  const columns = ['Rows', 'First sync (ms)', 'A row (µs)', 'Sync again (ms)', 'A row again (µs)'];
  return [{ title: 'Rows matched by a field', columns, rows }];
}
