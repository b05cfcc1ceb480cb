import { Collection, createDraft } from 'jsonapi-live';
import { autorun } from 'mobx';
import { afterEach, describe, expect, it, vi } from 'vitest';
import {
  blogStore,
  idsOf,
  ref,
  resources,
  row,
  settle,
  watchValues,
} from '../../../../test/support/blog-store';

afterEach(() => vi.useRealTimers());

/** The blog's articles and their authors, whose lists only inverses fill. */
async function loaded(options) {
  const context = blogStore(options, { linkage: 'included' });
  const page = await context.store.fetchMany('articles', { include: 'author' });
  return { ...context, page };
}

const left = (store) =>
  ['articles', 'people'].map((type) => idsOf(store.findAll(type))).join(' / ');
const all = '1,2,3,4,5,6,7,8,9,10,11,12 / 1,2,3';
const disposer = (thing) => () => thing.dispose();

describe('gc', () => {
  it('drops what nothing reaches, counts it, and reports it as evicted', async () => {
    const { store, page } = await loaded();
    const kinds = [];
    store.subscribe((changes) => kinds.push(...changes.map(({ kind }) => kind)));
    expect([store.gc(), left(store), page.data, store.gc()]).toEqual([15, ' / ', [], 0]);
    expect(kinds).toEqual(Array(15).fill('evicted'));
    const again = await store.fetchMany('articles', { include: 'author', maxAge: 60_000 });
    expect(again.data).toHaveLength(12);
  });

  it.each([
    ['retained', '2 / 2', (_, { data }, store) => store.retain(data[1])],
    ['observed by field', '2 / 2', (article) => autorun(() => article.title)],
    ['observed through find', '2 / 2', (_, __, store) => autorun(() => store.find('articles', 2))],
    [
      'observed through findAll',
      ' / 1,2,3',
      (_, __, store) => autorun(() => store.findAll('people')),
    ],
    ['observed in a response', all, (_, page) => autorun(() => page.data.length)],
    [
      'observed in an inferred list',
      '2,5,8,11 / 2',
      ({ author }) => autorun(() => author.articles),
    ],
    [
      'watched',
      all,
      (_, __, store) =>
        disposer(store.query('articles').include('author').watch({ maxAge: 60_000 })),
    ],
    [
      'in a view',
      '2 / 2',
      (_, __, store) => disposer(store.query('articles').where({ views: 20 }).local()),
    ],
    [
      'what a view filters by',
      '2,5,8,11 / 2',
      (_, __, store) => disposer(store.query('people').where({ 'articles.views': 20 }).local()),
    ],
    [
      'the owner of a view',
      '2 / 2',
      (article) => disposer(article.$.relationship('tags').query().local()),
    ],
    [
      'edited',
      '2 / 2',
      (article) => {
        article.title = 'Edited';
        return () => article.$.rollback();
      },
    ],
    [
      'the target of a new record',
      '2 / 2',
      (article, _, store) => {
        const comment = store.add('comments', { article });
        return () => store.evict(comment, { force: true });
      },
    ],
    [
      'edited in a draft',
      '2 / 2',
      (article, _, store) => {
        const draft = createDraft(store);
        draft.edit(article).title = 'Edited';
        return () => draft.discard();
      },
    ],
  ])('keeps what is %s, and what that points at, for just as long', async (_, kept, hold) => {
    const { store, page } = await loaded();
    const release = hold(page.data[1], page, store);
    store.gc();
    expect(left(store)).toBe(kept);
    release();
    store.gc();
    expect(left(store)).toBe(' / ');
  });

  it.each([
    ['reloaded', (article) => article.$.reload()],
    ['deleted', (article) => article.remove()],
    ['loading a relationship', (article) => article.$.relationship('tags').load()],
    ['following a link', (article) => article.fetchRelationshipLink('tags', 'related')],
  ])('keeps a record that is being %s', async (_, start) => {
    const { store, server, page } = await loaded();
    const held = server.hold();
    const work = start(page.data[1]);
    await held;
    store.gc();
    expect(left(store)).toBe('2 / 2');
    (await held).release();
    await work;
  });

  it('keeps the earlier pages of a read that is still going', async () => {
    const { store, server } = blogStore({}, { pageSize: 5, linkage: 'included' });
    const acrossGc = async (start) => {
      const held = server.hold(({ url }) => url.includes('?'));
      const work = start();
      await held;
      store.gc();
      (await held).release();
      return work;
    };
    const records = await acrossGc(() => store.query('articles').all());
    expect(records.every((record) => record.authorId)).toBe(true);
    const watch = store.query('articles').watch();
    await settle();
    await watch.loadMore();
    for (const id of [1, 2, 3, 4, 5, 6, 7, 8, 9, 10]) server.remove('articles', id);
    for (const title of 'abcdef') server.add('articles', { title });
    await acrossGc(watch.refetch);
    expect(watch.data).toHaveLength(8);
  });

  it('keeps the members of a list that the server gave, and wakes nobody', async () => {
    const { store } = blogStore();
    const { data: article } = await store.fetch('articles', 1, { include: 'comments' });
    const seen = watchValues(() => article.title);
    store.gc();
    expect([idsOf(article.comments), seen.length]).toEqual(['1,2', 1]);
  });

  it('lets go of what an observed relationship used to hold', () => {
    const store = new Collection();
    const point = (id) =>
      store.sync({ data: row('a', 1, {}, { latest: ref('b', id) }), included: [row('b', id)] });
    const record = point(1);
    watchValues(() => record.latest);
    point(2);
    store.gc();
    expect(idsOf(store.findAll('b'))).toBe('2');
  });
});

