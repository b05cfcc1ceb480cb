import { Collection } from 'jsonapi-live';
import { attr, codec, hasMany, hasOne, resource } from 'jsonapi-live/schema';

// The schema that the other type tests share.

const cents = codec({ decode: (wire: number) => BigInt(wire), encode: (value) => Number(value) });

const people = resource('people', {
  firstName: attr.string(),
  lastName: attr.string(),
  employer: hasOne('companies'),
  articles: hasMany('articles', { inverse: 'author' }),
})
  .extend((self) => ({
    get fullName() {
      return `${self.firstName} ${self.lastName}`;
    },
  }))
  .extend((self) => ({ greet: (word: string) => `${word}, ${self.fullName}` }));

const companies = resource('companies', {
  name: attr.string(),
  type: attr.enum(['public', 'private']),
  save: attr.boolean(),
  owner: hasOne('people'),
  ownerId: attr.integer(),
});

const articles = resource('articles', {
  title: attr.string(),
  summary: attr.string().optional(),
  status: attr.enum(['draft', 'published']),
  publishedAt: attr.date().nullable(),
  views: attr.integer().default(0).readOnly(),
  isPinned: attr.boolean(),
  price: attr(cents),
  keywords: attr.array(attr.string()),
  settings: attr.object({ theme: attr.string().default('light'), width: attr.number() }),
  extra: attr.json(),
  author: hasOne('people', { inverse: 'articles' }),
  reviewer: hasOne('people').readOnly(),
  comments: hasMany('comments'),
  cover: hasOne(['images', 'videos']),
  media: hasMany(['images', 'videos'], { owned: true }),
  links: hasMany(),
  site: hasOne('sites'),
}).meta<{ rank: number }>();

const comments = resource(
  'comments',
  { body: attr.string(), author: hasOne('people') },
  { include: ['author'] },
);
const images = resource('images', { width: attr.integer(), artist: hasOne('people') });
const videos = resource('videos', { seconds: attr.number() });

export const resources = [people, companies, articles, comments, images, videos] as const;
export type Sample = typeof resources;
export const store = new Collection({ resources });
export const schemaless = new Collection();
