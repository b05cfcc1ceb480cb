import { nameOf, namesIn, show } from '../facts';
import { TYPES } from '../schema';
import { ensure } from '../violation';
import { originOf } from './backend';
import { type Browser, fetchAll, recordsOf, type Tab } from './browser';
import { conflictsIn, resolve } from './commands/conflicts';
import { endJob, follow, pendingIn } from './commands/jobs';
import { mayName } from './commands/naming';
import { decide, discard, undecided } from './commands/outbox';

const ROUNDS = 16;

/** Brings a tab's records in line with what the app finds on the server. */
function lookOnServer(browser: Browser, tab: Tab): void {
  for (const record of recordsOf(tab)) {
    const { type, id, $ } = record;
    // A list does not say what was deleted, so the app has to, as a live update would.
    if (id && !$.isNew && !browser.server.find(type, id)) tab.store.syncRemoval({ type, id });
    else if (!mayName(browser, record) && !isListed(tab, record)) {
      // Its create failed and did arrive. Outside the outbox, nothing can confirm it.
      browser.note(`${tab.name}: drops its copy of ${originOf(record)}`);
      browser.ledger.giveUp(originOf(record), true);
      browser.start(tab, record.remove());
    }
  }
}

/** A create under a client id keeps failing if it did arrive, and someone has changed the resource since. */
async function fetchTaken(browser: Browser, tab: Tab): Promise<void> {
  for (const record of recordsOf(tab)) {
    const { type, id, $ } = record;
    const isChanged = browser.ledger.isShared(originOf(record));
    if (!id || !$.isNew || $.isQueued || !isChanged) continue;
    browser.note(`${tab.name}: fetches ${originOf(record)}`);
    browser.start(tab, tab.store.fetch(type, id));
    await browser.calm();
  }
}

function isListed({ offline }: Tab, record: unknown): boolean {
  return offline.pending.some((write) => write.record === record);
}

/** Every job has ended by now. */
async function followJobs(browser: Browser, tab: Tab): Promise<void> {
  // A record may have several jobs, and `followJob` stops at the first that has failed.
  for (let count = 0; count < ROUNDS && pendingIn(tab).length; count++) {
    for (const record of pendingIn(tab)) follow(browser, tab, record);
    await browser.calm();
  }
  const left = pendingIn(tab).map(originOf);
  ensure(!left.length, 'a job can be followed to its end', () => `${left} in ${tab.name}`);
}

function keepMine(browser: Browser, tab: Tab): void {
  for (const conflict of browser.has('locking') ? conflictsIn(tab) : [])
    resolve(browser, tab, conflict, 'mine');
}

/** Saves, retries and confirms whatever a tab has, and says whether there was anything. */
async function saveTheRest(browser: Browser, tab: Tab, retried: Set<string>): Promise<boolean> {
  const { store, offline } = tab;
  const unsaved = () => recordsOf(tab).filter(({ $ }) => $.isDirty || $.isNew);
  if (!unsaved().length && !offline.pending.length && !pendingIn(tab).length) return false;
  browser.note(`${tab.name}: flushes`);
  browser.start(tab, offline.flush());
  await browser.calm();
  await followJobs(browser, tab);
  lookOnServer(browser, tab);
  await browser.calm();
  keepMine(browser, tab);
  browser.beforeWriting();
  const named = unsaved().filter((record) => mayName(browser, record));
  if (named.length) {
    browser.note(`${tab.name}: saves ${named.map(originOf)}`);
    browser.saves.saveMany(tab, named, () => store.saveAll(named));
    await browser.calm();
    await fetchTaken(browser, tab);
    // The save may have taken over another tab's refused write, with its conflict.
    keepMine(browser, tab);
  }
  // Each gets its turn, since one may be refused for as long as another is undecided.
  const writes = undecided(tab);
  const write = writes.find(({ key }) => !retried.has(key)) ?? writes[0];
  if (!write) return true;
  const isHopeless = retried.has(write.key) && browser.upgrade.isOutdated(write);
  if (isHopeless) browser.upgrade.check(tab, write.record);
  if (isHopeless || write.record.$.isRemoved) discard(browser, tab, write);
  else decide(browser, tab, write);
  retried.add(write.key);
  await browser.calm();
  return true;
}

function compareWithServer(browser: Browser, tab: Tab): void {
  const lineOf = (row: Record<string, unknown>, linkage: (end: Browser['ends'][0]) => unknown) => {
    const ends = browser.ends.filter(({ type }) => type === row.type);
    const links = ends.map((end) => `${end.name}=[${namesIn(linkage(end)).sort()}]`);
    return [nameOf(row as never), row.name, row.note, ...links].join(' ');
  };
  const { rows } = browser.backend;
  const [shown, held] = [
    recordsOf(tab).map((record) => lineOf(record, (end) => show(record, end.name, end))),
    rows.map((row) => lineOf(row, (end) => row[end.name])),
  ].map((lines) => lines.sort().join('\n'));
  ensure(
    shown === held,
    'the tabs equal the server',
    () => `${tab.name} has\n${shown}\nand not\n${held}`,
  );
}

/** The network calms and everything is saved. Then the server, the tabs and the disk have to agree. */
export async function end(browser: Browser): Promise<void> {
  const { tabs } = browser;
  for (const tab of tabs) {
    tab.doom = undefined;
    tab.page.catchUp();
  }
  if (browser.upgrade.isWorthwhile) browser.upgrade.restart();
  await browser.rest();
  browser.setOnline(true);
  for (const job of browser.backend.jobs) endJob(browser, job);
  browser.timers.poll();
  await browser.calm();
  // A look at a job may have been answered before it ended.
  browser.timers.poll();
  const retried = new Set<string>();
  for (let round = 0, isBusy = true; isBusy; round++) {
    const left = () =>
      `${tabs.map(({ offline }) => offline.pending.map((each) => `${each.kind} ${each.status} ${each.record.name} ${each.error}`))}`;
    ensure(round < ROUNDS, 'the outbox empties', left);
    // A new tab gets the edits of closed ones that clashed with those of the others.
    const spare = await browser.open('spare');
    isBusy = false;
    for (const tab of [...tabs, spare]) {
      isBusy = (await saveTheRest(browser, tab, retried)) || isBusy;
    }
    spare.page.kill();
  }
  const [first] = tabs as [Tab];
  browser.upgrade.check(first);
  browser.ledger.checkServer();

  // The others hear from the first. One of 0.1.0 misses the last write of a newer tab that is killed as it stores it.
  for (const tab of tabs.filter(
    (each) => each === first || each.release.Collection !== first.release.Collection,
  )) {
    for (const { type, id } of recordsOf(tab)) {
      if (!browser.server.find(type, id as string))
        tab.store.syncRemoval({ type, id: id as string });
    }
    for (const type of TYPES) fetchAll(browser, tab, type);
  }
  await browser.calm();
  for (const tab of tabs) ensure(!tab.running, 'every call ends', () => tab.name);
  for (const tab of [...tabs, await browser.open('last')]) compareWithServer(browser, tab);
}