describe('a collected record that the app still holds', () => {
  it('is the same object when its id comes back, by any route', async () => {
    const { store, page } = await loaded();
    const [first, second] = page.data;
    const { author } = first;
    store.gc();
    await settle();
    gc();
    store.gc();
    expect([store.find('articles', 1), first.views]).toEqual([undefined, 10]);
    expect((await store.fetch('articles', 1, { include: 'author' })).data).toBe(first);
    expect(first.author).toBe(author);
    expect(store.sync({ data: ref('articles', 2) })).toBe(second);
  });

  it('is among what saveAll saves, as is an evicted one', async () => {
    const { store, server, page } = await loaded();
    const [evicted, collected, marked] = page.data;
    store.evict(evicted);
    store.gc();
    evicted.title = collected.title = 'Edited';
    marked.$.markForRemoval();
    expect((await store.saveAll()).map(({ ok }) => ok)).toEqual([true, true, true]);
    const titles = [1, 2, 3].map((id) => server.find('articles', id)?.title);
    expect(titles).toEqual(['Edited', 'Edited', undefined]);
  });

  it('can be edited and saved, and load its relationships again', async () => {
    const { store, server, page } = await loaded();
    const [article] = page.data;
    await article.$.relationship('tags').load();
    store.gc();
    expect(idsOf(await article.$.relationship('tags').load())).toBe('1,2');
    article.title = 'Edited';
    await article.save();
    expect([server.find('articles', 1).title, store.find('articles', 1)]).toEqual([
      'Edited',
      article,
    ]);
  });
});

describe('memory', () => {
  it('is freed of ever-new records that point at one which stays', async () => {
    const store = new Collection({ resources });
    const ada = store.sync({ data: row('people', 1, { firstName: 'Ada' }) });
    watchValues(() => ada.firstName);
    const view = store.query('articles').where({ 'author.firstName': 'Alan' }).local();
    const poll = (id) => {
      const article = store.sync({ data: row('articles', id, {}, { author: ref('people', 1) }) });
      autorun(() => [article.author, ada.articles.length, view.count])();
      store.gc();
      return new WeakRef(article);
    };
    const references = Array.from({ length: 50 }, (_, id) => poll(id));
    await settle();
    gc();
    // The cell of a list that nobody reads keeps its last value.
    expect(references.slice(0, -1).filter((reference) => reference.deref())).toEqual([]);
  });

  it('is freed of the results that a watch has moved on from', async () => {
    const { store, server } = blogStore({}, { linkage: 'included' });
    const watch = store.query('tags').where({ name: 'new' }).watch();
    watchValues(() => watch.data?.length);
    await settle();
    const references = [];
    for (let round = 0; round < 5; round++) {
      const { id } = server.add('tags', { id: `t${round}`, name: 'new' });
      await watch.refetch();
      references.push(new WeakRef(watch.data[0]));
      server.remove('tags', id);
      store.gc();
    }
    server.requests.length = 0;
    await settle();
    gc();
    expect(references.map((each) => !!each.deref())).toEqual([false, false, false, false, true]);
  });
});

describe('gcDelay', () => {
  it('collects that long after data arrives, then rests', async () => {
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
    const { store } = await loaded({ gcDelay: 1000 });
    vi.advanceTimersByTime(999);
    expect(left(store)).toBe(all);
    vi.advanceTimersByTime(1);
    expect([left(store), vi.getTimerCount()]).toEqual([' / ', 0]);
  });

  it.each([2 ** 31, Infinity])('does not take %d for no delay', async (gcDelay) => {
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
    const { store } = await loaded({ gcDelay });
    vi.advanceTimersByTime(86_400_000);
    expect(left(store)).toBe(all);
  });

  it('waits for requests in flight, but not for ever', async () => {
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
    const { store, server } = await loaded({ gcDelay: 1000 });
    server.pause();
    store.fetchMany('tags');
    vi.advanceTimersByTime(3000);
    expect(left(store)).toBe(all);
    vi.advanceTimersByTime(1000);
    expect(left(store)).toBe(' / ');
  });
});
