import fc from 'fast-check';
import { attr, Collection, codec, resource } from 'jsonapi-live';
import { autorun } from 'mobx';
import { describe, expect, it } from 'vitest';
import {
  blogStore,
  idsOf,
  ref,
  resources,
  row,
  watchValues,
} from '../../../../../test/support/blog-store';
import { INTERNALS } from '../../kernel/core';

async function loaded() {
  const context = blogStore();
  await context.store.fetchMany('articles', { include: ['author', 'tags'] });
  context.server.requests.length = 0;
  return { ...context, articles: context.store.query('articles') };
}

describe('a view', () => {
  it('keeps its order when a caller reverses its records', async () => {
    const view = (await loaded()).articles.sort('views').page({ size: 3 }).local();
    const order = idsOf(view.records);
    expect(idsOf(view.records.reverse())).not.toBe(order);
    expect(idsOf(view.records)).toBe(order);
    expect(view.records).toBe(view.records);
  });

  describe('of values that a codec makes instances of', () => {
    class Amount {
      constructor(text) {
        this.text = text;
      }
    }
    class Numeric extends Amount {
      valueOf() {
        return Number(this.text);
      }
    }
    class Textual extends Amount {
      valueOf() {
        throw new TypeError('Use compare()');
      }
      toString() {
        return this.text;
      }
    }
    const queryOf = (Class) => {
      const pay = attr(codec({ decode: (text) => new Class(text), encode: ({ text }) => text }));
      const store = new Collection({ resources: [resource('staff', { pay })] });
      const data = ['9', '10', '3'].map((id) => ({ type: 'staff', id, attributes: { pay: id } }));
      store.sync({ data });
      return store.query('staff');
    };
    const ids = (query) => query.local().records.map((record) => record.id);

    it.each([Amount, Numeric, Textual])('finds an equal %o', (Class) => {
      expect(ids(queryOf(Class).where({ pay: new Class('10') }))).toEqual(['10']);
    });

    it.each([
      [Numeric, ['9', '10']],
      [Textual, ['9']],
    ])('orders each %o', (Class, expected) => {
      const above = queryOf(Class).where({ pay: { gt: new Class('3') } });
      expect(ids(above.sort('pay'))).toEqual(expected);
      expect(ids(above.sort('-pay'))).toEqual(expected.toReversed());
    });
  });

  it.each(['sum', 'avg', 'min', 'max'])('refuses %s with no field', async (name) => {
    const view = (await loaded()).articles.local();
    expect(() => view[name]()).toThrow(`${name}() takes a field's name.`);
  });

  it('pages its records, and totals every match, with no request', async () => {
    const { articles, sent } = await loaded();
    const view = articles
      .where({ 'author.lastName': 'Turing' })
      .sort('-views')
      .page({ size: 3 })
      .local();
    expect([idsOf(view.records), view.first.id, view.last.id]).toEqual(['11,8,5', '11', '5']);
    expect([view.count, view.sum('views'), view.avg('views')]).toEqual([4, 260, 65]);
    expect([view.min('publishedAt'), view.max('title')]).toEqual([
      new Date('2024-01-02'),
      'The imitation game',
    ]);
    const none = articles.where({ views: 1 }).local();
    expect([none.sum('views'), none.avg('views'), none.min('views'), none.last]).toEqual([
      0,
      undefined,
      undefined,
      undefined,
    ]);
    expect(sent()).toEqual([]);
  });

  it("follows computed fields, and a relationship's id", async () => {
    const { store, articles } = await loaded();
    const byName = articles.where({ 'author.fullName': 'Ada King' }).local();
    const byId = articles.where({ authorId: '1' }).local();
    const seen = watchValues(() => [byName.count, byId.count]);
    store.find('people', 1).lastName = 'King';
    store.syncRemoval(ref('people', 1));
    expect(seen).toEqual([
      [0, 4],
      [4, 4],
      [0, 0],
    ]);
  });

  it('holds a new record once, also when its id came first by another route', async () => {
    const { store, server } = blogStore();
    const view = store.query('tags').where({ name: 'new' }).local();
    const tag = store.add('tags', { name: 'new' });
    const held = server.hold('POST');
    const saving = tag.save();
    const exchange = (await held).handle();
    store.sync(exchange.document);
    exchange.release();
    await saving;
    expect(view.records).toEqual([tag]);
    tag.name = 'old';
    expect(view.count).toBe(0);
  });

  it("follows a relationship's members, in their order", async () => {
    const { store } = await loaded();
    const ada = store.find('people', 1);
    const view = ada.$.relationship('articles')
      .query()
      .where({ views: { gt: 10 } })
      .local();
    const seen = watchValues(() => idsOf(view.records));
    store.find('articles', 2).author = ada;
    store.find('articles', 4).views = 0;
    store.syncRemoval(ref('articles', 7));
    expect(seen).toEqual(['4,7,10', '4,7,10,2', '7,10,2', '10,2']);
  });

  it('empties at a reset, and fills again', async () => {
    const { store, articles } = await loaded();
    const views = [articles.local(), articles.byId(1).local()];
    const seen = watchValues(() => views.map(({ count }) => count));
    store.reset();
    await articles.fetch();
    expect(seen).toEqual([
      [12, 1],
      [0, 0],
      [12, 1],
    ]);
  });

  it('removes every match, on the server too', async () => {
    const { server, articles } = await loaded();
    const view = articles.where({ 'tags.name': 'history' }).page({ size: 2 }).local();
    await view.removeAll();
    expect([view.count, idsOf(server.findAll('articles'))]).toEqual([0, '2,4,6,8,10,12']);
  });

  it('rests while disposed, and catches up when a binding opens it', async () => {
    const { store, articles } = await loaded();
    const view = articles[INTERNALS].view();
    const seen = watchValues(() => view.count);
    store.syncRemoval(ref('articles', 1));
    view.open().dispose();
    store.syncRemoval(ref('articles', 2));
    expect(seen).toEqual([12, 11]);
    view.open();
    expect(seen).toEqual([12, 11, 10]);
  });

  it('looks at few records for a change, however many match', () => {
    const store = new Collection();
    const records = store.sync({
      data: Array.from({ length: 5000 }, (_, id) => row('a', id, { score: id })),
    });
    let tests = 0;
    const view = store
      .query('a')
      .gate(() => ++tests)
      .sort('-score')
      .page({ size: 2 })
      .local();
    const seen = watchValues(() => [idsOf(view.records), view.sum('score'), view.min('score')]);
    tests = 0;
    store.sync({ data: row('a', 0, { score: 9000 }) });
    expect([tests, seen[1]]).toEqual([1, ['0,4999', 12_497_500 + 9000, 1]]);
    // Enough moves to split some blocks of the list and to empty others.
    store.sync({ data: records.slice(0, 1500).map(({ id }) => row('a', id, { score: 3000 })) });
    const scores = records.map(({ score }) => score);
    expect(seen.at(-1)).toEqual(['4999,4998', scores.reduce((a, b) => a + b), 1500]);
  });
});

