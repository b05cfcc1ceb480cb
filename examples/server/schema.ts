import { attr, hasOne, resource } from 'jsonapi-live/schema';

export const people = resource('people', { name: attr.string() });

export const articles = resource('articles', {
  title: attr.string().require((title) => title.length <= 80, 'is too long'),
  createdAt: attr.date().readOnly(),
  author: hasOne('people'),
});

export const resources = [people, articles] as const;
