// The schema and the store that the manual's examples share.
import { attr, Collection, hasMany, hasOne, resource } from 'jsonapi-live';

export const people = resource('people', {
  firstName: attr.string(),
  lastName: attr.string(),
  articles: hasMany('articles', { inverse: 'author' }),
}).extend((self) => ({
  get fullName() {
    return `${self.firstName} ${self.lastName}`;
  },
}));

export const articles = resource('articles', {
  title: attr.string().require((title) => title.length <= 80, 'is too long'),
  body: attr.string().default(''),
  summary: attr.string().optional(),
  status: attr.enum(['draft', 'published']).default('draft'),
  publishedAt: attr.date().nullable().default(null),
  views: attr.integer().default(0).readOnly(),
  keywords: attr.array(attr.string()).default([]),
  settings: attr.object({ theme: attr.string().default('light') }).default({}),
  author: hasOne('people', { inverse: 'articles' }),
  comments: hasMany('comments', { inverse: 'article' }),
  tags: hasMany('tags', { inverse: 'articles' }),
});

export const comments = resource('comments', {
  body: attr.string(),
  article: hasOne('articles', { inverse: 'comments' }),
  author: hasOne('people'),
});

export const tags = resource('tags', {
  name: attr.string(),
  articles: hasMany('articles', { inverse: 'tags' }),
});

export const store = new Collection({
  baseUrl: 'https://api.example.com',
  resources: [people, articles, comments, tags],
});
