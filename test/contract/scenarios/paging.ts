import assert from 'node:assert/strict';
import { Lacking } from '../model';
import { assertSameIds, idsOf, type Scenario, type Trial } from '../trial';

/** Where a null sorts is up to the database, so `without` leaves out the article that has one. */
const sortsBy = (title: string, sort: string[], expected: string, without = ''): Scenario => ({
  title,
  async run({ catalog, marked, path }) {
    const { mark, letters } = await catalog();
    const found = await marked(mark)
      .sort(...sort.map(path))
      .all();
    assert.equal(letters(found).replace(without, ''), expected);
  },
});

/** The catalog's articles by their views, which is the order `fdabcge`. */
async function byViews({ catalog, marked, names }: Trial) {
  const { mark, letters } = await catalog();
  return { query: marked(mark).sort(names.views), letters };
}

async function longByViews({ longLists, marked, names }: Trial) {
  const { mark, articles } = await longLists();
  return { query: marked(mark).sort(names.views), articles };
}

export const paging: Scenario[] = [
  sortsBy('sorts by a number', ['views'], 'fdabcge'),
  sortsBy('sorts by a date, descending', ['-publishedAt'], 'fcbadg', 'e'),
  sortsBy('sorts by two fields', ['featured', '-views'], 'egbdcaf'),
  {
    ...sortsBy('sorts by a path', ['-author.firstName', 'views'], 'gdcfab', 'e'),
    mayBeRefused: true,
  },
  {
    title: 'follows next to the last page, with includes',
    async run(trial) {
      const { store, types, names } = trial;
      const { query, letters } = await byViews(trial);
      let page = await query.include(names.author).page({ offset: 0, limit: 3 }).fetch();
      const pages = [page.data];
      while (page.next) {
        page = await page.next;
        pages.push(page.data);
      }
      assert.deepEqual(pages.map(letters), ['fda', 'bcg', 'e']);
      assert.deepEqual(
        pages.map(([first]) => first[names.author]?.[names.firstName]),
        ['Ada', 'Ada', undefined],
      );
      assert.equal(store.findAll(types.articles).length, 7);
    },
  },
  {
    title: 'reads a page by number',
    async run(trial) {
      const { query, letters } = await byViews(trial);
      assert.equal(letters((await query.page({ number: 2, size: 3 }).fetch()).data), 'bcg');
    },
  },
  {
    title: 'reads a page by offset',
    async run(trial) {
      const { query, letters } = await byViews(trial);
      assert.equal(letters((await query.page({ offset: 4, limit: 2 }).fetch()).data), 'cg');
    },
  },
  {
    title: 'reads from an offset within a page',
    mayBeRefused: true,
    async run(trial) {
      const { query, letters } = await byViews(trial);
      assert.equal(letters((await query.page({ offset: 1, limit: 3 }).fetch()).data), 'dab');
    },
  },
  {
    title: "reads on from a record's cursor",
    async run(trial) {
      const { query, letters } = await byViews(trial);
      const { document } = await query.page({ size: 2 }).fetch();
      const { cursor } = document.data[1].meta ?? {};
      if (!cursor) throw new Lacking('resources have no cursor in their meta');
      assert.equal(letters(await query.page({ cursor, size: 2 }).all()), 'abcge');
    },
  },
  {
    title: 'tells the total and the number of pages',
    async run(trial) {
      const { query } = await byViews(trial);
      const { total, pageCount, pageSize } = await query.page({ number: 2, size: 3 }).fetch();
      assert.deepEqual({ total, pageCount, pageSize }, { total: 7, pageCount: 3, pageSize: 3 });
    },
  },
  {
    title: 'reads all pages, one request each',
    async run(trial) {
      const { query, letters } = await byViews(trial);
      assert.equal(letters(await query.page({ size: 3 }).all()), 'fdabcge');
      assert.equal(trial.exchanges.length, 3);
    },
  },
  {
    title: 'ends after a last page that is full',
    async run(trial) {
      const { query, letters } = await byViews(trial);
      assert.equal(letters(await query.all({ pageSize: 7 })), 'fdabcge');
    },
  },
  {
    title: 'reads all of a long list with no page given',
    async run(trial) {
      const { query, articles } = await longByViews(trial);
      assert.deepEqual(idsOf(await query.all()), articles);
    },
  },
  {
    title: 'reads all of a long list with no sort given',
    async run({ longLists, marked }) {
      const { mark, articles } = await longLists();
      assertSameIds(idsOf(await marked(mark).all({ pageSize: 10 })), articles, 'The articles');
    },
  },
  {
    title: "reads all with a page size beyond the server's",
    mayBeRefused: true,
    async run(trial) {
      const { query, articles } = await longByViews(trial);
      assert.deepEqual(idsOf(await query.all({ pageSize: 1000 })), articles);
    },
  },
  {
    title: 'gives the first record, or none',
    async run(trial) {
      const { query, letters } = await byViews(trial);
      assert.equal(letters([await query.first()]), 'f');
      assert.equal(await trial.marked('nothing has this body').first(), undefined);
    },
  },
  {
    title: 'loads more into a watch',
    async run(trial) {
      const { query, letters } = await byViews(trial);
      const watch = query.page({ size: 4 }).watch();
      await watch.refetch();
      const first = [letters(watch.data ?? []), watch.hasNext];
      await watch.loadMore();
      const { data, hasNext, error } = watch;
      watch.dispose();
      if (error) throw error;
      assert.deepEqual([first, letters(data), hasNext], [['fdab', true], 'fdabcge', false]);
    },
  },
];
