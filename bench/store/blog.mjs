/** The blog's types. Each subject derives its own schema from this. */
export const TYPES = {
  articles: {
    attributes: {
      title: 'string',
      summary: 'string',
      publishedAt: 'string',
      views: 'integer',
      featured: 'boolean',
    },
    relationships: {
      author: { type: 'people', inverse: 'articles' },
      comments: { type: 'comments', many: true, inverse: 'article' },
      tags: { type: 'tags', many: true, inverse: 'articles' },
    },
  },
  people: {
    attributes: { name: 'string', email: 'string', karma: 'integer' },
    relationships: { articles: { type: 'articles', many: true, inverse: 'author' } },
  },
  comments: {
    attributes: { body: 'string', createdAt: 'string', likes: 'integer' },
    relationships: {
      article: { type: 'articles', inverse: 'comments' },
      author: { type: 'people' },
    },
  },
  tags: {
    attributes: { name: 'string', slug: 'string' },
    relationships: { articles: { type: 'articles', many: true, inverse: 'tags' } },
  },
};

export const mapValues = (object, convert) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, convert(value, key)]));

/** The shape of a document of `size` resources, a fifth of them articles. */
export function shapeOf(size) {
  const articles = Math.round(size * 0.2);
  const people = Math.round(size * 0.09);
  const tags = Math.max(3, Math.round(size * 0.01));
  return { articles, people, tags, comments: size - articles - people - tags };
}

/** A compound document with this many of each type. A shape always gives the same document. */
export function blogDocument(shape) {
  let seed = 1;
  const random = (count) => {
    seed = (seed * 48_271) % 2_147_483_647;
    return seed % count;
  };
  const date = () => new Date(Date.UTC(2024, 0, 1, 0, random(500_000))).toISOString();
  const identifier = (type, index) => ({ type, id: `${index + 1}` });
  const any = (type) => identifier(type, random(shape[type]));
  const resources = (type, describe) =>
    Array.from({ length: shape[type] }, (_, index) => {
      const id = `${index + 1}`;
      const [attributes, linkage] = describe(id, index);
      const self = `/${type}/${id}`;
      const relationships = mapValues(TYPES[type].relationships, (_, name) => ({
        links: { related: `${self}/${name}` },
        ...(linkage?.[name] && { data: linkage[name] }),
      }));
      return { type, id, attributes, relationships, links: { self } };
    });

  const commentsOf = Array.from({ length: shape.articles }, () => []);
  const comments = resources('comments', (id, index) => {
    const article = any('articles');
    commentsOf[article.id - 1].push(identifier('comments', index));
    const body = `Comment ${id}, which makes one short point about the article.`;
    return [
      { body, createdAt: date(), likes: random(50) },
      { article, author: any('people') },
    ];
  });
  const articles = resources('articles', (id, index) => {
    const first = random(shape.tags);
    const tags = Array.from({ length: 1 + random(3) }, (_, offset) =>
      identifier('tags', (first + offset) % shape.tags),
    );
    const summary = `A summary of article ${id}, about as long as the two lines that a list page shows under a title.`;
    return [
      {
        title: `The title of article ${id}`,
        summary,
        publishedAt: date(),
        views: random(100_000),
        featured: !random(10),
      },
      { author: any('people'), comments: commentsOf[index], tags },
    ];
  });
  const people = resources('people', (id) => [
    { name: `Person ${id}`, email: `person${id}@example.com`, karma: random(1000) },
  ]);
  const tags = resources('tags', (id) => [{ name: `Tag ${id}`, slug: `tag-${id}` }]);
  return { data: articles, included: [...people, ...comments, ...tags] };
}

/** Changes one attribute of every hundredth resource: in turn, one that the list shows and one that it does not. */
export function changeOnePercent(document) {
  const changed = {
    articles: ['title', 'featured'],
    people: ['name', 'karma'],
    comments: ['body', 'likes'],
    tags: ['name', 'slug'],
  };
  const resources = [...document.data, ...document.included];
  for (let index = 0; index < resources.length; index += 100) {
    const { type, attributes } = resources[index];
    const name = changed[type][(index / 100) % 2];
    attributes[name] =
      typeof attributes[name] === 'boolean' ? !attributes[name] : attributes[name] + 1;
  }
  return document;
}
