import { Collection } from 'jsonapi-live';
import { validate } from 'jsonapi-live/server';
import Kitsu from 'kitsu';
import { expect, it, onTestFinished } from 'vitest';
import { createBlog } from './blog';
import { listen } from './listen';
import { resources } from './schema';

async function start() {
  const { server, origin } = await listen(createBlog(), 0);
  onTestFinished(() => {
    server.close().closeAllConnections();
  });
  const kitsu = new Kitsu({ baseURL: origin, pluralize: false, axiosOptions: { proxy: false } });
  return { origin, kitsu, store: new Collection({ baseUrl: origin, resources }) };
}

it('shows kitsu what the store wrote', async () => {
  const { store, kitsu } = await start();
  const author = store.add('people', { name: 'Ada Lovelace' });
  const article = await store.add('articles', { title: 'Draft', author }).save();
  article.title = 'Notes';
  await article.save();
  expect(article.createdAt).toBeInstanceOf(Date);

  const { data } = await kitsu.get('articles', { params: { include: 'author' } });
  expect(data).toMatchObject([{ title: 'Notes', author: { data: { name: 'Ada Lovelace' } } }]);
  await author.remove();
  expect((await kitsu.get(`articles/${article.id}/author`)).data).toBeNull();
});

it('shows the store what kitsu wrote, a page at a time', async () => {
  const { store, kitsu } = await start();
  const { id } = (await kitsu.post('people', { name: 'Ada Lovelace' })).data;
  const author = { data: { type: 'people', id } };
  const ids = [];
  for (const title of 'ABC') ids.push((await kitsu.post('articles', { title, author })).data.id);
  await kitsu.patch('articles', { id: ids[2], title: 'Z' });
  await kitsu.delete('articles', ids[0]);

  const first = await store.fetchMany('articles', { include: ['author'], page: { size: 1 } });
  const second = await first.next;
  expect([first, second].map(({ data }) => data[0].title)).toEqual(['B', 'Z']);
  expect([second.data[0].author.name, second.next]).toEqual(['Ada Lovelace', undefined]);
});

it('refuses an invalid article with a pointer', async () => {
  const { kitsu } = await start();
  await expect(kitsu.post('articles', { title: 'x'.repeat(81) })).rejects.toMatchObject({
    errors: [
      { status: '422', detail: 'is too long', source: { pointer: '/data/attributes/title' } },
    ],
  });
});

it('answers each link with a valid document', async () => {
  const { kitsu, origin } = await start();
  await kitsu.post('articles', { title: 'Notes' });
  const [article] = (await (await fetch(`${origin}/articles`)).json()).data;
  for (const link of [article.links.self, ...Object.values(article.relationships.author.links)]) {
    const response = await fetch(link);
    expect([response.status, validate(await response.json())]).toEqual([200, []]);
  }
});
