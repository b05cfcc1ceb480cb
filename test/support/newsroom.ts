// A small blog on a memory server, for the tests of the bindings.
import { attr, Collection, hasMany, hasOne, resource } from 'jsonapi-live';
import { createMemoryServer } from 'jsonapi-live/testing';

const people = resource('people', {
  name: attr.string(),
  articles: hasMany('articles', { inverse: 'author' }),
}).extend((self) => ({
  get published() {
    return self.articles.filter((article) => article.views > 0);
  },
  greet: (word: string) => `${word}, ${self.name}`,
}));

const articles = resource('articles', {
  title: attr.string().require((title) => title.length <= 20, 'is too long'),
  views: attr.integer().default(0),
  price: attr.number().default(0),
  rating: attr.number().nullable().default(null),
  settings: attr.object({ theme: attr.string().default('light') }).default({}),
  keywords: attr.array(attr.string()).default([]),
  author: hasOne('people', { inverse: 'articles' }),
  tags: hasMany('tags'),
});

const resources = [people, articles, resource('tags', { name: attr.string() })] as const;

/** A server with three articles, and a store of it that is still empty. */
export function newsroom() {
  const server = createMemoryServer({
    resources,
    data: {
      people: [
        { id: '1', name: 'Ada' },
        { id: '2', name: 'Mary' },
      ],
      tags: [
        { id: '1', name: 'maths' },
        { id: '2', name: 'fiction' },
      ],
      articles: [
        { id: '1', title: 'Notes', views: 10, author: '1', tags: ['1'] },
        { id: '2', title: 'Letters', views: 20, author: '1', tags: [] },
        { id: '3', title: 'Novel', views: 30, author: '2', tags: ['2'] },
      ],
    },
  });
  const { baseUrl, fetch } = server;
  const connect = () => new Collection({ baseUrl, fetch, resources, retry: false });
  return { server, store: connect(), connect };
}

/** The same, with everything loaded. `article` is the first one. */
export async function loadedNewsroom() {
  const room = newsroom();
  const { data } = await room.store.fetchMany('articles', { include: ['author', 'tags'] });
  room.server.requests.length = 0;
  return { ...room, articles: data, article: data[0] };
}

/** Lets the memory server answer whatever it does not hold. */
export async function calm() {
  for (let turn = 0; turn < 10; turn++) await new Promise((resolve) => setImmediate(resolve));
}
