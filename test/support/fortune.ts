import { createRequire } from 'node:module';
import { blogSeed } from './blog-seed';
import { type RunningServer, serve } from './socket-server';

const require = createRequire(import.meta.url);

/** Starts Fortune with a fresh blog. Its keys are kebab-case, and its links root-relative. */
export async function startFortune(): Promise<RunningServer> {
  const fortune = require('fortune');
  const checkTitle = (title: unknown) => {
    if (!title) throw new fortune.errors.BadRequestError('The title must not be empty.');
  };
  const checkArticle = (
    context: { request: { method: string } },
    record: { title?: string },
    update?: { replace?: { title?: string } },
  ) => {
    if (context.request.method === 'create') checkTitle(record.title);
    if (update?.replace && 'title' in update.replace) checkTitle(update.replace.title);
    return update ?? record;
  };
  const database = fortune(
    {
      article: {
        title: String,
        body: String,
        publishedAt: Date,
        views: Number,
        featured: Boolean,
        author: ['person', 'articles'],
        comments: [['comment'], 'article'],
        tags: [['tag'], 'articles'],
      },
      person: { firstName: String, lastName: String, articles: [['article'], 'author'] },
      comment: { body: String, article: ['article', 'comments'], author: 'person' },
      tag: { name: String, articles: [['article'], 'tags'] },
    },
    { hooks: { article: [checkArticle] } },
  );

  const { people, tags, articles, comments } = blogSeed();
  await database.create('person', people);
  await database.create('tag', tags);
  await database.create(
    'article',
    articles.map((article) => ({ ...article, publishedAt: new Date(article.publishedAt) })),
  );
  await database.create('comment', comments);

  const listener = require('fortune-http')(database, {
    serializers: [[require('fortune-json-api'), { castNumericIds: false }]],
  });
  // The listener rejects after it has answered with an error document.
  return serve((request, response) => listener(request, response).catch(() => {}));
}
