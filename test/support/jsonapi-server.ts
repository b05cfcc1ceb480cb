import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { blogSeed } from './blog-seed';
import { type RunningServer, serve } from './socket-server';

const require = createRequire(import.meta.url);

/** The package keeps its data and routes at module level, so each server needs its own copy. */
function loadFreshCopy() {
  const folder = dirname(require.resolve('jsonapi-server'));
  for (const path of Object.keys(require.cache)) {
    if (path.startsWith(folder)) delete require.cache[path];
  }
  return require('jsonapi-server');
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
      handlers: new api.MemoryHandler(),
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
