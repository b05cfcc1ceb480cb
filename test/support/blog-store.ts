import { attr, Collection, hasMany, hasOne, resource } from 'jsonapi-live';
import { createMemoryServer } from 'jsonapi-live/testing';
import { autorun } from 'mobx';
import { onTestFinished } from 'vitest';
import { blogSeed } from './blog-seed';

export const baseUrl = 'https://api.example.com';

/** The schema of `blogSeed`. */
export const resources = [
  resource('people', {
    firstName: attr.string(),
    lastName: attr.string(),
    articles: hasMany('articles', { inverse: 'author' }),
  }).extend((self) => ({
    get fullName() {
      return `${self.firstName} ${self.lastName}`;
    },
  })),
  resource('tags', { name: attr.string(), articles: hasMany('articles', { inverse: 'tags' }) }),
  resource('articles', {
    title: attr.string(),
    body: attr.string().optional(),
    publishedAt: attr.date().optional(),
    views: attr.integer().nullable().optional(),
    author: hasOne('people', { inverse: 'articles' }),
    tags: hasMany('tags', { inverse: 'articles' }),
    comments: hasMany('comments', { inverse: 'article' }),
  }),
  resource('comments', {
    body: attr.string(),
    article: hasOne('articles', { inverse: 'comments' }),
    author: hasOne('people'),
  }),
];

/** A memory server that holds the blog, and a store of it. `open` makes further stores. */
export function blogStore(options = {}, behaviour = {}) {
  const seed = blogSeed();
  const articles = seed.articles.map((row) => ({ ...row, publishedAt: new Date(row.publishedAt) }));
  const data = { ...seed, articles };
  const server = createMemoryServer({ resources, baseUrl, data, ...behaviour });
  const open = (own = options) =>
    new Collection({ baseUrl, resources, fetch: server.fetch, retry: false, ...own });
  return { server, store: open(), open, sent: () => server.requests.map(({ url }) => pathOf(url)) };
}

/** A store whose server answers each path with a document, a `Response` or a function's result. */
export function cannedStore(answers, options = {}) {
  const requests = [];
  const fetch = async (request) => {
    requests.push(request);
    const known = answers[pathOf(request.url)];
    const answer = await (typeof known === 'function' ? known(request) : known);
    if (answer instanceof Response) return answer;
    return answer ? Response.json(answer) : new Response(null, { status: 404 });
  };
  const store = new Collection({ baseUrl, fetch, retry: false, ...options });
  return { store, requests, sent: () => requests.map(({ url }) => pathOf(url)) };
}

export const pathOf = (url) => decodeURIComponent(url.replace(baseUrl, ''));
export const idsOf = (records) => records.map(({ id }) => id).join();
export const ref = (type, id) => ({ type, id: `${id}` });

/** A resource, with relationships given by their `data` alone. */
export function row(type, id, attributes = {}, linkage = {}) {
  const relationships = Object.entries(linkage).map(([name, data]) => [name, { data }]);
  return { ...ref(type, id), attributes, relationships: Object.fromEntries(relationships) };
}

/** Every value that a reaction sees until the test ends. */
export function watchValues(read) {
  const values = [];
  onTestFinished(autorun(() => values.push(read())));
  return values;
}

/** Lets everything run that waits for no timer and no held request. */
export async function settle() {
  for (let turn = 0; turn < 10; turn++) await new Promise((resolve) => setImmediate(resolve));
}
