import { describe, expect, it, onTestFinished } from 'vitest';
import { startFortune } from './fortune';
import { startJsonapiServer } from './jsonapi-server';

describe.each([
  ['Fortune', startFortune],
  ['jsonapi-server', startJsonapiServer],
])('the blog on %s', (_, start) => {
  async function open() {
    const { baseUrl, close } = await start();
    onTestFinished(close);
    return async (path, method = 'GET', data = undefined) => {
      const headers = { 'content-type': 'application/vnd.api+json' };
      const body = data && JSON.stringify({ data });
      const response = await fetch(new URL(path, baseUrl), { method, headers, body });
      return { ok: response.ok, ...JSON.parse((await response.text()) || '{}') };
    };
  }
  const titled = (title, id) => ({ type: 'articles', id, attributes: { title } });

  it('has three pages of articles', async () => {
    const ask = await open();
    const sizes = [];
    for (let url = '/articles?page[limit]=5'; url; ) {
      const page = await ask(url);
      sizes.push(page.data.length);
      url = page.links.next;
    }
    expect(sizes).toEqual([5, 5, 2]);
  });

  it('relates all four types', async () => {
    const ask = await open();
    const { included } = await ask('/articles/1?include=author,comments,tags');
    expect(included.map(({ type, id }) => `${type} ${id}`).sort()).toEqual([
      'comments 1',
      'comments 2',
      'people 1',
      'tags 1',
      'tags 2',
    ]);
  });

  it('refuses an empty title', async () => {
    const ask = await open();
    expect((await ask('/articles', 'POST', titled(''))).errors).toHaveLength(1);
    expect((await ask('/articles/1', 'PATCH', titled('', '1'))).errors).toHaveLength(1);
    expect((await ask('/articles', 'POST', titled('New'))).ok).toBe(true);
    const views = { type: 'articles', id: '1', attributes: { views: 1 } };
    expect((await ask('/articles/1', 'PATCH', views)).ok).toBe(true);
  });

  it('shares nothing between two servers', async () => {
    const [first, second] = [await open(), await open()];
    await first('/articles/1', 'PATCH', titled('Edited', '1'));
    await first('/articles/2', 'DELETE');
    expect((await first('/articles/1')).data.attributes.title).toBe('Edited');
    expect((await first('/articles/2')).ok).toBe(false);
    expect((await second('/articles/1')).data.attributes.title).toMatch(/Analytical Engine/);
  });
});
