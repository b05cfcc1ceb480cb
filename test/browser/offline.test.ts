import { expect, it } from 'vitest';
import { launchWithProfile } from './chromium';
import {
  bodies,
  load,
  newProfile,
  PATIENT,
  pending,
  rename,
  start,
  startSite,
  titles,
  type,
  visit,
} from './site';

it('sends each offline write once after the page was killed', async () => {
  const { server, context, open, kill, writes } = await start();
  const first = await open();
  await load(first);
  await context.setOffline(true);
  await type(first, '2', 'Unsaved');
  expect(await rename(first, '1', 'Edited')).toBe(true);
  await first.evaluate(async () => {
    const article = store.add('articles', { title: 'Four' });
    await store.add('comments', { body: 'First', article }).save();
    await store.find('articles', '3').remove();
  });
  await kill(first);

  const second = await open();
  expect(await titles(second)).toEqual(['Edited', 'Two', 'Four']);
  expect(await bodies(second)).toEqual(['', 'Unsaved', '']);
  expect([await pending(second), server.requests.length]).toEqual([Array(4).fill('waiting'), 1]);

  await context.setOffline(false);
  await expect.poll(() => pending(second), PATIENT).toEqual([]);
  expect(writes()).toEqual([
    'PATCH /articles/1',
    'POST /articles',
    'POST /comments',
    'DELETE /articles/3',
  ]);
  expect(server.findAll('articles')).toMatchObject([
    { title: 'Edited' },
    { title: 'Two', body: '' },
    { title: 'Four', comments: [{ id: '1' }] },
  ]);
});

it('sends each offline write once after the whole browser has quit', async () => {
  const profile = await newProfile();
  const site = await startSite();
  const launch = async () => visit(site, await launchWithProfile(profile));

  const first = await launch();
  const page = await first.open();
  await load(page);
  await first.context.setOffline(true);
  expect(await rename(page, '1', 'Edited')).toBe(true);
  await page.evaluate(async () => void (await store.add('articles', { title: 'Four' }).save()));
  await first.context.close();
  expect(site.writes()).toEqual([]);

  const second = await launch();
  const reopened = await second.open();
  await expect.poll(() => pending(reopened), PATIENT).toEqual([]);
  expect(site.writes()).toEqual(['PATCH /articles/1', 'POST /articles']);
  await reopened.evaluate(() => offline.flush());
  await second.context.close();

  const last = await (await launch()).open();
  await last.evaluate(() => offline.flush());
  const expected = ['Edited', 'Two', 'Three', 'Four'];
  expect([await titles(last), await pending(last)]).toEqual([expected, []]);
  expect(site.server.findAll('articles').map(({ title }) => title)).toEqual(expected);
  expect(site.writes()).toHaveLength(2);
});

it('sends the writes of two killed tabs once, and keeps the unsaved edits of each', async () => {
  const { server, context, open, kill, writes } = await start();
  const [a, b] = [await open(), await open()];
  await load(a);
  await expect.poll(() => titles(b), PATIENT).toHaveLength(3);
  await context.setOffline(true);
  await type(a, '3', 'In a');
  await type(b, '3', 'In b');
  await rename(a, '1', 'From a');
  await a.evaluate(async () => void (await store.add('articles', { title: 'Four' }).save()));
  await expect.poll(() => titles(b), PATIENT).toHaveLength(4);
  await rename(b, '2', 'From b');
  await b.evaluate(async () => {
    await store.add('comments', { body: 'First', article: store.findAll('articles')[3] }).save();
  });
  await kill(a);
  await kill(b);

  const tabs = [await open(), await open()];
  await context.setOffline(false);
  for (const tab of tabs) {
    await expect.poll(() => pending(tab), PATIENT).toEqual([]);
    expect(await titles(tab)).toEqual(['From a', 'From b', 'Three', 'Four']);
    expect(await tab.evaluate(() => store.find('comments', '1').article.id)).toBe('4');
  }
  expect(writes()).toEqual([
    'PATCH /articles/1',
    'POST /articles',
    'PATCH /articles/2',
    'POST /comments',
  ]);
  expect(server.find('comments', '1').article.id).toBe('4');
  expect((await Promise.all(tabs.map(bodies))).map((list) => list[2])).toEqual(['In b', 'In a']);
});

it.each([
  ['asks the app about', '', ['unconfirmed']],
  ['repeats, under its key,', '?keys', []],
])('has another tab take over, which %s a create that was cut short', async (_, search, left) => {
  const { server, context, open, kill } = await start();
  const a = await open(search);
  await load(a);
  await context.setOffline(true);
  await a.evaluate(async () => void (await store.add('articles', { title: 'Four' }).save()));
  await rename(a, '1', 'Edited');
  const held = server.hold('POST');
  await context.setOffline(false);
  (await held).handle();

  const b = await open(search);
  expect(await pending(b)).toEqual(['sending', 'waiting']);
  await kill(a);
  await expect.poll(() => pending(b), PATIENT).toEqual(left);
  expect(server.findAll('articles').map(({ title }) => title)).toEqual([
    'Edited',
    'Two',
    'Three',
    'Four',
  ]);
});

it('keeps unsaved edits through reloads, beside another tab', async () => {
  const { open, ready } = await start();
  const [page, other] = [await open(), await open()];
  await load(page);
  for (let count = 0; count < 10; count++) {
    await type(page, '1', `Edit ${count}`);
    await page.reload();
    await ready(page);
    expect((await bodies(page))[0]).toBe(`Edit ${count}`);
  }
  expect(await bodies(other)).toEqual(['', '', '']);
});

it('leaves nothing in any tab after a logout in one', async () => {
  const { open } = await start();
  const [a, b] = [await open(), await open()];
  await load(b);
  await type(b, '1', 'Unsaved');
  await a.evaluate(() => offline.clear());
  await expect.poll(() => titles(b), PATIENT).toEqual([]);
  await b.close();
  expect(await titles(await open())).toEqual([]);
});

it("still saves after the site's data is cleared, and stores nothing", async () => {
  const { context, open, writes } = await start();
  const page = await open();
  await load(page);
  const session = await context.newCDPSession(page);
  const { origin } = new URL(page.url());
  await session.send('Storage.clearDataForOrigin', { origin, storageTypes: 'indexeddb' });
  expect(await rename(page, '1', 'Uno')).toBe(false);
  expect(writes()).toEqual(['PATCH /articles/1']);
  expect(await page.evaluate(() => offline.error.message)).toMatch(/data was deleted/);
  await page.close();
  expect(await titles(await open())).toEqual([]);
});

it("follows the browser's own EventSource, and reloads after it reconnects", async () => {
  const { server, feeds, open } = await start();
  const page = await open();
  await page.evaluate(() => {
    store.query('articles').watch();
    listen(store, () => new EventSource('/feed'));
  });
  await expect.poll(async () => [feeds.size, (await titles(page)).length], PATIENT).toEqual([1, 3]);
  for (const feed of feeds)
    feed.write('data: {"op":"remove","ref":{"type":"articles","id":"1"}}\n\n');
  await expect.poll(() => titles(page), PATIENT).toEqual(['Two', 'Three']);
  server.remove('articles', '1');
  server.update('articles', '2', { title: 'Missed' });
  for (const feed of feeds) feed.destroy();
  await expect.poll(() => titles(page), PATIENT).toEqual(['Missed', 'Three']);
});
