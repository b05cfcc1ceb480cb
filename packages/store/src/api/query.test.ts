import { attr, hasOne, resource } from 'jsonapi-live';
import { generic } from 'jsonapi-live/dialects';
import { describe, expect, it } from 'vitest';
import { blogStore, cannedStore, idsOf, pathOf } from '../../../../test/support/blog-store';

describe('a query', () => {
  it('is built in steps that change nothing before them', () => {
    const { store, sent } = blogStore();
    const base = store
      .query('articles')
      .where({ views: { gt: 10 } })
      .sort('title');
    const more = base
      .where({ 'author.lastName': 'Turing' })
      .sort('-views', 'id')
      .include('author')
      .include('tags')
      .fields({ people: ['lastName'] })
      .page({ size: 2 })
      .page({ number: 3 })
      .params({ preview: true });
    expect(pathOf(base.url)).toBe('/articles?filter[views][gt]=10&sort=title');
    expect(pathOf(more.url).split(/[?&]/)).toEqual([
      '/articles',
      'fields[people]=lastName',
      'filter[author.lastName]=Turing',
      'filter[views][gt]=10',
      'include=author,tags',
      'page[number]=3',
      'page[size]=2',
      'preview=true',
      'sort=-views,id',
    ]);
    expect(pathOf(base.include('tags').byId(4).url)).toBe('/articles/4?include=tags');
    expect(sent()).toEqual([]);
  });

  it('refuses what it cannot express, and sends nothing', async () => {
    const { store, sent } = blogStore();
    const either = store.query('articles').where({ $or: [{ views: 10 }, { title: 'x' }] });
    await expect(either.fetch()).rejects.toMatchObject({ code: 'query' });
    expect(() => store.query('')).toThrow('needs a type');
    expect(() => either.apply(() => {})).toThrow('return a query');
    expect(sent()).toEqual([]);
  });

  it('gives its first record, asking for one where the dialect knows how', async () => {
    const { store, sent } = blogStore({ dialect: generic({ paging: 'number' }) });
    expect((await store.query('articles').sort('-views').first()).id).toBe('12');
    expect(sent()[0]).toContain('page[size]=1');
    expect(await store.query('articles').where({ views: 1 }).first()).toBeUndefined();
  });

  it('asks for no page of a single record', async () => {
    const { store, sent } = blogStore({ dialect: generic({ paging: 'number' }) });
    const article = await store.query('articles').byId(1).first();
    await article.$.relationship('author').query().first();
    await article.$.relationship('tags').query().first();
    expect(sent()).toEqual(['/articles/1', '/articles/1/author', '/articles/1/tags?page[size]=1']);
  });

  it("keeps the server's order when a caller reorders a response's lists", async () => {
    const page = await blogStore().store.query('articles').include('author').fetch();
    const orders = () => [idsOf(page.data), idsOf(page.included)];
    const before = orders();
    expect(idsOf(page.data.reverse())).not.toBe(before[0]);
    expect(idsOf(page.included.reverse())).not.toBe(before[1]);
    expect(orders()).toEqual(before);
    expect(page.data).toBe(page.data);
  });

  it('gives all its records, in pages of a given size', async () => {
    const { store, sent } = blogStore();
    expect(await store.query('articles').all({ pageSize: 4 })).toHaveLength(12);
    expect(sent()).toHaveLength(3);
  });

  it('leaves out what its gates refuse, on every page, and counts it', async () => {
    const { store } = blogStore({}, { pageSize: 5 });
    const query = store
      .query('articles')
      .gate(({ views }) => views > 60)
      .gate(({ id }) => id !== '8');
    const page = await query.fetch();
    expect([page.data, page.gatedCount, (await page.next).gatedCount]).toEqual([[], 5, 2]);
    expect(idsOf(await query.all())).toBe('7,9,10,11,12');
    expect((await query.first()).id).toBe('7');
    expect(idsOf(query.local().records)).toBe('7,9,10,11,12');
  });

  it("starts from its type's scope, on the server and in the store", async () => {
    const popular = (query) => query.where({ views: { gt: 100 } });
    const { store, sent } = blogStore({ scopes: { articles: popular } });
    expect(idsOf((await store.fetchMany('articles')).data)).toBe('11,12');
    const everything = store.query('articles', { scoped: false });
    expect(await everything.all()).toHaveLength(12);
    expect(everything.apply(popular).url).toBe(store.query('articles').url);
    expect(store.query('articles').local().count).toBe(2);
    await store.fetch('articles', 1);
    expect(sent().at(-1)).toBe('/articles/1');
  });

  it("has its type's default include, unless it names its own", () => {
    const fields = { text: attr.string(), a: hasOne('notes'), b: hasOne('notes') };
    const { store } = cannedStore(
      {},
      { resources: [resource('notes', fields, { include: ['a'] })] },
    );
    const notes = store.query('notes');
    const queries = [notes, notes.byId(1), notes.include('b'), notes.include()];
    expect(queries.map(({ url }) => pathOf(url))).toEqual([
      '/notes?include=a',
      '/notes/1?include=a',
      '/notes?include=b',
      '/notes',
    ]);
  });
});
