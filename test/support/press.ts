import { attr, hasMany, hasOne, resource } from 'jsonapi-live/schema';

// A schema with one of everything that a server has to get right.

export const people = resource('people', {
  firstName: attr.string(),
  bornOn: attr.dateOnly().optional(),
  articles: hasMany('articles', { inverse: 'author' }),
  partner: hasOne('people', { inverse: 'partner' }),
});

export const articles = resource(
  'articles',
  {
    title: attr.string().require((title) => title.length <= 40, 'is too long'),
    summary: attr.string().key('description').optional(),
    status: attr.enum(['draft', 'published']).default('draft'),
    publishedAt: attr.date().nullable().default(null),
    views: attr.integer().default(0).readOnly(),
    keywords: attr.array(attr.string()).optional(),
    layout: attr
      .object({ columnCount: attr.integer(), checkedBy: attr.string().readOnly().optional() })
      .optional(),
    extra: attr.json().optional(),
    isSelected: attr.boolean().local(),
    author: hasOne('people', { inverse: 'articles' }),
    comments: hasMany('comments', { inverse: 'article' }),
    tags: hasMany('tags'),
    seeAlso: hasMany(['articles', 'people']),
  },
  { path: 'blog/articles' },
).require((article) => article.status === 'draft' || article.publishedAt !== null, 'is needed', {
  field: 'publishedAt',
});

export const comments = resource('comments', {
  body: attr.string(),
  score: attr.number().nullable().optional(),
  article: hasOne('articles', { inverse: 'comments' }),
  author: hasOne('people'),
});

export const tags = resource('tags', { label: attr.string(), isPinned: attr.boolean().optional() });

export const resources = [people, articles, comments, tags] as const;

export const data = {
  people: [
    { id: '1', firstName: 'Ada' },
    { id: '2', firstName: 'Charles' },
  ],
  tags: [
    { id: '1', label: 'engines' },
    { id: '2', label: 'notes' },
  ],
  articles: [
    { id: '1', title: 'Notes', views: 30, author: '1', tags: ['2', '1'], keywords: ['a', 'b'] },
    { id: '2', title: 'Engines, large', views: 10, author: '2', publishedAt: new Date(0) },
    { id: '3', title: 'Looms', views: 20, author: '1', layout: { columnCount: 2 } },
  ],
  comments: [
    { id: '1', body: 'First', article: '1', author: '2' },
    { id: '2', body: 'Second', article: '1', author: '1' },
  ],
} as const;
