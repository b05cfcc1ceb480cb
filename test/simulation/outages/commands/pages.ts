import type { UntypedRecord } from 'jsonapi-live';
import { namesIn, show } from '../../facts';
import { ensure } from '../../violation';
import { originOf } from '../backend';
import { type Browser, recordsOf, type Tab } from '../browser';
import type { Commands } from './command';
import { savable } from './naming';

function viewOf(browser: Browser, tab: Tab): string {
  // An optimistic removal that waits for a job shows again, or the app could not follow that job.
  const isLeaving = (record: UntypedRecord) =>
    record.$.isPending && browser.ledger.isGivenUp(originOf(record));
  const records = recordsOf(tab).filter((record) => !isLeaving(record));
  const lines = records.map((record) => {
    const links = browser.ends
      .filter(({ type }) => type === record.type)
      .map((end) => `${end.name}=[${namesIn(show(record, end.name, end)).sort()}]`);
    const { isNew, isQueued, isPending, changes } = record.$;
    const flags = Object.entries({ isNew, isQueued, isPending }).filter(([, isSet]) => isSet);
    const state = [...flags.map(([name]) => name), ...Object.keys(changes).sort()];
    return [record.name, record.note, ...links, ...state].join(' ');
  });
  const writes = tab.offline.pending.map(({ key, status }) => `${key} ${status}`);
  return [...lines.sort(), ...writes].join('\n');
}

export const PAGES: Commands = {
  restart: {
    weight: 5,
    async run(browser, tab) {
      const isQuiet = browser.setup.tabs === 1 && !browser.server.pending.length;
      const before = isQuiet && !browser.navigator.onLine && viewOf(browser, tab);
      browser.note(`${tab.name} is killed`);
      tab.page.kill();
      await browser.rest();
      const after = before && viewOf(browser, browser.tabs[0] as Tab);
      ensure(before === after, 'a restart changes nothing', () => `\n${before}\nbecame\n${after}`);
    },
  },
  doom: {
    weight: 4,
    run(_, tab, choose) {
      tab.doom = { writes: choose.of([0, 1, 2]) as number, isCommitted: choose.oneIn(2) };
    },
  },
  lag: {
    weight: 2,
    run(browser, { name, page }) {
      browser.note(`${name} ${page.isDeaf ? 'catches up' : 'falls behind'} with the other tab`);
      if (page.isDeaf) page.catchUp();
      else page.isDeaf = true;
    },
  },
  /** Saves the field that the next version changes. Only the first tab does, so that its last word stands. */
  saveChangingField: {
    weight: 7,
    needs: 'upgrade',
    isEdit: true,
    run(browser, tab, choose) {
      const { upgrade } = browser;
      const record = choose.of(savable(browser, tab));
      if (!record || upgrade.isDone || tab !== browser.tabs[0]) return;
      const people = tab.store.findAll('people').filter((each) => each !== record.owner);
      const owner = upgrade.field === 'owner' ? choose.of(people) : undefined;
      if (upgrade.field === 'owner' && !owner) return;
      const value = owner ? originOf(owner) : browser.token('label');
      browser.note(`${tab.name}: saves ${originOf(record)} with the ${upgrade.field} ${value}`);
      record.$.set(upgrade.field, owner ?? value);
      upgrade.follow(originOf(record), value, browser.saves.saveOne(tab, record));
    },
  },
  upgrade: {
    weight: 4,
    needs: 'upgrade',
    run: ({ upgrade }) => upgrade.isWorthwhile && upgrade.restart(),
  },
};
