import { originOf } from '../backend';
import { recordsOf } from '../browser';
import type { Commands } from './command';
import { setAttribute } from './edits';
import { savable } from './naming';

export const WRITES: Commands = {
  save: {
    weight: 16,
    run(browser, tab, choose) {
      const record = choose.of(savable(browser, tab).filter(({ $ }) => $.isDirty || $.isSaving));
      if (!record) return;
      const field =
        choose.oneIn(4) && choose.of(browser.ends.filter(({ type }) => type === record.type))?.name;
      browser.note(`${tab.name}: saves ${originOf(record)} ${field || ''}`);
      if (field) browser.start(tab, record.saveRelationship(field));
      else browser.saves.saveOne(tab, record);
    },
  },
  /** It prefers a record with a write under way, so that the two overlap. */
  editAndSave: {
    weight: 5,
    isEdit: true,
    run(browser, tab, choose) {
      const records = savable(browser, tab);
      const busy = records.filter(({ $ }) => $.isSaving || $.isQueued || $.isPending);
      const record = choose.of(busy) ?? choose.of(records);
      if (!record) return;
      setAttribute(browser, tab, record, choose);
      browser.note(`${tab.name}: saves ${originOf(record)}`);
      browser.saves.saveOne(tab, record);
    },
  },
  saveAll: {
    weight: 5,
    run(browser, tab) {
      browser.note(`${tab.name}: saves all`);
      browser.saves.saveMany(tab, recordsOf(tab), () => tab.store.saveAll());
    },
  },
  saveAtomically: {
    weight: 8,
    needs: 'atomic',
    isEdit: true,
    run(browser, tab, choose) {
      const records = savable(browser, tab);
      const edited = choose.oneIn(2) ? [choose.of(records), choose.of(records)] : [];
      for (const record of edited) if (record) setAttribute(browser, tab, record, choose);
      const dirty = records.filter(({ $ }) => $.isDirty);
      if (!dirty.length) return;
      browser.note(`${tab.name}: saves atomically ${dirty.map(originOf)}`);
      browser.atomicSaves.save(tab, dirty);
    },
  },
  remove: {
    weight: 2,
    run(browser, tab, choose) {
      const record = choose.of(recordsOf(tab));
      if (!record) return;
      browser.note(`${tab.name}: removes ${originOf(record)}`);
      browser.ledger.giveUp(originOf(record), false);
      browser.atomicSaves.release();
      browser.start(tab, record.remove({ optimistic: choose.oneIn(2) }));
    },
  },
};
