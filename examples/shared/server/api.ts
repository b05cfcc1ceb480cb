import type { RequestListener } from 'node:http';
import { createRequire } from 'node:module';
import { seed } from './seed';

// Fortune is a third-party JSON:API server. It has no types, and knows nothing of jsonapi-live.
const require = createRequire(import.meta.url);
const fortune = require('fortune');

const recordTypes = {
  article: {
    title: String,
    body: String,
    publishedOn: String,
    author: ['person', 'articles'],
    comments: [['comment'], 'article'],
    tags: [['tag'], 'articles'],
  },
  person: { firstName: String, lastName: String, articles: [['article'], 'author'] },
  comment: { body: String, article: ['article', 'comments'], author: 'person' },
  tag: { name: String, articles: [['article'], 'tags'] },
};

interface Row {
  id: string;
  title?: string;
}

/** A seeded API in memory, under `/api`. */
export async function createApi(): Promise<RequestListener> {
  const database = fortune(recordTypes, { hooks: { article: [refuseTakenTitle] } });

  /** A rule that only the server can check. Its pointer takes the message to the form's field. */
  async function refuseTakenTitle(
    context: { request: { method: string } },
    article: Row,
    update?: { replace?: Partial<Row> },
  ) {
    const { title } = (context.request.method === 'create' ? article : update?.replace) ?? {};
    const namesakes: Row[] = title
      ? await database.adapter.find('article', null, { match: { title } })
      : [];
    if (namesakes.some(({ id }) => id !== article.id)) {
      const error = new fortune.errors.UnprocessableError('is taken by another article');
      throw Object.assign(error, { source: { pointer: '/data/attributes/title' } });
    }
    return update ?? article;
  }

  for (const [type, rows] of Object.entries(seed)) await database.create(type, rows);

  const listener = require('fortune-http')(database, {
    serializers: [[require('fortune-json-api'), { prefix: '/api', castNumericIds: false }]],
  });
  // The listener rejects after it has answered with an error document.
  return (request, response) => listener(request, response).catch(() => {});
}
