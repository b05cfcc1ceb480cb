import { describe, expect, it } from 'vitest';
import { createBrowser, statuses } from '../../../../test/support/offline';

const locking = { locking: true };

describe("with locking, someone else's change stops", () => {
  it('a queued removal, after a read and a restart', async () => {
    const browser = createBrowser();
    const { server } = browser;
    const { store, offline, one } = await browser.openLoaded({}, locking);
    browser.setOnline(false);
    await one.remove();
    server.update('articles', '1', { title: 'Theirs' });
    store.sync(await (await server.fetch(`${server.baseUrl}/articles`)).json());
    await offline.close();
    browser.setOnline(true, { silently: true });
    const next = await browser.open({}, locking);
    await next.offline.flush();
    expect(statuses(next.offline)).toEqual(['remove refused']);
    expect(server.find('articles', '1').title).toBe('Theirs');
  });

  it("a queued removal behind the user's own update, which alone does not", async () => {
    const browser = createBrowser();
    const { server } = browser;
    server.update('articles', '1', { body: 'Old' });
    const { offline, one, two } = await browser.openLoaded({}, locking);
    browser.setOnline(false);
    for (const article of [one, two]) {
      article.title = 'Mine';
      await article.save();
      await article.remove();
    }
    server.update('articles', '1', { body: 'Theirs' });
    browser.setOnline(true, { silently: true });
    await offline.flush();
    expect(server.findAll('articles')).toMatchObject([{ title: 'Mine', body: 'Theirs' }]);
  });

  it('the rest of a queued write, once one of its fields is resolved', async () => {
    const browser = createBrowser();
    const { server } = browser;
    server.update('articles', '1', { body: 'Old' });
    const { store, offline, one } = await browser.openLoaded({}, locking);
    await one.$.reload();
    server.hold('PATCH').then((request) => request.fail(503));
    await Object.assign(one, { title: 'Mine', body: 'Mine' }).save();
    server.update('articles', '1', { title: 'Theirs', body: 'Theirs' });
    await store.fetch('articles', '1', { fields: { articles: ['title'] } });
    one.$.resolve('title', 'mine');
    await offline.flush();
    expect([statuses(offline), server.find('articles', '1').body]).toEqual([
      ['update refused'],
      'Theirs',
    ]);
  });
});
