import { Collection } from 'jsonapi-live';
import { createMemoryStorage, persist } from 'jsonapi-live/offline';
import { autorun } from 'mobx';
import { heapUsed, sample, time } from '../harness/measure.mjs';

const PAGE = 50;

const toArticle = (id) => ({
  type: 'articles',
  id: `${id}`,
  attributes: { title: `Article ${id}`, body: `${id} `.repeat(20), views: id },
  relationships: { author: { data: { type: 'people', id: `${id % 10}` } } },
});

const toDocument = (first, count) => ({
  data: Array.from({ length: count }, (_, index) => toArticle(first + index)),
});

/** Runs in Chromium on IndexedDB, and in Node on the memory storage. */
export async function storing({ count, budget }) {
  const storage = globalThis.indexedDB ? undefined : createMemoryStorage();
  const onWarning = (message) => {
    throw new Error(message);
  };
  const open = async () => {
    const store = new Collection({ onWarning });
    return { store, offline: await persist(store, { name: 'bench', storage }) };
  };
  const { store, offline } = await open();
  store.sync(toDocument(0, count));
  const all = await time(offline.flush);

  let round = 0;
  const figures = await sample(
    async () => {
      const id = (++round * 7919) % count;
      const record = store.find('articles', id);
      const stored = (change) =>
        time(() => {
          change();
          return offline.flush();
        });
      const edit = await stored(() => record.$.set('title', `Edit ${round}`));
      // The server now has the edit, so that the number of unsaved ones does not grow.
      const attributes = { title: record.title };
      const change = await stored(() => store.sync({ data: { ...toArticle(id), attributes } }));
      return { edit, change };
    },
    { budget },
  );
  store.find('articles', 0).title = 'Last';
  await offline.close();

  let next;
  const restore = await time(async () => {
    next = await open();
  });
  const articles = next.store.findAll('articles');
  if (articles.length !== count || articles[0].title !== 'Last') {
    throw new Error('The store came back with other data.');
  }
  return { ...figures, all, restore };
}

/** Keeps nothing, since a disk is no part of the heap. */
const sink = {
  open: async () => ({
    list: async () => [],
    update: async (keys, decide) => void decide(keys.map(() => undefined)),
    close() {},
  }),
};

/** The live heap at some points of a poll whose every answer has records never seen before. */
export async function polling({ checkpoints, gcDelay, isByHand, isPersisted }) {
  let polls = 0;
  const fetch = async () => Response.json(toDocument(polls++ * PAGE, PAGE));
  const store = new Collection({ baseUrl: 'https://api.example.com', fetch, gcDelay });
  if (isPersisted) await persist(store, { name: 'bench', storage: sink, outbox: true });
  const watch = store.query('articles').watch();
  let shown;
  autorun(() => {
    shown = watch.data?.map((article) => article.title);
  });
  const heaps = [];
  for (const checkpoint of checkpoints) {
    while (polls < checkpoint) {
      await watch.refetch();
      if (isByHand) store.gc();
      await new Promise((resolve) => setTimeout(resolve, 2));
    }
    // A collected record is forgotten by the first `gc` after the engine has let go of it.
    await heapUsed();
    await watch.refetch();
    if (isByHand) store.gc();
    await new Promise((resolve) => setTimeout(resolve, 5));
    heaps.push((await heapUsed()) / 2 ** 20);
    if (shown.at(-1) !== `Article ${polls * PAGE - 1}`) throw new Error('The watch fell behind.');
  }
  return heaps;
}

const POLLS = [
  ['No gc', {}],
  ['`gc()` after each poll', { isByHand: true }],
  ['`gcDelay`', { gcDelay: 1 }],
  ['`gcDelay` and `persist`', { gcDelay: 1, isPersisted: true }],
];

export default async function run({ quick, inProcess, inChromium }) {
  const inputs = [1000, quick ? 3000 : 100_000].map((count) => ({
    count,
    budget: quick ? 100 : 3000,
  }));
  const toRow = (storage, { count }, { edit, change, all, restore }) => [
    `${storage}, ${count.toLocaleString('en')} records`,
    ...[edit, change, all, restore],
  ];
  const browser = await inChromium('storing', inputs);
  if (!browser) console.error('  There is no chromium on PATH, so IndexedDB is left out.');
  const stores = (browser?.results ?? []).map((result, index) =>
    toRow(`IndexedDB in Chromium ${browser.version.split('.')[0]}`, inputs[index], result),
  );
  for (const input of inputs)
    stores.push(toRow('Memory', input, await inProcess('storing', input)));

  const checkpoints = quick ? [10, 25, 50] : [100, 500, 1000];
  const heaps = [];
  for (const [label, options] of POLLS) {
    heaps.push([label, ...(await inProcess('polling', { checkpoints, ...options }))]);
  }
  const after = (count) => `After ${count.toLocaleString('en')} polls (MiB)`;
  return [
    {
      title: 'Storing',
      columns: [
        'Storage',
        'One edit (ms)',
        'One changed record (ms)',
        'All records (ms)',
        'Restoring all (ms)',
      ],
      rows: stores,
    },
    {
      title: `Live heap while polling ${PAGE} new records at a time`,
      columns: ['Store', ...checkpoints.map(after)],
      rows: heaps,
    },
  ];
}
