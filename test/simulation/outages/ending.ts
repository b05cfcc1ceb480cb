import { nameOf, namesIn, show } from '../facts';
import { TYPES } from '../schema';
import { ensure } from '../violation';
import { type Browser, fetchAll, recordsOf, type Tab } from './browser';
import { decide } from './commands';

const ROUNDS = 12;

/** Saves, retries and confirms whatever a tab has, and says whether there was anything. */
async function saveTheRest(browser: Browser, tab: Tab): Promise<boolean> {
  const { store, offline } = tab;
  const isUnsaved = recordsOf(tab).some(({ $ }) => $.isDirty || $.isNew);
  if (!isUnsaved && !offline.pending.length) return false;
  browser.note(`${tab.name}: flushes and saves all`);
  browser.start(tab, offline.flush());
  await browser.calm();
  // A list does not say what was deleted, so the app has to, as a live update would.
  for (const { type, id, $ } of recordsOf(tab)) {
    if (id && !$.isNew && !browser.server.find(type, id)) store.syncRemoval({ type, id });
  }
  browser.start(tab, store.saveAll());
  await browser.calm();
  const write = offline.pending.find(
    ({ status }) => status === 'refused' || status === 'unconfirmed',
  );
  if (write?.record.$.isRemoved) browser.start(tab, write.discard());
  else if (write) decide(browser, tab, write);
  await browser.calm();
  return true;
}

function compareWithServer(browser: Browser, tab: Tab): void {
  const lineOf = (row: Record<string, unknown>, linkage: (end: Browser['ends'][0]) => unknown) => {
    const ends = browser.ends.filter(({ type }) => type === row.type);
    const links = ends.map((end) => `${end.name}=[${namesIn(linkage(end)).sort()}]`);
    return [nameOf(row as never), row.name, row.note, ...links].join(' ');
  };
  const rows = TYPES.flatMap((type) => browser.server.findAll(type));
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
  browser.setOnline(true);
  await browser.calm();
  for (let round = 0, isBusy = true; isBusy; round++) {
    const left = () =>
      `${tabs.map(({ offline }) => offline.pending.map((each) => `${each.kind} ${each.status} ${each.record.name} ${each.error}`))}`;
    ensure(round < ROUNDS, 'the outbox empties', left);
    // A new tab gets the edits of closed ones that clashed with those of the others.
    const spare = await browser.open('spare');
    isBusy = false;
    for (const tab of [...tabs, spare]) isBusy = (await saveTheRest(browser, tab)) || isBusy;
    spare.page.kill();
  }
  browser.ledger.checkServer();

  const [first] = tabs as [Tab];
  for (const { type, id } of recordsOf(first)) {
    if (!browser.server.find(type, id as string))
      first.store.syncRemoval({ type, id: id as string });
  }
  for (const type of TYPES) fetchAll(browser, first, type);
  await browser.calm();
  for (const tab of tabs) ensure(!tab.running, 'every call ends', () => tab.name);
  for (const tab of [...tabs, await browser.open('last')]) compareWithServer(browser, tab);
}
