import { describe, expect, it } from 'vitest';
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
