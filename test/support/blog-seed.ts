/**
 * The blog that both third-party servers start with: 3 people, 3 tags, 12 articles (pages of 5, 5
 * and 2) and 6 comments, two on each of the first three articles. Ids count from '1' in each type.
 * Only the owning side of each relationship is listed.
 */
export function blogSeed() {
  const idOf = (index: number) => `${index + 1}`;
  const titles = [
    'Notes on the Analytical Engine',
    'On computable numbers',
    'The education of a computer',
    'Bernoulli numbers by machine',
    'The imitation game',
    'Compiling routines',
    'Cards, cycles and loops',
    'How patterns form',
    'A nanosecond of wire',
    'A calculus of the nervous system',
    'Intelligent machinery',
    'Programs in plain English',
  ];
  return {
    people: [
      { id: '1', firstName: 'Ada', lastName: 'Lovelace' },
      { id: '2', firstName: 'Alan', lastName: 'Turing' },
      { id: '3', firstName: 'Grace', lastName: 'Hopper' },
    ],
    tags: ['history', 'mathematics', 'programming'].map((name, index) => ({
      id: idOf(index),
      name,
    })),
    articles: titles.map((title, index) => ({
      id: idOf(index),
      title,
      body: `The text of article ${idOf(index)}.`,
      publishedAt: new Date(Date.UTC(2024, 0, index + 1)).toISOString(),
      views: (index + 1) * 10,
      author: idOf(index % 3),
      tags: index % 2 ? ['3'] : ['1', '2'],
    })),
    comments: Array.from({ length: 6 }, (_, index) => ({
      id: idOf(index),
      body: `Comment ${idOf(index)}`,
      article: idOf(Math.floor(index / 2)),
      author: idOf((index + 1) % 3),
    })),
  };
}
