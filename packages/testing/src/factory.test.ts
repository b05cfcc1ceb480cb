import { attr, resource } from 'jsonapi-live/schema';
import { validate } from 'jsonapi-live/server';
import { createFactory, createMemoryServer } from 'jsonapi-live/testing';
import { expect, it } from 'vitest';
import { z } from 'zod';
import { resources } from '../../../test/support/press';

it('makes up only what the schema requires, the same each time', () => {
  const build = () => createFactory(resources).buildList('articles', 2)[1];
  expect(build()).toEqual({
    type: 'articles',
    id: '2',
    title: 'title 2',
    status: 'draft',
    publishedAt: null,
    views: 0,
  });
  expect(build()).toEqual(build());
});

it('never makes up an id that a row was given', () => {
  const factory = createFactory(resources);
  const rows = [factory.build('tags', { id: 2 }), ...factory.buildList('tags', 2)];
  expect(rows.map(({ id }) => id)).toEqual(['2', '3', '4']);
});

it('has a value for each kind of attribute', () => {
  const all = resource('all', {
    number: attr.number(),
    flag: attr.boolean(),
    at: attr.date(),
    on: attr.dateOnly(),
    size: attr.enum(['s', 'm']),
    list: attr.array(attr.string()),
    nested: attr.object({ name: attr.string(), more: attr.string().optional() }),
    json: attr.json(),
  });
  expect(createFactory([all]).build('all')).toStrictEqual({
    type: 'all',
    id: '1',
    number: 1,
    flag: false,
    at: new Date('2020-01-01'),
    on: '2020-01-01',
    size: 's',
    list: [],
    nested: { name: 'name 1' },
    json: null,
  });
});

it('prefers given values to its defaults, and may be given invalid ones', () => {
  const factory = createFactory(resources, {
    defaults: { articles: (n) => ({ title: `Part ${n}`, views: 5 }) },
  });
  expect(factory.build('articles', { views: 6 })).toMatchObject({ title: 'Part 1', views: 6 });
  expect(factory.build('articles', { title: 'x'.repeat(99) }).title).toHaveLength(99);
});

it('asks for a value that it cannot make up', () => {
  const users = resource('users', {
    email: attr(z.email()),
    name: attr.string().require((name) => name.length < 3),
  });
  expect(() => createFactory([users]).build('users')).toThrow('Cannot make up users.email');
  expect(() => createFactory([users]).build('users', { email: 'a@example.org' })).toThrow(
    'users.name',
  );
});

it('feeds a document and a memory server with nested rows', () => {
  const factory = createFactory(resources, { keyCase: 'snake' });
  const articles = factory.buildList('articles', 2, { author: factory.build('people') });
  const document = factory.document('articles', articles, { include: 'author' });
  expect([validate(document), document.included[0].attributes]).toEqual([
    [],
    { first_name: 'firstName 1' },
  ]);
  expect(
    createMemoryServer({ resources, data: { articles } }).find('people', 1).articles,
  ).toHaveLength(2);
});
