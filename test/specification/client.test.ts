import { validate } from 'jsonapi-live/server';
import { describe, expect, it } from 'vitest';
import { baseUrl, blogStore, cannedStore, idsOf, ref, row } from '../support/blog-store';

const TYPE = 'application/vnd.api+json';
const answer = (status, body?, headers = {}) =>
  new Response(body && JSON.stringify(body), { status, headers });

/** An article whose writes all get the same answer. */
function articleAnswered(...given: Parameters<typeof answer>) {
  const canned = cannedStore({}, { fetch: async () => answer(...given) });
  const linkage = { author: ref('people', 1), tags: [ref('tags', 1)] };
  const article = canned.store.sync({
    data: row('articles', 1, { title: 'Old' }, linkage),
    included: [
      ref('people', 1),
      ref('people', 2),
      ref('people', 3),
      ref('tags', 1),
      ref('tags', 2),
    ],
  });
  return { ...canned, article };
}

describe('media types', () => {
  it.each(['charset=iso-8859-1', 'profile="https://example.com/?charset=x"', 'other=1'])(
    'ignores the parameter %s',
    async (parameter) => {
      const headers = { 'content-type': `${TYPE}; ${parameter}` };
      const { store } = cannedStore({
        '/a/1': answer(200, { data: row('a', 1, { n: 'é' }) }, headers),
      });
      expect((await store.fetch('a', '1')).data.n).toBe('é');
    },
  );

  it("sends the dialect's profile both ways", async () => {
    const mediaType = `${TYPE}; profile="https://example.com/profile"`;
    const { store, server } = blogStore({ dialect: { mediaType } });
    await store.add('tags', { name: 'new' }).save();
    const { headers } = server.requests[0];
    expect([headers.get('accept'), headers.get('content-type')]).toEqual([mediaType, mediaType]);
  });
});

describe('documents', () => {
  it('takes no @-member for a field, and sends none', async () => {
    const { store, requests } = cannedStore({ '/a': { data: ref('a', 2) } });
    const data = { ...row('a', 1, { n: 1, '@type': 'A' }), relationships: { '@context': 'x' } };
    const record = store.sync({ '@context': 'x', data: { ...data, '@id': 'x' } });
    expect(record.$.snapshot).toEqual({ type: 'a', id: '1', n: 1 });
    expect(Object.keys(record)).toEqual(['id', 'type', 'n']);
    await record.$.clone().save();
    expect(await requests[0].json()).toEqual({ data: { type: 'a', attributes: { n: 1 } } });
  });

  it('passes over the members of extensions, and keeps them in the document', async () => {
    const data = { ...ref('a', 1), 'version:id': '4', relationships: { 'version:id': '4' } };
    const { store } = cannedStore({ '/a/1': { data }, '/only': { 'version:id': '4' } });
    const response = await store.fetch('a', '1');
    expect(response.data.$.snapshot).toEqual(ref('a', 1));
    expect(response.document).toEqual({ data });
    expect((await store.request('only')).document).toEqual({ 'version:id': '4' });
  });

  it('follows link objects and relative links, and takes null for no link', async () => {
    const links = { next: { href: '?page=2', title: 'More' }, prev: null, describedby: '/schema' };
    const jsonapi = { version: '1.1', profile: ['https://example.com/profile'] };
    const { store } = cannedStore({
      '/a': { data: [], links, jsonapi },
      '/a?page=2': { data: [ref('a', 2)], links: { next: null } },
      '/schema': { openapi: '3.1.0' },
    });
    const page = await store.fetchMany('a');
    expect([page.links, page.jsonapi, page.prev]).toEqual([links, jsonapi, undefined]);
    const next = await page.next;
    expect([idsOf(next.data), next.next]).toEqual(['2', undefined]);
    const description = await page.fetchLink('describedby', { sync: false });
    expect(description.document).toEqual({ openapi: '3.1.0' });
  });

  it('keeps every member of an error, and shows one about a header on the record', async () => {
    const errors = [
      { detail: 'is stale', source: { header: 'If-Match' }, links: { type: '/stale' } },
      { detail: 'is unknown', source: { parameter: 'title' } },
      { detail: 'is taken', source: { pointer: '/data/attributes/title' } },
    ];
    const { article } = articleAnswered(400, { errors });
    article.title = 'New';
    await expect(article.save()).rejects.toMatchObject({ errors });
    expect(article.$.errors.map(({ field }) => field)).toEqual([undefined, undefined, 'title']);
  });
});

