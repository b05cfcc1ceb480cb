import { describe, expect, it } from 'vitest';
import { launchWithProfile } from './chromium';
import {
  bodies,
  load,
  newContext,
  newProfile,
  PATIENT,
  pending,
  rename,
  start,
  startSite,
  titles,
  visit,
} from './site';

// Chromium keeps the IndexedDB of a profile in one engine, and that of a private window in another.
describe.each([
  ['a profile', async () => launchWithProfile(await newProfile())],
  ['a private window', newContext],
])('on a full disk, in %s', (_, launch) => {
  async function filled() {
    const site = await startSite();
    const { context, open, kill } = await visit(site, await launch());
    const blank = await context.newPage();
    const session = await context.newCDPSession(blank);
    await session.send('Storage.overrideQuotaForOrigin', { origin: site.baseUrl, quotaSize: 2e6 });
    const page = await open();
    await load(page);
    const error = await page.evaluate(async () => {
      // Text that the browser cannot compress.
      globalThis.noise = (length) =>
        Array.from({ length }, () => Math.random().toString(36)[3]).join('');
      for (let id = 0; id < 500 && !offline.error; id++) {
        store.sync({ data: { type: 'comments', id, attributes: { body: noise(20_000) } } });
        await offline.flush();
      }
      return offline.error?.message;
    });
    expect(error).toMatch(/the disk is full/);
    return { ...site, context, open, kill, page };
  }

  const write = (page, id, length) =>
    page.evaluate(
      async ([id, length]) => {
        const article = store.find('articles', id);
        article.body = noise(length);
        return (await article.save()).body;
      },
      [id, length],
    );

  it('writes are stored while more data arrives, and are each sent once', async () => {
    const { context, open, kill, page, server, writes } = await filled();
    await context.setOffline(true);
    const written = [];
    for (const id of ['1', '2', '3']) {
      written.push(await write(page, id, 5000));
      await page.evaluate(() => {
        store.sync({
          data: { type: 'comments', id: noise(8), attributes: { body: noise(200_000) } },
        });
        return offline.flush();
      });
    }
    await kill(page);
    const next = await open();
    expect([await bodies(next), await pending(next)]).toEqual([
      written,
      ['waiting', 'waiting', 'waiting'],
    ]);

    await context.setOffline(false);
    await expect.poll(() => pending(next), PATIENT).toEqual([]);
    await next.evaluate(() => offline.flush());
    await kill(next);
    await (await open()).evaluate(() => offline.flush());
    expect([writes().length, server.findAll('articles').map(({ body }) => body)]).toEqual([
      3,
      written,
    ]);
  });

  it('a sign-out deletes everything', async () => {
    const { open, page } = await filled();
    await page.evaluate(() => offline.clear());
    await page.close();
    expect(await titles(await open())).toEqual([]);
  });

  it.runIf(launch === newContext)(
    'copies make way for a write that is larger than the reserve',
    async () => {
      const { context, open, kill, page } = await filled();
      await context.setOffline(true);
      const body = await write(page, '1', 350_000);
      await kill(page);
      expect((await bodies(await open()))[0]).toBe(body);
    },
  );
});

it('sends the outbox past a frozen tab, which undoes nothing when it thaws', async () => {
  const { context, open, server, writes } = await start();
  const [first, second] = [await open(), await open()];
  await load(first);
  const held = server.hold('PATCH');
  const saving = rename(first, '1', 'Older');
  const patch = await held;
  // A page that is driven by a test counts as visible and is never frozen, so the debugger stops it.
  const session = await context.newCDPSession(first);
  await session.send('Debugger.enable');
  const paused = new Promise((resolve) => session.once('Debugger.paused', resolve));
  session.send('Runtime.evaluate', { expression: 'debugger' });
  await paused;
  patch.release();
  await expect.poll(() => titles(second), PATIENT).toHaveLength(3);
  await rename(second, '1', 'Newer');
  await expect.poll(() => server.find('articles', '1').title, PATIENT).toBe('Newer');
  await expect.poll(() => pending(second), PATIENT).toEqual([]);

  await session.send('Debugger.resume');
  await saving;
  await first.evaluate(() => offline.flush());
  for (const page of [first, second, await open()])
    await expect.poll(() => titles(page), PATIENT).toEqual(['Newer', 'Two', 'Three']);
  expect(writes()).toHaveLength(3);
});

it("lets the browser's cache put no old value over a save, after a reload either", async () => {
  const site = await startSite({ 'cache-control': 'private, max-age=600' });
  const { open } = await visit(site, await newContext(), false);
  const page = await open();
  await load(page);
  // The cache does hold the list: a store that has seen no change and stores nothing gets it from there.
  await page.evaluate(() =>
    new store.constructor({ baseUrl: '/api' }).fetchMany('articles').then(() => {}),
  );
  expect(site.server.requests).toHaveLength(1);
  await rename(page, '1', 'Saved');
  await page.evaluate(() => offline.close());
  const next = await open();
  for (const each of [next, page]) {
    await load(each);
    expect(await titles(each)).toEqual(['Saved', 'Two', 'Three']);
  }
});

it('signs out the tabs and databases of every language', async () => {
  const { context, open, writes } = await start();
  const [english, german, french] = [
    await open('?locale=en'),
    await open('?locale=de'),
    await open('?locale=fr'),
  ];
  for (const page of [english, german]) await load(page);
  await context.setOffline(true);
  for (const page of [english, german]) await rename(page, '1', 'Private');
  await german.close();
  await french.evaluate(() => offline.clear());
  await expect.poll(() => titles(english), PATIENT).toEqual([]);
  await context.setOffline(false);
  const next = await open('?locale=de');
  for (const page of [english, next]) await page.evaluate(() => offline.flush());
  expect([writes(), await titles(next)]).toEqual([[], []]);
});
