import { attr, hasMany, hasOne, resource } from 'jsonapi-live';

const text = attr.string().require((value) => value.trim() !== '', 'is required');

const articles = resource('articles', {
  title: text.require((title) => title.length <= 60, 'is over 60 characters').default(''),
  body: text.default(''),
  publishedOn: attr.dateOnly().default(() => new Date().toISOString().slice(0, 10)),
  author: hasOne('people', { inverse: 'articles' }).require(Boolean, 'is required', {
    nulls: true,
  }),
  comments: hasMany('comments', { inverse: 'article' }),
  tags: hasMany('tags'),
});

const people = resource('people', {
  firstName: attr.string(),
  lastName: attr.string(),
  articles: hasMany('articles'),
}).extend((self) => ({
  get fullName() {
    return `${self.firstName} ${self.lastName}`;
  },
  get initials() {
    return self.firstName.charAt(0) + self.lastName.charAt(0);
  },
}));

const comments = resource('comments', {
  body: attr.string(),
  article: hasOne('articles'),
  author: hasOne('people'),
});

const tags = resource('tags', { name: attr.string() });

/** The schema. Every record, query and form field in both apps gets its types from it. */
export const resources = [articles, people, comments, tags] as const;
