import { Collection } from 'jsonapi-live';
import { describe, expect, it } from 'vitest';
import { settle } from '../../../test/support/blog-store';
import { HOUR, MINUTE, wrongClock, YEAR } from '../../../test/support/clock';
import { createBrowser, eventually, statuses } from '../../../test/support/offline';

const titles = ({ store }) => store.findAll('articles').map(({ title }) => title);

async function saveAndDelete({ store, offline }) {
  store.find('articles', 1).title = 'Saved';
  await store.find('articles', 1).save();
  await store.destroy('articles', 2);
  await offline.flush();
}

describe.each([5 * MINUTE, YEAR])('after a clock that was %i ahead is put right', (lead) => {
  async function start() {
    const setClock = wrongClock();
    const browser = createBrowser();
    setClock(lead);
    const first = await browser.openLoaded();
    return { browser, first, setClock };
  }

  it('saves and deletions reach the disk', async () => {
    const { browser, first, setClock } = await start();
    await first.offline.close();
    setClock(0);
    const second = await browser.open();
    await saveAndDelete(second);
    second.kill();
    expect(titles(await browser.open())).toEqual(['Saved']);
  });

  it("a tab's save stands against a read that an older tab has in flight", async () => {
    const { browser, first, setClock } = await start();
    // The older tab's clock runs on past everything that is stored.
    setClock(lead + HOUR);
    const held = browser.server.hold('GET');
    const reading = first.store.fetchMany('articles');
    (await held).handle();
    setClock(0);
    const second = await browser.open();
    await saveAndDelete(second);
    (await held).release();
    await reading;
    await first.offline.flush();
    await settle();
    expect([first, second, await browser.open()].map(titles)).toEqual([
      ['Saved'],
      ['Saved'],
      ['Saved'],
    ]);
  });

  it('a stored result is not fresh, and one that is fetched now is, after a restart too', async () => {
    const { browser, first, setClock } = await start();
    await first.offline.close();
    setClock(0);
    const fetchIn = async (tab) => {
      await tab.store.fetchMany('articles', { include: ['author', 'tags'], maxAge: MINUTE });
      await tab.offline.close();
      return browser.server.requests.length;
    };
    expect(await fetchIn(await browser.open())).toBe(2);
    expect(await fetchIn(await browser.open())).toBe(2);
    setClock(2 * MINUTE);
    expect(await fetchIn(await browser.open())).toBe(3);
  });

  it('records that are fetched now still expire', async () => {
    const { browser, first, setClock } = await start();
    await first.offline.close();
    setClock(0);
    await (await browser.openLoaded()).offline.close();
    expect(titles(await browser.open({ maxAge: MINUTE }))).toEqual(['One', 'Two']);
    setClock(2 * MINUTE);
    expect(titles(await browser.open({ maxAge: MINUTE }))).toEqual([]);
  });

  it('a write that failed is sent at the next start, and later ones have the right date', async () => {
    const { browser, first, setClock } = await start();
    browser.server.hold('PATCH').then((patch) => patch.fail(503));
    await Object.assign(first.one, { title: 'Queued' }).save();
    await first.offline.close();
    setClock(0);
    const second = await browser.open();
    await eventually(() => expect(statuses(second.offline)).toEqual([]));
    expect(browser.server.find('articles', '1').title).toBe('Queued');
    browser.setOnline(false);
    await second.store.destroy('articles', 2);
    expect(Math.abs(second.offline.pending[0].queuedAt - Date.now())).toBeLessThan(MINUTE);
  });
});

describe.each([-5 * MINUTE, 5 * MINUTE])('with a server whose clock is %i off', (skew) => {
  it.each([
    ['before', true],
    ['after', true],
    ['before', false],
    ['after', false],
  ])(
    'an older page undoes nothing, hydrated %s persist (seen before the save: %s)',
    async (when, wasSeen) => {
      const setClock = wrongClock();
      const browser = createBrowser();
      const { baseUrl, fetch } = browser.server;
      setClock(skew);
      const renderer = new Collection({ baseUrl, fetch });
      await renderer.fetchMany('articles');
      const state = renderer.dehydrate();
      setClock(0);
      const visit = async () => {
        const tab = await browser.open(
          {},
          { before: (store) => when === 'before' && store.hydrate(state) },
        );
        if (when === 'after') tab.store.hydrate(state);
        await tab.offline.flush();
        return tab;
      };
      const first = await (wasSeen ? visit() : browser.openLoaded());
      await saveAndDelete(first);
      setClock(20_000);
      const second = await visit();
      expect([first, second, await browser.open()].map(titles)).toEqual([
        ['Saved'],
        ['Saved'],
        ['Saved'],
      ]);
    },
  );
});
