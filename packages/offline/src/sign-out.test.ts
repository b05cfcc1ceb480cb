import { bearer } from 'jsonapi-live';
import { describe, expect, it } from 'vitest';
import { settle } from '../../../test/support/blog-store';
import { createBrowser, eventually, STORAGES } from '../../../test/support/offline';

/** Leaves a queued write in one language's database. */
async function queueIn(browser, locale, options = {}) {
  const tab = await browser.openLoaded(options, { locale });
  browser.setOnline(false);
  await Object.assign(tab.one, { title: 'Private' }).save();
  return tab;
}

const keysIn = async (browser, name) => [...(await browser.rows(name)).keys()];

async function expectNothingSent(browser, locale) {
  browser.setOnline(true);
  const next = await browser.open({}, { locale });
  await next.offline.flush();
  expect([browser.writes(), next.store.findAll('articles'), next.warnings]).toEqual([[], [], []]);
}

describe.each(STORAGES)('a sign-out, in %s', (kind) => {
  it.each([
    ['en', 'fr'],
    ['en', undefined],
    [undefined, 'fr'],
  ])('deletes what was stored in %s, from a tab in %s', async (stored, current) => {
    const browser = createBrowser(kind);
    await (await queueIn(browser, stored)).offline.close();
    await (await browser.open({}, { locale: current })).offline.clear();
    expect(await keysIn(browser, stored && `test (${stored})`)).toEqual(
      stored ? ['head'] : ['head', 'languages'],
    );
    await expectNothingSent(browser, stored);
  });

  it('resets an open tab in another language, whose next user can be signed out too', async () => {
    const browser = createBrowser(kind);
    const english = await queueIn(browser, 'en');
    const french = await browser.open({}, { locale: 'fr' });
    for (let user = 0; user < 2; user++) {
      french.store.reset();
      await eventually(() => expect(english.offline.pending).toEqual([]));
      expect(english.store.findAll('articles')).toEqual([]);
      await english.store.add('articles', { title: 'Next' }).save();
    }
    expect(english.offline.pending).toHaveLength(1);
  });

  it('that a killed page did not finish is finished when that language opens', async () => {
    const browser = createBrowser(kind);
    await (await queueIn(browser, 'en')).offline.close();
    const french = await browser.open({}, { locale: 'fr' });
    browser.isFull = (rows) => rows.has('languages') && french.kill();
    french.store.reset();
    await eventually(() => expect(french.page.isDead).toBe(true));
    browser.isFull = undefined;
    await expectNothingSent(browser, 'en');
  });

  it("leaves another app's data alone", async () => {
    const browser = createBrowser(kind);
    await (await queueIn(browser, 'en', { name: 'test 2' })).offline.close();
    await (await browser.open({}, { locale: 'en' })).offline.clear();
    expect((await browser.open({ name: 'test 2' }, { locale: 'en' })).offline.pending).toHaveLength(
      1,
    );
  });

  it('deletes everything on a disk that takes no new row', async () => {
    const browser = createBrowser(kind);
    const { offline } = await queueIn(browser);
    browser.isFull = () => true;
    await offline.clear();
    expect(await keysIn(browser)).toEqual([]);
  });
});

it('finds the languages that release 0.1.0 stored, which are on no list', async () => {
  const browser = createBrowser('IndexedDB');
  await (await queueIn(browser, 'pt-BR')).offline.close();
  await browser.put({ languages: undefined });
  await (await browser.open({ storage: browser.storage })).offline.clear();
  await expectNothingSent(browser, 'pt-BR');
});

it('stops another tab whose queued write waits for a new token', async () => {
  const browser = createBrowser();
  let give;
  const refresh = () =>
    new Promise((resolve) => {
      give = resolve;
    });
  const sender = await browser.openLoaded({}, { auth: bearer({ token: 'old', refresh }) });
  browser.setOnline(false);
  await Object.assign(sender.one, { title: 'Private' }).save();
  browser.server.hold('PATCH').then((patch) => patch.fail(401));
  browser.setOnline(true);
  await eventually(() => expect(give).toBeDefined());
  await (await browser.open()).offline.clear();
  await eventually(() => expect(sender.store.findAll('articles')).toEqual([]));
  give('new');
  await settle();
  expect(browser.server.find('articles', '1').title).toBe('One');
});

it('resets the other tabs from a disk that takes no new row', async () => {
  const browser = createBrowser();
  const [first, second] = [await browser.openLoaded(), await browser.open()];
  browser.isFull = () => true;
  await first.offline.clear();
  await eventually(() => expect(second.store.findAll('articles')).toEqual([]));
});

it('does not take the name of another app for a language', async () => {
  const browser = createBrowser('IndexedDB');
  const options = { name: 'test (new)', storage: browser.storage };
  await (await queueIn(browser, undefined, options)).offline.close();
  await (await browser.open({ storage: browser.storage })).offline.clear();
  expect((await browser.open(options)).offline.pending).toHaveLength(1);
});

it('works with a locale on a storage that has one connection for every name', async () => {
  const browser = createBrowser();
  const only = await browser.storage.open('test');
  let isOpen = false;
  const whileOpen =
    (name) =>
    (...values) =>
      isOpen ? only[name](...values) : Promise.reject(new Error('closed'));
  const close = () => {
    isOpen = false;
  };
  const open = async () => {
    isOpen = true;
    return { list: whileOpen('list'), update: whileOpen('update'), close };
  };
  const options = { storage: { open, join: browser.storage.join } };
  const first = await queueIn(browser, 'en', options);
  await first.offline.clear();
  await first.store.add('articles', { title: 'Next' }).save();
  await first.offline.close();
  const { offline } = await browser.open(options, { locale: 'en' });
  expect([first.warnings, offline.pending.map(({ changes }) => changes.title)]).toEqual([
    [],
    ['Next'],
  ]);
});
