import { randomUUID } from 'node:crypto';
import type { Target } from './target';

/** Text that no other record on the server has. Queries find the suite's own articles by it. */
export const uniqueMark = () => `contract${randomUUID().replaceAll('-', '')}`;

const ARTICLES = {
  a: ['Notes on the engine', 10, true, '2021-02-03T04:05:06Z', 'ada', ['history', 'maths']],
  b: ['Cards, cycles and loops', 20, false, '2021-02-03T04:05:07Z', 'ada', ['maths']],
  c: [`It's "new" & 100% a+b=c`, 30, true, '2021-02-04T00:00:00Z', 'alan', ['code']],
  d: ['Über 日本', 9, false, '2020-12-31T23:59:59Z', 'alan', []],
  e: ['notes on the engine', 100, false, null, null, ['history', 'code']],
  f: ['Cards', 0, true, '2022-06-01T12:00:00Z', 'ada', ['history']],
  g: ['null', 50, false, '2019-01-01T00:00:00Z', 'grace', ['code']],
};

/** Seven articles, `a` to `g`, with their authors, tags and comments. `ids` has every id by name. */
async function catalog(witness) {
  const mark = uniqueMark();
  const ids: Record<string, string> = {};
  for (const firstName of ['Ada', 'Alan', 'Grace']) {
    ids[firstName.toLowerCase()] = await witness.create('people', { firstName });
  }
  for (const name of ['history', 'maths', 'code'])
    ids[name] = await witness.create('tags', { name });
  for (const [name, [title, views, featured, date, author, tags]] of Object.entries(ARTICLES)) {
    ids[name] = await witness.create('articles', {
      title,
      body: mark,
      views,
      featured,
      ...(date && { publishedAt: new Date(date) }),
      ...(author && { author: ids[author] }),
      tags: tags.map((tag) => ids[tag]),
    });
  }
  for (const [text, article] of Object.entries({ first: 'a', second: 'a', third: 'c' })) {
    ids[text] = await witness.create('comments', { text, article: ids[article] });
  }
  const letterOf = ({ id }) => Object.keys(ARTICLES).find((name) => ids[name] === id) ?? '?';
  return { mark, ids, letters: (articles) => articles.map(letterOf).join('') };
}

/** More articles by one person than fit on a page, in the order of their `views`. The first has as many tags. */
async function longLists(witness, target: Target) {
  const { longList = 23 } = target;
  const mark = uniqueMark();
  const person = await witness.create('people', { firstName: 'Prolific' });
  const tags = await witness.createMany('tags', longList, (index) => ({ name: `tag${index}` }));
  const articles = await witness.createMany('articles', longList, (views) => ({
    title: `Part ${views}`,
    body: mark,
    views,
    author: person,
    ...(views === 0 && { tags }),
  }));
  return { mark, person, tags, articles };
}

/** The records that scenarios share and never change. Each set is made when it is first asked for. */
export function createFixtures(witness, target: Target) {
  const once = (make) => {
    let made;
    return () => {
      made ??= make(witness, target);
      return made;
    };
  };
  return { catalog: once(catalog), longLists: once(longLists) };
}
