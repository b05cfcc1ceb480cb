import { Collection } from 'jsonapi-live';
import { autorun } from 'mobx';
import { resources } from './schema';

/** The store's main job, from the first request to the last. */
export async function tour(baseUrl: string, say: (line: string) => void) {
  const store = new Collection({ baseUrl, resources, keyCase: 'kebab' });
  store.on('response', ({ method, url, status }) => {
    say(`   ${method} ${decodeURIComponent(url.slice(baseUrl.length))} ${status}`);
  });

  say('\n1. Load a page. Resources become typed, live records.');
  const page = await store.fetchMany('articles', {
    include: ['tags'],
    sort: 'publishedAt',
    page: { limit: 3 },
  });
  for (const { title, publishedAt } of page.data)
    say(`   ${publishedAt?.toDateString()}: ${title}`);
  const [article] = page.data;
  if (!article) throw new Error('The server has no articles.');

  say('\n2. Watch one. This reader runs again whenever something that it read changes.');
  const stop = autorun(() => {
    const author = article.author?.fullName ?? `person ${article.authorId}, not loaded yet`;
    say(`   > "${article.title}" by ${author}`);
  });
  await store.fetchMany('people');

  say('\n3. Edit and save. Only the title is sent, and only once it is valid.');
  article.title = 'Sketch of the Analytical Engine, with notes by the translator';
  await article.save().catch((error) => say(`   ${error}`));
  article.title = 'Sketch of the Analytical Engine';
  await article.save();

  say('\n4. Change a relationship. The new tag is created first, then linked.');
  article.$.relationship('tags').observe(({ added }) => {
    for (const tag of added) say(`   > tagged "${tag.name}"`);
  });
  article.tags.push(store.add('tags', { name: 'engines' }));
  await article.saveRelationship('tags');

  say('\n5. Follow the next link.');
  for (const { title } of (await page.next)?.data ?? []) say(`   ${title}`);

  say('\n6. Remove it. It leaves every list that held it.');
  const { author } = article;
  stop();
  autorun(() =>
    say(`   > ${page.data.length} on the page, ${author?.articles.length} by its author`),
  );
  await article.remove();
}
