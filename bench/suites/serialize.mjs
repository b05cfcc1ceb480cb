import Serializer from 'json-api-serializer';
import { attr, hasMany, hasOne, resource } from 'jsonapi-live/schema';
import { createApi, serialize } from 'jsonapi-live/server';
import japi from 'ts-japi';
import { checksum, sample, time } from '../harness/measure.mjs';

const ROOT = 'https://api.example.com';
const INCLUDE = ['author', 'comments.author'];

/** Articles as an ORM gives them: each with its own copy of its author, and three comments. */
function createRows(count) {
  const person = (n) => ({ id: `${n % 100}`, name: `Person ${n % 100}`, age: 20 + (n % 50) });
  return Array.from({ length: count }, (_, n) => ({
    id: `${n}`,
    title: `Article ${n}`,
    body: `The text of article ${n}. `.repeat(5),
    views: n * 7,
    publishedAt: new Date(n * 86_400_000),
    author: person(n),
    comments: [0, 1, 2].map((k) => ({
      id: `${n * 3 + k}`,
      body: `Comment ${k}`,
      author: person(n + k),
    })),
  }));
}

// Each subject is set up once, and gives a function from rows to a document with `self` links.
const SUBJECTS = {
  'jsonapi-live'() {
    const resources = [
      resource('people', { name: attr.string(), age: attr.integer() }),
      resource('comments', { body: attr.string(), author: hasOne('people') }),
      resource('articles', {
        title: attr.string(),
        body: attr.string(),
        views: attr.integer(),
        publishedAt: attr.date(),
        author: hasOne('people'),
        comments: hasMany('comments'),
      }),
    ];
    const api = createApi({ resources, baseUrl: ROOT });
    return (rows) => serialize(api, 'articles', rows, { include: INCLUDE });
  },

  'json-api-serializer'() {
    const serializer = new Serializer();
    const register = (type, targets) => {
      const relationships = Object.entries(targets).map(([name, target]) => [
        name,
        { type: target, links: ({ id }) => relationshipLinks(type, id, name) },
      ]);
      serializer.register(type, {
        links: ({ id }) => ({ self: urlOf(type, id) }),
        relationships: Object.fromEntries(relationships),
      });
    };
    register('people', {});
    register('comments', { author: 'people' });
    register('articles', { author: 'people', comments: 'comments' });
    return (rows) => serializer.serialize('articles', rows);
  },

  'ts-japi'() {
    const { Linker, Relator } = japi;
    const define = (type, targets, options) => {
      const relators = Object.entries(targets).map(([name, target]) => {
        const linkers = {
          relationship: new Linker(({ id }) => `${urlOf(type, id)}/relationships/${name}`),
          related: new Linker(({ id }) => `${urlOf(type, id)}/${name}`),
        };
        return [
          name,
          new Relator(async (row) => row[name], target, { relatedName: name, linkers }),
        ];
      });
      return new japi.Serializer(type, {
        linkers: { resource: new Linker(({ id }) => urlOf(type, id)) },
        relators: Object.fromEntries(relators),
        ...options,
      });
    };
    const people = define('people', {});
    const comments = define('comments', { author: people }, { projection: { author: 0 } });
    const articles = define(
      'articles',
      { author: people, comments },
      { include: INCLUDE, projection: { author: 0, comments: 0 } },
    );
    return (rows) => articles.serialize(rows);
  },
};

const urlOf = (type, id) => `${ROOT}/${type}/${id}`;

const relationshipLinks = (type, id, name) => ({
  self: `${urlOf(type, id)}/relationships/${name}`,
  related: `${urlOf(type, id)}/${name}`,
});

/** What a document says, whatever the order of its resources and members. */
function contentOf(text) {
  const { data, included } = JSON.parse(text, (_, value) => {
    if (value?.constructor !== Object) return value;
    const members = Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1));
    // ts-japi gives every resource `relationships`, even an empty one.
    return members.length ? Object.fromEntries(members) : undefined;
  });
  return checksum([data, included.map((resource) => JSON.stringify(resource)).sort()]);
}

export async function serializing({ subject, count, budget }) {
  const write = SUBJECTS[subject]();
  const rows = createRows(count);
  let text;
  const figures = await sample(
    async () => {
      let document;
      const build = await time(async () => {
        document = await write(rows);
      });
      const stringify = await time(() => {
        text = JSON.stringify(document);
      });
      return { build, total: build + stringify };
    },
    { budget },
  );
  return { ...figures, content: contentOf(text) };
}

export default async function run({ quick, inProcess }) {
  const counts = [25, quick ? 200 : 2000];
  const budget = quick ? 200 : 1500;
  const contents = new Map();
  const rows = [];
  for (const subject of Object.keys(SUBJECTS)) {
    const row = [subject];
    for (const count of counts) {
      const { build, total, content } = await inProcess('serializing', { subject, count, budget });
      if (content !== (contents.get(count) ?? content))
        throw new Error(`${subject} wrote another document.`);
      contents.set(count, content);
      row.push(build, total);
    }
    rows.push(row);
  }
  const columns = counts.flatMap((count) => [
    `${count} articles (ms)`,
    `${count} articles, to text (ms)`,
  ]);
  const note =
    'Each article has an author and three comments with theirs, all included, with links. "To text" adds `JSON.stringify`. Every subject must write the same resources.';
  return [{ title: 'Serializing rows', columns: ['Subject', ...columns], rows, note }];
}
