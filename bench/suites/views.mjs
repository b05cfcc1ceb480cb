import { BTreeIndex, createCollection, createLiveQueryCollection, eq } from '@tanstack/db';
import { Collection } from 'jsonapi-live';
import { autorun, computed, observable, runInAction } from 'mobx';
import { checksum, sample, time } from '../harness/measure.mjs';

const TOP = 20;
const isPublished = ({ status }) => status === 'published';

/** Nine in ten rows are published, and no two ever have the same score. */
function rowsOf(size) {
  return Array.from({ length: size }, (_, index) => ({
    id: `${index}`,
    status: index % 10 ? 'published' : 'draft',
    score: ((index * 7919) % size) + index / size,
  }));
}

/** The change at one step: every other one lifts a row to the top, and the next drops it again. */
function changeAt(step, size) {
  const pair = step >> 1;
  const index = ((pair * 104_729) % (size / 10)) * 10 + 1;
  const score = step % 2 ? ((pair * 31) % (size - 100)) + index / size : size + 1;
  return [index, score];
}

// Each subject shows the ids of the top rows whenever they change, and returns how to set a score.
const SUBJECTS = {
  'jsonapi-live'(rows, show) {
    const store = new Collection();
    store.sync({ data: rows.map(({ id, ...attributes }) => ({ type: 'rows', id, attributes })) });
    const query = store.query('rows').where({ status: 'published' }).sort('-score');
    const view = query.page({ size: TOP }).local();
    autorun(() => show(view.records));
    return (index, score) =>
      store.sync({ data: { type: 'rows', id: `${index}`, attributes: { score } } });
  },

  'MobX computed'(rows, show) {
    const items = rows.map((row) => observable(row));
    const top = computed(() =>
      items
        .filter(isPublished)
        .sort((a, b) => b.score - a.score)
        .slice(0, TOP),
    );
    autorun(() => show(top.get()));
    return (index, score) => runInAction(() => Object.assign(items[index], { score }));
  },

  async 'TanStack DB'(rows, show) {
    let source;
    const put = (type, values) => {
      source.begin();
      for (const value of values) source.write({ type, value });
      source.commit();
    };
    const sync = (given) => {
      source = given;
      put('insert', rows);
      source.markReady();
    };
    const collection = createCollection({
      getKey: ({ id }) => id,
      sync: { sync },
      autoIndex: 'eager',
      defaultIndexType: BTreeIndex,
    });
    const live = createLiveQueryCollection((query) =>
      query
        .from({ row: collection })
        .where(({ row }) => eq(row.status, 'published'))
        .orderBy(({ row }) => row.score, 'desc')
        .limit(TOP),
    );
    await live.preload();
    live.subscribeChanges(() => show(live.toArray));
    show(live.toArray);
    return (index, score) => put('update', [{ ...rows[index], score }]);
  },
};

export async function changing({ subject, size, steps, sampling }) {
  const rows = rowsOf(size);
  let shown;
  let setScore;
  const setup = await time(async () => {
    setScore = await SUBJECTS[subject](rowsOf(size), (top) => {
      shown = top.map(({ id }) => id);
    });
  });
  let step = 0;
  const { change } = await sample(async () => {
    // An odd number of steps a round, so that the check sees both lifts and drops.
    const changes = Array.from({ length: steps }, () => changeAt(step++, size));
    const ms = await time(async () => {
      for (const [index, score] of changes) await setScore(index, score);
    });
    for (const [index, score] of changes) rows[index].score = score;
    const top = rows.filter(isPublished).sort((a, b) => b.score - a.score);
    if (checksum(shown) !== checksum(top.slice(0, TOP).map(({ id }) => id))) {
      throw new Error(`${subject} shows the wrong rows.`);
    }
    return { change: (ms * 1000) / steps };
  }, sampling);
  return { setup, change };
}

export default async function run({ quick, inProcess }) {
  const sizes = quick ? [1000, 10_000] : [10_000, 100_000];
  const sampling = { budget: quick ? 200 : 2000 };
  const results = {};
  for (const subject of Object.keys(SUBJECTS)) {
    console.error(`  ${subject}`);
    const steps = subject === 'MobX computed' ? 3 : 501;
    results[subject] = [];
    for (const size of sizes) {
      results[subject].push(await inProcess('changing', { subject, size, steps, sampling }));
    }
  }
  const [small, large] = sizes.map((size) => size.toLocaleString('en'));
  const [, ours] = results['jsonapi-live'];
  return [
    {
      title: 'One change under a filtered, sorted top-20 view',
      columns: [
        'Subject',
        `µs at ${small}`,
        `µs at ${large}`,
        'Growth',
        `Times jsonapi-live at ${large}`,
        `Setup at ${large}, ms`,
      ],
      rows: Object.entries(results).map(([subject, [few, many]]) => [
        subject,
        few.change,
        many.change,
        many.change / few.change,
        many.change / ours.change,
        many.setup,
      ]),
      note: 'Every change moves a row into or out of the top 20, and is timed until the observer has read the new rows. Setup takes in the rows and gives the first result. TanStack DB has B-tree indexes.',
    },
  ];
}
