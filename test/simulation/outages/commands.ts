import { isDeepStrictEqual } from 'node:util';
import { createDraft, type ResourceObject } from 'jsonapi-live';
import type { PendingWrite } from 'jsonapi-live/offline';
import type { Exchange } from 'jsonapi-live/testing';
import type { Chooser } from '../commands/command';
import { describeFact, type Fact, namesIn, show } from '../facts';
import { ATTRIBUTES, TYPES } from '../schema';
import { ensure } from '../violation';
import { type Browser, fetchAll, recordsOf, type Tab } from './browser';
import { originOf } from './ledger';

export interface Command {
  weight: number;
  /** The tab is not killed before it has stored this: nothing could keep such an edit. */
  isEdit?: boolean;
  run(browser: Browser, tab: Tab, choose: Chooser): unknown;
}

function want(browser: Browser, tab: Tab, fact: Fact): void {
  browser.note(`${tab.name}: ${describeFact(fact)}`);
  browser.ledger.want(fact, tab.name);
}

/** An app that looks on the server before it decides about an unconfirmed create. */
export function decide(browser: Browser, tab: Tab, write: PendingWrite): void {
  const row = write.status === 'unconfirmed' && browser.ledger.rowOf(originOf(write.record));
  browser.note(
    `${tab.name}: ${row ? 'confirms' : 'retries'} ${write.status} ${write.kind} ${originOf(write.record)}`,
  );
  browser.start(tab, row ? write.confirm(row.id) : write.retry());
}

function viewOf(browser: Browser, tab: Tab): string {
  const lines = recordsOf(tab).map((record) => {
    const links = browser.ends
      .filter(({ type }) => type === record.type)
      .map((end) => `${end.name}=[${namesIn(show(record, end.name, end)).sort()}]`);
    const { isNew, isQueued, changes } = record.$;
    return [record.name, record.note, ...links, isNew, isQueued, Object.keys(changes).sort()].join(
      ' ',
    );
  });
  return [...lines.sort(), ...tab.offline.pending.map(({ key, status }) => key + status)].join(
    '\n',
  );
}

function fate(
  weight: number,
  verb: string,
  act: (exchange: Exchange, browser: Browser) => void,
): Command {
  return {
    weight,
    run(browser, _, choose) {
      const exchange = choose.of(browser.server.pending);
      if (!exchange) return;
      act(exchange, browser);
      browser.note(`${verb} #${browser.server.requests.indexOf(exchange)}: ${exchange.status}`);
    },
  };
}

