import type { PendingWrite } from 'jsonapi-live/offline';
import { originOf } from '../backend';
import type { Browser, Tab } from '../browser';
import type { Commands } from './command';

/** The writes that wait for the app. Of an unconfirmed atomic save, it decides about the creates. */
export function undecided({ offline }: Tab): PendingWrite[] {
  return offline.pending.filter(
    ({ status, kind }) => status === 'refused' || (status === 'unconfirmed' && kind === 'create'),
  );
}

/** An app that looks on the server before it decides about a create. */
export function decide(browser: Browser, tab: Tab, write: PendingWrite): void {
  const origin = originOf(write.record);
  const row = write.status === 'unconfirmed' && browser.backend.rowOf(origin);
  browser.note(
    `${tab.name}: ${row ? 'confirms' : 'retries'} ${write.status} ${write.kind} ${origin}`,
  );
  if (row) browser.atomicSaves.release();
  browser.start(tab, row ? write.confirm(row.id) : write.retry());
}

export function discard(browser: Browser, tab: Tab, write: PendingWrite): void {
  // A record that was removed may have lost its name.
  const origin = `${browser.backend.plain(write.record) ?? originOf(write.record)}`;
  browser.note(`${tab.name}: discards ${write.status} ${write.kind} ${origin}`);
  for (const each of [origin, ...browser.atomicSaves.savedWith(origin)]) {
    browser.ledger.giveUp(each, true);
  }
  browser.atomicSaves.release();
  browser.start(tab, write.discard());
}

export const OUTBOX: Commands = {
  flush: {
    weight: 4,
    run(browser, tab) {
      browser.note(`${tab.name}: flushes`);
      browser.start(tab, tab.offline.flush());
    },
  },
  decide: {
    weight: 5,
    run(browser, tab, choose) {
      const write = choose.of(undecided(tab));
      // A decision waits for its turn, and has to be about what the server holds by then.
      const isSettled = !browser.server.pending.length && !browser.backend.jobs.length;
      if (write && isSettled && !tab.page.isDeaf) decide(browser, tab, write);
    },
  },
  discard: {
    weight: 1,
    run(browser, tab, choose) {
      const write = choose.of(tab.offline.pending);
      if (write) discard(browser, tab, write);
    },
  },
};
