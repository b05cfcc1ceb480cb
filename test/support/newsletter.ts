import { attr, Collection, hasMany, hasOne, resource } from 'jsonapi-live';
import { createMemoryServer } from 'jsonapi-live/testing';

export const resources = [
  resource('people', {
    name: attr.string(),
    articles: hasMany('articles', { inverse: 'author' }),
    biography: hasOne('articles', { inverse: 'subject' }),
  }),
  resource('articles', {
    title: attr.string().require((title) => title.length <= 20, 'is too long'),
    body: attr.string().default(''),
    keywords: attr.array(attr.string()).default([]),
    isPinned: attr.boolean().default(false),
    isOpen: attr.boolean().default(false).local(),
    author: hasOne('people', { inverse: 'articles' }),
    subject: hasOne('people', { inverse: 'biography' }),
    tags: hasMany('tags', { inverse: 'articles' }),
  }),
  resource('tags', { name: attr.string(), articles: hasMany('articles', { inverse: 'tags' }) }),
] as const;

export const ids = (records: readonly { id?: string }[]) => records.map(({ id }) => id);

/** Lets every promise that is ready run. */
export const rest = () => new Promise(setImmediate);

/**
 * A loaded store for tests of drafts and undo: `first` is by `ada` with the tags `a` and `b`,
 * `second` is by `alan`, and the tag `c` is unused.
 */
export async function newsletter(serverOptions = {}, storeOptions = {}) {
  const rest = { body: '', keywords: [], isPinned: false };
  const server = createMemoryServer({
    resources,
    data: {
      people: [{ name: 'Ada' }, { name: 'Alan' }],
      tags: ['a', 'b', 'c', 'd'].map((id) => ({ id, name: id })),
      articles: [
        { title: 'First', author: '1', tags: ['a', 'b'], ...rest },
        { title: 'Second', author: '2', ...rest },
      ],
    },
    ...serverOptions,
  });
  const { baseUrl, fetch } = server;
  const store = new Collection({ baseUrl, fetch, resources, retry: false, ...storeOptions });
  const refresh = () =>
    Promise.all([store.fetchMany('articles'), store.fetchMany('people'), store.fetchMany('tags')]);
  const [articles, people, tags] = await refresh();
  const [[first, second], [ada, alan], [a, b, c]] = [articles.data, people.data, tags.data];
  const writes = () =>
    server.requests
      .filter(({ method }) => method !== 'GET')
      .map(({ method, path }) => `${method} ${path}`);
  /** The records with unsaved edits. */
  const dirty = () =>
    (['articles', 'people', 'tags'] as const)
      .flatMap((type) => store.findAll(type))
      .filter(({ $ }) => $.isDirty)
      .map(({ type, id }) => `${type} ${id}`);
  return { server, store, refresh, writes, dirty, first, second, ada, alan, a, b, c };
}
