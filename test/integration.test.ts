import { attr, Collection, hasMany, hasOne, resource } from 'jsonapi-live';
import { describe, expect, it, onTestFinished } from 'vitest';
import { fortuneDialect, jsonapiServerDialect } from './support/dialects';
import { startFortune } from './support/fortune';
import { startJsonapiServer } from './support/jsonapi-server';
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

// The suite in `contract/` has the scenarios that hold for every server. This one is about these two.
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

  it('adds to and takes from a to-many, in order', async () => {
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
});
