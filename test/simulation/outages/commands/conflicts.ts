import type { UntypedRecord } from 'jsonapi-live';
import { ATTRIBUTES } from '../../schema';
import { originOf } from '../backend';
import { type Browser, recordsOf, type Tab } from '../browser';
import type { Commands } from './command';

/** Every conflict that a tab shows. */
export function conflictsIn(tab: Tab): [record: UntypedRecord, field: string][] {
  return recordsOf(tab).flatMap((record) =>
    Object.keys(record.$.conflicts).map((field): [UntypedRecord, string] => [record, field]),
  );
}

export function resolve(
  browser: Browser,
  tab: Tab,
  [record, field]: [UntypedRecord, string],
  side: 'mine' | 'theirs',
): void {
  const origin = originOf(record);
  browser.note(`${tab.name}: resolves ${origin}.${field} as ${side}`);
  if (side === 'theirs') {
    const end = browser.ends.find(({ name }) => name === field);
    browser.ledger.withdraw(origin, field, end);
    browser.upgrade.withdraw(origin, field);
  }
  browser.locks.resolve(record, field, side);
}

export const CONFLICTS: Commands = {
  /** A second editor writes straight to the server, most often to a record that is being edited here. */
  writeAsOther: {
    weight: 8,
    needs: 'locking',
    run(browser, tab, choose) {
      const { backend } = browser;
      const edited = recordsOf(tab)
        .filter(({ $ }) => $.isDirty || $.isQueued || $.isSaving)
        .flatMap((record) => backend.rowOf(originOf(record)) ?? []);
      const row = choose.of(choose.oneIn(3) ? [] : edited) ?? choose.of(backend.rows);
      if (!row) return;
      const origin = originOf(row);
      const ones = browser.ends.filter(({ type, isMany }) => type === row.type && !isMany);
      const end = choose.oneIn(3) ? choose.of(ones) : undefined;
      const field = end?.name ?? (choose.of(ATTRIBUTES) as string);
      const target = choose.of([
        ...backend.rows.filter(({ type }) => end?.targets.includes(type)),
        null,
      ]);
      const text = `${field === 'name' ? origin.split(':')[1] : ''}/${browser.token('other')}`;
      const value = end ? target && { type: target.type, id: target.id } : text;
      browser.note(`someone else: ${origin}.${field} is ${backend.plain(value)}`);
      browser.ledger.share(origin, field, end);
      browser.locks.writeAsOther(row, field, value);
    },
  },
  resolve: {
    weight: 4,
    needs: 'locking',
    isEdit: true,
    run(browser, tab, choose) {
      const conflict = choose.of(conflictsIn(tab));
      if (conflict) resolve(browser, tab, conflict, choose.oneIn(3) ? 'theirs' : 'mine');
    },
  },
};
