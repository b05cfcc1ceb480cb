import { TYPES } from '../../schema';
import { originOf } from '../backend';
import { fetchAll, recordsOf } from '../browser';
import type { Commands } from './command';

/** Requests that carry no edits, and whose answers may come late. */
export const READS: Commands = {
  fetch: {
    weight: 3,
    run(browser, tab, choose) {
      browser.note(`${tab.name}: fetches`);
      fetchAll(browser, tab, choose.of(TYPES) as string);
    },
  },
  /** Unlike a list, this brings an ETag. */
  reload: {
    weight: 4,
    needs: 'locking',
    run(browser, tab, choose) {
      const records = recordsOf(tab).filter(({ $ }) => !$.isNew);
      const edited = records.filter(({ $ }) => $.isDirty || $.isQueued);
      const record = choose.of(edited) ?? choose.of(records);
      if (!record) return;
      browser.note(`${tab.name}: reloads ${originOf(record)}`);
      browser.start(tab, record.$.reload());
    },
  },
  action: {
    weight: 6,
    needs: 'actions',
    run(browser, tab, choose) {
      const records = recordsOf(tab);
      const busy = records.filter(({ $ }) => $.isSaving || $.isQueued);
      const record = choose.of(choose.oneIn(4) ? [] : busy) ?? choose.of(records);
      if (record) browser.actions.call(tab, record);
    },
  },
};
