import { describe, expect, it } from 'vitest';
import { blogStore, cannedStore, idsOf, ref, row } from '../../../../test/support/blog-store';

async function ada(behaviour = {}) {
  const context = blogStore({}, { linkage: 'included', ...behaviour });
  const { data: person } = await context.store.fetch('people', 1);
  return { ...context, person, articles: person.$.relationship('articles') };
}

describe("a record's link", () => {
  it('refreshes the record, and a missing one is an error', async () => {
    const { server, person } = await ada();
    server.update('people', 1, { lastName: 'King' });
    expect((await person.fetchLink('self', { fields: ['lastName'] })).data).toBe(person);
    expect(person.lastName).toBe('King');
    await expect(person.fetchLink('avatar')).rejects.toMatchObject({ code: 'link' });
    await expect(person.fetchRelationshipLink('articles', 'x')).rejects.toThrow('no "x" link');
  });

  it('resolves against the response that brought it', async () => {
    const { store } = cannedStore({
      '/a/1': { data: { ...ref('a', 1), links: { twin: { href: '2' } } } },
      '/a/2': { data: ref('a', 2) },
    });
    const { data } = await store.fetch('a', 1);
    expect((await data.fetchLink('twin')).data.id).toBe('2');
  });
});

describe("a relationship's link", () => {
  it('gives linkage and records through related, and linkage alone through self', async () => {
    const { store, server, person, articles } = await ada();
    await person.fetchRelationshipLink('articles', 'self');
    expect([articles.linkage, `${person.articlesId}`]).toEqual(['complete', '1,4,7,10']);
    expect(store.findAll('articles')).toEqual([]);
    server.remove('articles', 4);
    await person.fetchRelationshipLink('articles', 'related');
    expect([idsOf(person.articles), `${person.articlesId}`]).toEqual(['1,7,10', '1,7,10']);
  });

  it.each([
    ['a filter', { filter: { views: 40 } }],
    ['a first page', { page: { size: 2 } }],
    ['a last page', { page: { size: 2, number: 2 } }],
  ])('never takes %s for the whole', async (_, options) => {
    const { person, articles } = await ada();
    await person.fetchRelationshipLink('articles', 'related', options);
    expect(articles.linkage).toBe('partial');
    await person.fetchRelationshipLink('articles', 'related');
    await person.fetchRelationshipLink('articles', 'related', options);
    expect([articles.linkage, idsOf(person.articles)]).toEqual(['complete', '1,4,7,10']);
  });

  it.each(['self', 'related'])('is whole after a walk through every page of %s', async (name) => {
    const { server, person, articles } = await ada({ pageSize: 2 });
    const { self } = articles.links;
    const walk = async () => (await person.fetchRelationshipLink('articles', name)).next;
    await walk();
    expect([articles.linkage, `${person.articlesId}`]).toEqual(['complete', '1,4,7,10']);
    expect(articles.links.self).toBe(self);
    server.remove('articles', 1);
    await walk();
    expect(`${person.articlesId}`).toBe('4,7,10');
  });

  it('is not whole after a walk that was narrowed on its way', async () => {
    const { store } = cannedStore({
      '/a/1/items': { data: [row('b', 1)], links: { next: '/more' } },
      '/more?filter[x]=1': { data: [] },
    });
    const items = store.sync({ data: row('a', 1) }).$.relationship('items');
    await (await items.query().fetch()).fetchLink('next', { filter: { x: 1 } });
    expect(items.linkage).toBe('partial');
  });

  it('lists a member once that moved to the next page during the walk', async () => {
    const { store } = cannedStore({
      '/a/1/items': { data: [row('b', 1), row('b', 2)], links: { next: '/more' } },
      '/more': { data: [row('b', 2), row('b', 3)] },
    });
    const record = store.sync({ data: row('a', 1) });
    await record.$.relationship('items').query().all();
    expect(record.itemsId).toEqual(['1', '2', '3']);
  });

  it('serves every record that shares it, in flight or from the cache', async () => {
    const { store, sent } = cannedStore({ '/b/9': { data: row('b', 9) } });
    const relationships = { owner: { links: { related: '/b/9' } } };
    const records = store.sync({
      data: [1, 2, 3].map((id) => ({ ...ref('a', id), relationships })),
    });
    const follow = (record) => record.fetchRelationshipLink('owner', 'related', { maxAge: 60_000 });
    await Promise.all([store.fetch('b', 9), ...records.slice(0, 2).map(follow)]);
    await follow(records[2]);
    expect([sent(), records.map(({ ownerId }) => ownerId)]).toEqual([['/b/9'], ['9', '9', '9']]);
  });

  it('empties a to-one, unless the request was filtered', async () => {
    const { store } = cannedStore({
      '/a/1/owner': { data: null },
      '/a/1/owner?filter[x]=1': { data: null },
    });
    const record = store.sync({ data: row('a', 1, {}, { owner: ref('b', 9) }) });
    const query = record.$.relationship('owner').query();
    await query.where({ x: 1 }).fetch();
    expect(record.ownerId).toBe('9');
    await query.fetch();
    expect(record.owner).toBeNull();
  });

  it('does not undo a change that was saved while it was read', async () => {
    const { store, server, person, articles } = await ada();
    const { data: article } = await store.fetch('articles', 2);
    const held = server.hold('GET');
    const reading = person.fetchRelationshipLink('articles', 'related');
    const exchange = (await held).handle();
    articles.add(article);
    await person.saveRelationship('articles');
    exchange.release();
    await reading;
    expect([article.authorId, person.articlesId.toSorted()]).toEqual([
      '1',
      ['1', '10', '2', '4', '7'],
    ]);
  });
});
