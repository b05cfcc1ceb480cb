import { attr, hasMany, hasOne, resource } from 'jsonapi-live';

const people = resource('people', {
  firstName: attr.string(),
  lastName: attr.string(),
  articles: hasMany('articles', { inverse: 'author' }),
}).extend((self) => ({
  get fullName() {
    return `${self.firstName} ${self.lastName}`;
  },
}));

const articles = resource('articles', {
  title: attr.string().require((title) => title.length <= 60, 'is too long'),
  publishedAt: attr.date().nullable(),
  author: hasOne('people', { inverse: 'articles' }),
  tags: hasMany('tags'),
});

const tags = resource('tags', { name: attr.string() });

/** All that TypeScript needs to know to type the tour. */
export const resources = [people, articles, tags] as const;
