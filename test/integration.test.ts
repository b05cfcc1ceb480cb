import { attr, Collection, hasMany, hasOne, ResponseError, resource } from 'jsonapi-live';
import { describe, expect, it, onTestFinished } from 'vitest';
import { fortuneDialect, jsonapiServerDialect } from './support/dialects';
import { startFortune } from './support/fortune';
import { startJsonapiServer } from './support/jsonapi-server';
import { ids } from './support/saving';
import { failureOf } from './support/scripted-api';

const resources = [
  resource('people', {
    firstName: attr.string(),
    lastName: attr.string(),
    articles: hasMany('articles', { inverse: 'author' }),
  }),
  resource('articles', {
    title: attr.string(),
    publishedAt: attr.date().nullable().optional(),
    author: hasOne('people'),
    comments: hasMany('comments', { inverse: 'article' }),
    tags: hasMany('tags', { inverse: 'articles' }),
  }),
  resource('comments', { body: attr.string(), article: hasOne('articles') }),
  resource('tags', { name: attr.string(), articles: hasMany('articles') }),
];

describe.each([
  ['Fortune, with the default dialect', startFortune, { keyCase: 'kebab' }],
  ['Fortune, with its dialect and a schema', startFortune, { dialect: fortuneDialect, resources }],
  ['jsonapi-server, with the default dialect', startJsonapiServer, {}],
  [
    'jsonapi-server, with its dialect and a schema',
    startJsonapiServer,
    { dialect: jsonapiServerDialect, resources },
  ],
])('%s', (_, start, options) => {
  // jsonapi-server refuses the list of identifiers that the specification asks for.
  const refusesLists = start === startJsonapiServer && !('dialect' in options);

  async function connect() {
    const { baseUrl, close } = await start();
    onTestFinished(close);
    const open = () => new Collection({ baseUrl, ...options } as object);
    const store = open();
    const load = async (id: string, include?: string, from = store) =>
      (await from.fetch('articles', id, { include })).data;
    return { store, load, onServer: (id = '', include?: string) => load(id, include, open()) };
  }

  it('loads pages with includes, to the last', async () => {
    const { store } = await connect();
    let page = await store.fetchMany('articles', {
      include: 'author',
      sort: 'views',
      page: { offset: 0, limit: 5 },
    });
    expect(page.data[0]?.author.firstName).toBe('Ada');
    const sizes = [page.data.length];
    while (page.next) {
      page = await page.next;
      sizes.push(page.data.length);
    }
    expect([sizes, store.findAll('articles').length]).toEqual([[5, 5, 2], 12]);
  });

  it('resolves an author that arrives late', async () => {
    const { store, load } = await connect();
    const article = await load('2');
    expect([article.authorId, article.author]).toEqual(['2', undefined]);
    await store.fetch('people', '2');
    expect(article.author.lastName).toBe('Turing');
  });

  it('saves attributes and a to-one', async () => {
    const { load, onServer } = await connect();
    const article = await load('1');
    article.$.update({ title: 'Edited', authorId: '3', publishedAt: new Date(0) });
    await article.save();
    const stored = await onServer('1');
    expect([stored.title, stored.authorId, +new Date(stored.publishedAt)]).toEqual([
      'Edited',
      '3',
      0,
    ]);
    article.authorId = '2';
    await article.saveRelationship('author');
    expect([(await onServer('1')).authorId, article.authorId, article.$.isDirty]).toEqual([
      '2',
      '2',
      false,
    ]);
  });

  it('adds to and takes from a to-many', async () => {
    const { store, load, onServer } = await connect();
    const article = await load('1', 'tags');
    article.tags = [article.tags[1], (await store.fetch('tags', '3')).data];
    if (refusesLists) expect((await failureOf(article.save())).status).toBe(403);
    await article.save({ replace: refusesLists });
    expect([(await onServer('1')).tagsId, article.tagsId]).toEqual([
      ['2', '3'],
      ['2', '3'],
    ]);
    expect(article.$.isDirty).toBe(false);
  });

  it('creates records that point at each other, then edits them', async () => {
    const { store, onServer } = await connect();
    const author = store.add('people', { firstName: 'Mary', lastName: 'Somerville' });
    const article = store.add('articles', {
      title: 'New',
      author,
      tags: [store.add('tags', { name: 'astronomy' })],
    });
    const comment = await store.add('comments', { body: 'First', article }).save();
    article.title = 'Newer';
    expect(await store.saveAll()).toMatchObject([{ ok: true }]);
    const stored = await onServer(article.id, 'author,tags');
    expect([stored.title, stored.author.firstName, stored.tags[0].name]).toEqual([
      'Newer',
      'Mary',
      'astronomy',
    ]);
    expect(ids((await stored.fetchRelationshipLink('comments', 'related')).data)).toEqual([
      comment.id,
    ]);
  });

  it('removes a record, also one that is gone already', async () => {
    const { store, load, onServer } = await connect();
    const article = await load('1', 'tags');
    await article.tags[0].remove();
    expect(article.tagsId).toEqual(['2']);
    await store.destroy('articles', '99');
    await article.remove();
    expect((await failureOf(onServer('1'))).status).toBe(404);
  });

  it("shows the server's refusal on the record, and saves once it is put right", async () => {
    const { load, onServer } = await connect();
    const article = await load('1');
    article.title = '';
    expect(await failureOf(article.save())).toBeInstanceOf(ResponseError);
    expect(article.$.errors[0]?.message).toMatch(/title.*empty/);
    article.title = 'Put right';
    await article.save();
    expect([(await onServer('1')).title, article.$.errors]).toEqual(['Put right', []]);
  });
});
