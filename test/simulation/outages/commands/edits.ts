import type { UntypedRecord } from 'jsonapi-live';
import type { Chooser } from '../../commands/command';
import { describeFact, type Fact } from '../../facts';
import { ATTRIBUTES, TYPES } from '../../schema';
import { originOf } from '../backend';
import { type Browser, recordsOf, type Tab } from '../browser';
import type { Wish } from '../ledger';
import type { Commands } from './command';
import { formsOn } from './drafts';

function want(browser: Browser, tab: Tab, fact: Fact): Wish {
  browser.note(`${tab.name}: ${describeFact(fact)}`);
  return browser.ledger.want(fact, tab.name);
}

export function setAttribute(browser: Browser, tab: Tab, record: UntypedRecord, choose: Chooser) {
  const field = choose.of(ATTRIBUTES) as string;
  const subject = originOf(record);
  const first = field === 'name' ? subject.split(':')[1] : '';
  const forms = field === 'note' ? formsOn(tab, subject) : [];
  const isAlone = browser.setup.tabs === 1 && !browser.has('locking') && !forms.length;
  // Back to the first value, which a write that is planned against stale data would not send.
  const value = choose.oneIn(4) && isAlone ? first : `${first}/${browser.token(tab.name)}`;
  const { rivals } = want(browser, tab, { subject, field, value });
  for (const form of forms) if (form.saving && form.value !== record.note) rivals.push(form.value);
  browser.locks.edit([record], () => record.$.set(field, value));
}

export const EDITS: Commands = {
  setAttribute: {
    weight: 10,
    isEdit: true,
    run(browser, tab, choose) {
      const record = choose.of(recordsOf(tab));
      if (record) setAttribute(browser, tab, record, choose);
    },
  },
  setLink: {
    weight: 12,
    isEdit: true,
    run(browser, tab, choose) {
      const end = choose.of(browser.ends);
      const records = recordsOf(tab);
      const record = choose.of(records.filter(({ type }) => type === end?.type));
      const target = choose.of(records.filter(({ type }) => end?.targets.includes(type)));
      const has = !choose.oneIn(3);
      if (!end || !record || !target) return;
      const fact = { subject: originOf(record), field: end.name, end, value: originOf(target) };
      want(
        browser,
        tab,
        end.isMany ? { ...fact, has } : { ...fact, value: has ? fact.value : null },
      );
      browser.locks.edit(records, () => {
        if (end.isMany) record.$.relationship(end.name)[has ? 'add' : 'remove'](target);
        else record.assignRef(end.name, has ? target : null);
      });
    },
  },
  add: {
    weight: 6,
    isEdit: true,
    run(browser, tab, choose) {
      const values = { name: browser.token('new'), note: '' };
      const record = tab.store.add(choose.of(TYPES) as string, values);
      browser.note(`${tab.name}: adds ${originOf(record)}`);
      browser.ledger.add(originOf(record));
    },
  },
};
