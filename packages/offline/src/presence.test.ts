import { bearer } from 'jsonapi-live';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { settle } from '../../../test/support/blog-store';
import { createBrowser, statuses } from '../../../test/support/offline';

beforeEach(() => vi.useFakeTimers({ toFake: ['Date', 'setTimeout', 'clearTimeout'] }));
afterEach(() => vi.useRealTimers());

async function pass(seconds) {
  for (let left = seconds; left > 0; left--) {
    await vi.advanceTimersByTimeAsync(1000);
    await settle();
  }
}

const rename = ({ store }, title) => Object.assign(store.find('articles', 1), { title }).save();

/** Two tabs, of which the first has a request in flight: its caller's own, or one from the outbox. */
async function whileSending(isQueued, write = (tab) => rename(tab, 'Older')) {
  const browser = createBrowser();
  const first = await browser.openLoaded();
  const held = browser.server.hold(({ method }) => method !== 'GET');
  browser.setOnline(!isQueued);
  const saving = write(first);
  await settle();
  browser.setOnline(true);
  const exchange = await held;
  return { browser, first, second: await browser.open(), saving, exchange };
}

describe.each([
  ['a direct write', false],
  ['a queued write', true],
])('a tab that is sending %s', (_, isQueued) => {
  it('keeps it for as long as it runs, however slow the server is', async () => {
    const { browser, second, exchange } = await whileSending(isQueued);
    await rename(second, 'Newer');
    await pass(30);
    expect(browser.writes()).toHaveLength(1);
    exchange.release();
    await pass(1);
    expect([browser.writes().length, browser.server.find('articles', '1').title]).toEqual([
      2,
      'Newer',
    ]);
  });

  it.each(['release', 'drop'])(
    'and freezes is passed over, and undoes nothing after a %s',
    async (ending) => {
      const { browser, first, second, saving, exchange } = await whileSending(isQueued);
      first.page.freeze();
      exchange.handle();
      exchange[ending]();
      await rename(second, 'Newer');
      await pass(7);
      expect([statuses(second.offline), browser.server.find('articles', '1').title]).toEqual([
        [],
        'Newer',
      ]);

      const sent = browser.writes().length;
      first.page.thaw();
      await saving;
      await pass(5);
      const tabs = [first, second, await browser.open()];
      expect(tabs.map(({ store }) => store.find('articles', 1).title)).toEqual([
        'Newer',
        'Newer',
        'Newer',
      ]);
      expect([browser.writes().length, statuses(first.offline), first.one.$.isDirty]).toEqual([
        sent,
        [],
        false,
      ]);

      // Both tabs go on as before.
      await rename(first, 'Last');
      await pass(1);
      expect([second.store.find('articles', 1).title, first.warnings]).toEqual(['Last', []]);
    },
  );

  it('and freezes has its create posted once, and brings its id when it thaws', async () => {
    const create = ({ store }) => store.add('articles', { title: 'New' }).save();
    const { browser, first, second, saving, exchange } = await whileSending(isQueued, create);
    first.page.freeze();
    exchange.release();
    await rename(second, 'Newer');
    await pass(7);
    expect([statuses(second.offline), browser.server.find('articles', '1').title]).toEqual([
      ['create unconfirmed'],
      'Newer',
    ]);
    first.page.thaw();
    await saving;
    await pass(1);
    expect([statuses(second.offline), browser.writes()]).toEqual([
      [],
      ['POST /articles', 'PATCH /articles/1'],
    ]);
    expect(second.store.findAll('articles').map(({ id }) => id)).toEqual(['1', '2', '3']);
  });
});

describe('a tab that freezes before its request leaves', () => {
  it('does not send it over a later save, though its token comes', async () => {
    const browser = createBrowser();
    let token = Promise.resolve('ada');
    const first = await browser.openLoaded({}, { auth: bearer({ token: () => token }) });
    const second = await browser.open();
    let give;
    token = new Promise((resolve) => {
      give = resolve;
    });
    const saving = rename(first, 'Older');
    await settle();
    first.page.freeze();
    await rename(second, 'Newer');
    await pass(7);
    first.page.thaw();
    give('ada');
    await saving;
    await pass(5);
    expect([browser.server.find('articles', '1').title, first.one.title]).toEqual([
      'Newer',
      'Newer',
    ]);
  });

  it('does not post a create that another tab has retried', async () => {
    const browser = createBrowser();
    const [first, second] = [await browser.openLoaded(), await browser.open()];
    browser.isFull = (rows) => {
      if (![...rows.keys()].some((key) => key.startsWith('write/'))) return;
      browser.isFull = undefined;
      first.page.freeze();
    };
    const saving = first.store.add('articles', { title: 'New' }).save();
    await settle();
    await rename(second, 'Newer');
    await pass(7);
    await second.offline.pending[0].retry();
    first.page.thaw();
    expect((await saving).id).toBe('3');
    await pass(3);
    expect([browser.writes(), statuses(first.offline)]).toEqual([
      ['PATCH /articles/1', 'POST /articles'],
      [],
    ]);
  });
});

it('sends a write when its Retry-After is over, though the clock was set back meanwhile', async () => {
  const browser = createBrowser();
  const answers = [new Response(null, { status: 503, headers: { 'retry-after': '60' } })];
  const fetch = async (request) =>
    (request.method === 'PATCH' && answers.pop()) || browser.server.fetch(request);
  const tab = await browser.openLoaded({}, { fetch });
  await rename(tab, 'Later');
  await pass(1);
  vi.setSystemTime(Date.now() - 55_000);
  await pass(58);
  expect(statuses(tab.offline)).toEqual(['update waiting']);
  await pass(2);
  expect(statuses(tab.offline)).toEqual([]);
});