describe('queries', () => {
  it('encodes brackets, and writes an empty fieldset and an empty include', async () => {
    const { store, server } = blogStore();
    const options = { fields: { articles: [] }, params: { include: '' } };
    const { document } = await store.fetch('articles', '1', options);
    expect(server.requests[0].url).toBe(`${baseUrl}/articles/1?fields%5Barticles%5D=&include=`);
    expect([document.data.attributes, document.included]).toEqual([undefined, []]);
  });
});

describe('answers to writes', () => {
  it.each([
    [201, { data: ref('articles', 7) }, {}, undefined, '7'],
    [201, undefined, { location: '/articles/7' }, undefined, '7'],
    [204, undefined, {}, 'own', 'own'],
    [202, undefined, {}, undefined, undefined],
  ])('a create takes %i %j %j', async (status, body, headers, own, id) => {
    const { store } = articleAnswered(status, body, headers);
    const { $, id: given } = await store.add('articles', { id: own, title: 'New' }).save();
    expect([given, $.isPending]).toEqual([id, status === 202]);
  });

  it.each([
    [200, { data: row('articles', 1, { title: 'Changed' }) }, 'Changed'],
    [200, { meta: { a: 1 } }, 'New'],
    [204, undefined, 'New'],
    [202, undefined, 'New'],
  ])('an update takes %i %j', async (status, body, title) => {
    const { article } = articleAnswered(status, body);
    article.title = 'New';
    const { $ } = await article.save();
    expect([article.title, $.isDirty, $.isPending]).toEqual([title, false, status === 202]);
    expect($.lastResponse.meta).toEqual(body?.meta);
  });

  it.each([
    [200, { data: ref('people', 3) }, '3'],
    [200, { data: null }, null],
    [200, { meta: {} }, '2'],
    [204, undefined, '2'],
    [202, undefined, '2'],
  ])('a to-one takes %i %j', async (status, body, id) => {
    const { article, store } = articleAnswered(status, body);
    article.author = store.find('people', '2');
    const { $ } = await article.saveRelationship('author');
    expect([article.authorId, $.isDirty, $.isPending]).toEqual([id, false, status === 202]);
  });

  it.each([
    [200, { data: [ref('tags', 2)] }, true, '2'],
    [200, { data: [1, 2, 3].map((id) => ref('tags', id)) }, false, '1,2,3'],
    [200, { data: [ref('tags', 2)] }, false, '1,2'],
    [200, { meta: {} }, false, '1,2'],
    [204, undefined, false, '1,2'],
    [202, undefined, false, '1,2'],
  ])('a to-many takes %i %j, replacing: %s', async (status, body, replace, ids) => {
    const { article, store } = articleAnswered(status, body);
    article.tags.push(store.find('tags', '2'));
    const { $ } = await article.saveRelationship('tags', { replace });
    expect([article.tagsId.join(), $.isDirty, $.isPending]).toEqual([ids, false, status === 202]);
  });

  it.each([[200, { meta: {} }], [204], [404], [202]])(
    'a deletion takes %i',
    async (status, body) => {
      const { article } = articleAnswered(status, body);
      await article.remove();
      expect([article.$.isRemoved, article.$.isPending]).toEqual([status !== 202, status === 202]);
    },
  );

  it.each([403, 404, 409])('%i leaves the edits of any write', async (status) => {
    const { article, store } = articleAnswered(status);
    const created = store.add('articles', { title: 'New' });
    article.$.update({ title: 'New', author: null });
    for (const write of [
      () => created.save(),
      () => article.save(),
      () => article.saveRelationship('author'),
    ]) {
      await expect(write()).rejects.toMatchObject({ status });
    }
    expect([created.$.isNew, Object.keys(article.$.changes)]).toEqual([true, ['title', 'author']]);
  });
});

describe('Atomic Operations', () => {
  it.each([false, true])('sends a valid document, with noContent: %s', async (noContent) => {
    const { store, server } = blogStore({}, { atomic: true, noContent });
    const { data: article } = await store.fetch('articles', '1', { include: 'comments' });
    const tag = store.add('tags', { name: 'new' });
    article.tags.push(tag);
    article.title = 'New';
    article.comments[0].$.markForRemoval();
    await store.saveAll(undefined, { atomic: true });
    const { body, headers, status } = server.requests[1];
    expect([status, validate(body, { kind: 'atomic' })]).toEqual([200, []]);
    expect(headers.get('content-type')).toBe(`${TYPE}; ext="https://jsonapi.org/ext/atomic"`);
    expect(JSON.stringify(body)).toContain(`"lid":"${tag.$.lid}"`);
    expect([article.tagsId.at(-1), article.comments.length]).toEqual(['4', 1]);
  });
});