export const COMMANDS: Record<string, Command> = {
  setAttribute: {
    weight: 10,
    isEdit: true,
    run(browser, tab, choose) {
      const record = choose.of(recordsOf(tab));
      const field = choose.of(ATTRIBUTES) as string;
      if (!record) return;
      const subject = originOf(record);
      const first = field === 'name' ? subject.split(':')[1] : '';
      // Back to the first value, which a write that is planned against stale data would not send.
      const isBack = choose.oneIn(4) && browser.setup.tabs === 1;
      const value = isBack ? first : `${first}/${browser.token(tab.name)}`;
      want(browser, tab, { subject, field, value });
      record.$.set(field, value);
    },
  },
  setLink: {
    weight: 12,
    isEdit: true,
    run(browser, tab, choose) {
      const end = choose.of(browser.ends);
      const record = choose.of(recordsOf(tab).filter(({ type }) => type === end?.type));
      const target = choose.of(recordsOf(tab).filter(({ type }) => end?.targets.includes(type)));
      const has = !choose.oneIn(3);
      if (!end || !record || !target) return;
      const fact = { subject: originOf(record), field: end.name, end, value: originOf(target) };
      want(
        browser,
        tab,
        end.isMany ? { ...fact, has } : { ...fact, value: has ? fact.value : null },
      );
      if (end.isMany) record.$.relationship(end.name)[has ? 'add' : 'remove'](target);
      else record.assignRef(end.name, has ? target : null);
    },
  },
  add: {
    weight: 6,
    isEdit: true,
    run(browser, tab, choose) {
      const record = tab.store.add(choose.of(TYPES) as string, {
        name: browser.token('new'),
        note: '',
      });
      browser.note(`${tab.name}: adds ${originOf(record)}`);
      browser.ledger.add(originOf(record));
    },
  },
  save: {
    weight: 16,
    run(browser, tab, choose) {
      const record = choose.of(recordsOf(tab).filter(({ $ }) => $.isDirty));
      if (!record) return;
      const field =
        choose.oneIn(4) && choose.of(browser.ends.filter(({ type }) => type === record.type))?.name;
      browser.note(`${tab.name}: saves ${originOf(record)} ${field || ''}`);
      browser.start(tab, field ? record.saveRelationship(field) : record.save());
    },
  },
  saveAll: {
    weight: 5,
    run(browser, tab) {
      browser.note(`${tab.name}: saves all`);
      browser.start(tab, tab.store.saveAll());
    },
  },
  saveDraft: {
    weight: 2,
    isEdit: true,
    run(browser, tab, choose) {
      const record = choose.of(recordsOf(tab));
      // Offline and with no earlier save to wait for, it is queued within this step.
      if (!record || browser.navigator.onLine || browser.server.pending.length) return;
      const draft = createDraft(tab.store);
      const value = browser.token('draft');
      want(browser, tab, { subject: originOf(record), field: 'note', value });
      draft.edit(record).note = value;
      browser.start(tab, draft.save());
    },
  },
  remove: {
    weight: 2,
    run(browser, tab, choose) {
      const record = choose.of(recordsOf(tab));
      if (!record) return;
      browser.note(`${tab.name}: removes ${originOf(record)}`);
      browser.ledger.giveUp(originOf(record), false);
      browser.start(tab, record.remove({ optimistic: choose.oneIn(2) }));
    },
  },
  fetch: {
    weight: 3,
    run(browser, tab, choose) {
      browser.note(`${tab.name}: fetches`);
      fetchAll(browser, tab, choose.of(TYPES) as string);
    },
  },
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
      const write = choose.of(
        tab.offline.pending.filter(({ status }) => /refused|unconfirmed/.test(status)),
      );
      // A decision waits for its turn, and has to be about what the server holds by then.
      if (write && !browser.server.pending.length && !tab.page.isDeaf) decide(browser, tab, write);
    },
  },
  discard: {
    weight: 1,
    run(browser, tab, choose) {
      const write = choose.of(tab.offline.pending);
      if (!write) return;
      browser.note(`${tab.name}: discards ${write.status} ${write.kind} ${originOf(write.record)}`);
      browser.ledger.giveUp(originOf(write.record), true);
      browser.start(tab, write.discard());
    },
  },
  outage: { weight: 7, run: (browser) => browser.setOnline(!browser.navigator.onLine) },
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
  answer: fate(22, 'answer', (exchange) => exchange.release()),
  handle: fate(4, 'handle', (exchange) => exchange.handle()),
  drop: fate(3, 'drop', (exchange) => exchange.drop()),
  loseAnswer: fate(3, 'lose the answer to', (exchange) => exchange.handle().drop()),
  overload: fate(2, 'overload', (exchange) => exchange.fail(exchange.isHandled ? 504 : 503)),
  refuse: fate(6, 'refuse', (exchange, { server }) => {
    // What a server has taken once it takes again. Only a client id is then in use.
    const { method, path, body } = exchange;
    const isRepeat = server.requests.some(
      (each) =>
        each.isHandled &&
        each.method === method &&
        each.path === path &&
        isDeepStrictEqual(each.body, body),
    );
    const isTaken =
      method === 'POST' && (body?.data as ResourceObject | undefined)?.id !== undefined;
    if (exchange.isHandled || (isRepeat && !isTaken)) exchange.release();
    else exchange.fail(422);
  }),
};