describe('any view, after any changes,', () => {
  const small = fc.integer({ min: 0, max: 4 });
  const tests = [
    [{}, () => true],
    [{ views: { gte: 2 } }, (a) => a.views != null && a.views >= 2],
    [{ 'author.lastName': ['n1', 'n2'] }, (a) => ['n1', 'n2'].includes(a.author?.lastName)],
    [
      { $or: [{ views: null }, { 'tags.name': 'n1' }] },
      (a) => a.views == null || a.tags.some(({ name }) => name === 'n1'),
    ],
    [{ $not: { authorId: '1' } }, (a) => a.authorId !== '1'],
    [{ 'author.articles.views': 3 }, (a) => a.author?.articles.some(({ views }) => views === 3)],
  ];
  const sorts = [
    [[], () => 0, 1],
    [['views'], (a) => a.views, 1],
    [['-views'], (a) => a.views, -1],
    [['author.lastName'], (a) => a.author?.lastName, 1],
  ];
  const article = (store, index) => store.findAll('articles')[index];
  const changes = [
    (store, id, n) => store.sync({ data: row('articles', id, { views: n || null }) }),
    (store, id, n) =>
      store.sync({ data: row('articles', id, {}, { author: ref('people', n % 3) }) }),
    (store, id, n) => store.sync({ data: row('articles', id, {}, { tags: [ref('tags', n % 2)] }) }),
    (store, id, n) => store.sync({ data: row('people', id % 3, { lastName: `n${n}` }) }),
    (store, id, n) =>
      store.sync({ data: row('people', id % 3, {}, { articles: [ref('articles', n)] }) }),
    (store, id, n) => store.sync({ data: row('tags', id % 2, { name: `n${n % 2}` }) }),
    (store, id, n) => article(store, id)?.$.set('views', n),
    (store, id, n) => article(store, id)?.$.set('title', `t${n}`),
    (store, id, n) => article(store, id)?.$.set('author', store.findAll('people')[n] ?? null),
    (store, id, n) => article(store, id)?.$.set('tags', store.findAll('tags').slice(n % 3)),
    (store, id, n) => store.findAll('people')[id % 3]?.$.set('lastName', `n${n}`),
    (store, id) => article(store, id)?.$.rollback(),
    (store, _, views) => store.add('articles', { views }),
    (store, id, n) => store.syncRemoval(ref(['articles', 'people', 'tags'][n % 3], id)),
    (store, id, n) => {
      const record = store.findAll(n % 2 ? 'people' : 'articles')[id];
      if (record) store.evict(record, { force: true });
    },
  ];

  function plainly(store, test, [, keyOf, sign], { offset, limit }) {
    const compare = (a, b) =>
      a == null || b == null ? (a == null) - (b == null) : (a > b) - (a < b);
    const all = store.findAll('articles').filter(test);
    const page = all
      .sort((a, b) => sign * compare(keyOf(a), keyOf(b)))
      .slice(offset, offset + limit);
    const views = all.flatMap((each) => each.views ?? []).sort();
    const sum = views.reduce((a, b) => a + b, 0);
    const names = all.flatMap((each) => each.author?.lastName ?? []).sort();
    const avg = views.length ? sum / views.length : undefined;
    const lids = page.map((each) => each.$.lid);
    return [lids.join(), all.length, lids[0], lids.at(-1), sum, avg, views[0], names.at(-1)];
  }

  it('equals a plain filter and sort, and wakes only the readers of what differs', () => {
    const step = fc.tuple(fc.constantFrom(...changes), small, small);
    const property = fc.property(
      fc.constantFrom(...tests),
      fc.constantFrom(...sorts),
      fc.record({ offset: fc.nat(2), limit: fc.nat(6) }),
      fc.array(step, { maxLength: 70, size: 'max' }),
      ([filter, test], sort, page, steps) => {
        const warnings = [];
        const store = new Collection({ resources, onWarning: (text) => warnings.push(text) });
        const view = store.query('articles', { filter, sort: sort[0], page }).local();
        const readings = [
          () => view.records.map((each) => each.$.lid).join(),
          () => view.count,
          () => view.first?.$.lid,
          () => view.last?.$.lid,
          () => view.sum('views'),
          () => view.avg('views'),
          () => view.min('views'),
          () => view.max('author.lastName'),
        ];
        const seen = readings.map(() => []);
        const stops = readings.map((read, at) => autorun(() => seen[at].push(read())));
        const expected = plainly(store, test, sort, page).map((value) => [value]);
        for (const [change, id, value] of steps) {
          change(store, id, value);
          plainly(store, test, sort, page).forEach((value, at) => {
            if (value !== expected[at].at(-1)) expected[at].push(value);
          });
        }
        for (const stop of stops) stop();
        expect([seen, warnings]).toEqual([expected, []]);
      },
    );
    fc.assert(property, { seed: 1, numRuns: 200 });
  });
});
