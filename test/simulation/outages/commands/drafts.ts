import type { Draft, UntypedRecord } from 'jsonapi-live';
import { describeFact } from '../../facts';
import { originOf } from '../backend';
import type { Browser, Tab } from '../browser';
import type { Commands } from './command';
import { mayName, savable } from './naming';

/** A draft of one record's note. It is lost with its tab. */
interface Form {
  draft: Draft;
  record: UntypedRecord;
  /** What was typed last. */
  value?: string;
  /** How many of its saves have not settled. */
  saving: number;
}

const forms = new WeakMap<Tab, Form[]>();

export function formsOn(tab: Tab, origin: string): Form[] {
  return forms.get(tab)?.filter(({ record }) => originOf(record) === origin) ?? [];
}

function type(browser: Browser, tab: Tab, form: Form): void {
  const value = `/${browser.token('draft')}`;
  const fact = { subject: originOf(form.record), field: 'note', value };
  browser.note(`${tab.name}: in form ${forms.get(tab)?.indexOf(form)}, ${describeFact(fact)}`);
  const wish = browser.ledger.want(fact, tab.name);
  wish.isInDraft = true;
  // An earlier save of this form that is still waiting takes the new value, in a turn that is not its own.
  const others = form.saving ? formsOn(tab, fact.subject).filter((each) => each !== form) : [];
  wish.rivals.push(...others.filter(({ saving }) => saving).map((each) => each.value));
  const copy = form.draft.edit(form.record);
  browser.locks.edit([copy], () => copy.$.set('note', value));
  form.value = value;
}

function submit(browser: Browser, tab: Tab, form: Form): void {
  browser.note(`${tab.name}: saves form ${forms.get(tab)?.indexOf(form)}`);
  const wish = browser.ledger.wishFor(originOf(form.record), 'note');
  const isLast = wish?.value === form.value;
  if (!isLast) wish?.rivals.push(form.value);
  form.saving++;
  const saving = form.draft.save().then(() => {
    if (wish && isLast) wish.isInDraft = false;
  });
  browser.start(
    tab,
    saving.finally(() => form.saving--),
  );
}

export const DRAFTS: Commands = {
  saveDraft: {
    weight: 4,
    isEdit: true,
    run(browser, tab, choose) {
      const record = choose.of(savable(browser, tab));
      const isQueuedAtOnce = !browser.navigator.onLine && !browser.server.pending.length;
      if (!record || !(isQueuedAtOnce || browser.has('drafts'))) return;
      const form = { draft: tab.release.createDraft(tab.store), record, saving: 0 };
      forms.set(tab, [...(forms.get(tab) ?? []), form]);
      type(browser, tab, form);
      submit(browser, tab, form);
      if (browser.has('drafts') && choose.oneIn(3)) submit(browser, tab, form);
    },
  },
  /** A later click, which may still come before the first is answered. */
  saveDraftAgain: {
    weight: 6,
    needs: 'drafts',
    isEdit: true,
    run(browser, tab, choose) {
      const form = choose.of(forms.get(tab)?.slice(-2) ?? []);
      if (!form || form.record.$.isRemoved || !mayName(browser, form.record)) return;
      if (choose.oneIn(3)) type(browser, tab, form);
      const copy = form.draft.edit(form.record);
      if (copy.$.conflicts.note && choose.oneIn(2)) {
        browser.note(`${tab.name}: keeps the form's note`);
        browser.locks.resolve(copy, 'note', 'mine');
      }
      submit(browser, tab, form);
    },
  },
};
