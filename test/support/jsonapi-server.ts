import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { blogSeed } from './blog-seed';
import { type RunningServer, serve } from './socket-server';

const require = createRequire(new URL('../tools/package.json', import.meta.url));

/** The package keeps its data and routes at module level, so each server needs its own copy. */
function loadFreshCopy() {
  const folder = dirname(require.resolve('jsonapi-server'));
  for (const path of Object.keys(require.cache)) {
    if (path.startsWith(folder)) delete require.cache[path];
  }
  return require('jsonapi-server');
}

/**
 * The package's memory handler cuts a page before the server filters it, where a database would
 * filter first. This one applies the server's own filter, and then cuts the page.
 */
function createHandler(api) {
  const { _filterKeepObject: keeps } = require('jsonapi-server/lib/postProcessing/filter');
  const toResource = (row) => {
    const resource = { id: row.id, attributes: {}, relationships: {} };
    for (const [key, value] of Object.entries(row)) {
      if (value instanceof Object) resource.relationships[key] = { data: value };
      else resource.attributes[key] = value;
    }
    return resource;
  };
  const handler = new api.MemoryHandler();
  const searchAll = handler.search.bind(handler);
  handler.search = ({ params: { page, ...params }, processedFilter = {} }, callback) =>
    searchAll({ params }, (error, rows) => {
      const kept = rows.filter((row) => keeps(toResource(row), processedFilter));
      const { offset = 0, limit = kept.length } = page ?? {};
      callback(error, kept.slice(offset, offset + limit), kept.length);
    });
  return handler;
}

/** Starts jsonapi-server with a fresh blog. Its keys are camelCase, and its links absolute. */
export async function startJsonapiServer(): Promise<RunningServer> {
  const api = loadFreshCopy();
  const { Joi } = api;
  // With no router of ours, it would listen on every interface.
  const router = require('express')();
  const server = await serve(router);
  const { hostname, port } = new URL(server.baseUrl);
  api.setConfig({ protocol: 'http', hostname, port, base: '', router, graphiql: false });

  const define = (type: string, attributes: object, rows: object[]) =>
    api.define({
      resource: type,
      handlers: createHandler(api),
      attributes,
      examples: rows.map((row) => ({ type, ...row })),
    });
  const inverse = (resource: string, as: string) => Joi.belongsToMany({ resource, as });
  const { people, tags, articles, comments } = blogSeed();

  define(
    'people',
    { firstName: Joi.string(), lastName: Joi.string(), articles: inverse('articles', 'author') },
    people,
  );
  define('tags', { name: Joi.string(), articles: inverse('articles', 'tags') }, tags);
  define(
    'articles',
    {
      title: Joi.string().required(),
      body: Joi.string().allow('', null),
      publishedAt: Joi.string().isoDate().allow(null),
      views: Joi.number(),
      featured: Joi.boolean(),
      author: Joi.one('people'),
      comments: inverse('comments', 'article'),
      tags: Joi.many('tags'),
    },
    articles.map((article) => ({
      ...article,
      author: { type: 'people', id: article.author },
      tags: article.tags.map((id) => ({ type: 'tags', id })),
    })),
  );
  define(
    'comments',
    { body: Joi.string(), article: Joi.one('articles'), author: Joi.one('people') },
    comments.map((comment) => ({
      ...comment,
      article: { type: 'articles', id: comment.article },
      author: { type: 'people', id: comment.author },
    })),
  );
  api.start();
  return server;
}
