import { describe, expect, it } from 'vitest';
import { createBrowser, statuses } from '../../../../test/support/offline';

async function queued(options?, storeOptions?) {
  const browser = createBrowser();
  const first = await browser.openLoaded(options, storeOptions);
  const { store, one, two } = first;
  browser.setOnline(false);
  one.$.update({ title: 'Edited', tags: [store.add('tags', { name: 'new' })] });
  two.$.markForRemoval();
  const outcomes = await store.saveAll(undefined, { atomic: true });
  expect(outcomes.map(({ ok }) => ok)).toEqual([true, true, true]);
  first.kill();
  const tab = await browser.open(options, storeOptions);
  const { server } = browser;
  const reconnect = () => {
    browser.setOnline(true, { silently: true });
    return tab.offline.flush();
  };
  const expectSaved = () => {
    expect(server.findAll('articles')).toMatchObject([{ title: 'Edited', tags: [{}] }]);
    expect([server.findAll('tags').length, tab.offline.pending]).toEqual([2, []]);
  };
  return { ...tab, browser, server, reconnect, expectSaved };
}

describe('a queued atomic save', () => {
  it('shows after a restart, and goes as one request', async () => {
    const { browser, store, offline, reconnect, expectSaved } = await queued();
    expect(statuses(offline)).toEqual(['create waiting', 'update waiting', 'remove waiting']);
    expect(store.findAll('articles')).toMatchObject([{ title: 'Edited', tags: [{ name: 'new' }] }]);
    await reconnect();
    expectSaved();
    expect(browser.writes()).toEqual(['POST /operations']);
  });

  it('is refused as a whole, and retried as a whole', async () => {
    const { browser, server, store, offline, reconnect, expectSaved } = await queued();
    const errors = [{ source: { pointer: '/atomic:operations/1/data/attributes/title' } }];
    server.hold('POST').then((post) => post.fail(422, { errors }));
    await reconnect();
    expect(statuses(offline)).toEqual(['create refused', 'update refused', 'remove refused']);
    expect(store.find('articles', '1').$.errors).toMatchObject([{ field: 'title' }]);
    await offline.pending[1].retry();
    expectSaved();
    expect(browser.writes()).toEqual(['POST /operations', 'POST /operations']);
  });

  it('is discarded as a whole', async () => {
    const { store, offline } = await queued();
    await offline.pending[2].discard();
    expect(store.findAll('articles').map(({ title }) => title)).toEqual(['One', 'Two']);
    expect([offline.pending, store.findAll('tags')]).toEqual([[], []]);
  });

  it('waits for the app after a lost answer, if it may have created a record', async () => {
    const { server, offline, reconnect, expectSaved } = await queued();
    server.hold('POST').then((post) => post.handle().drop());
    await reconnect();
    expect(offline.pending.map(({ status }) => status)).toEqual(Array(3).fill('unconfirmed'));
    await offline.pending[0].confirm('2');
    expectSaved();
  });

  it.each([
    ['client ids', {}, { generateId: () => 'made-here' }],
    ['a key', { outbox: { idempotencyKey: true } }, {}],
  ])('is repeated after a lost answer, under %s', async (_, options, storeOptions) => {
    const { server, reconnect, expectSaved } = await queued(options, storeOptions);
    server.hold('POST').then((post) => post.handle().drop());
    await reconnect();
    await reconnect();
    expectSaved();
  });
});
