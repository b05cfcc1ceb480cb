import { isSame, type UntypedRecord } from 'jsonapi-live';
import { endSave, recordsIn } from '../checks';
import { claimSaved, markedIn } from '../claims';
import { nameOf } from '../facts';
import { type Intent, isBeneath, isShown } from '../intents';
import type { Form, User } from '../user';
import { viewOf } from '../view';
import { ensure } from '../violation';
import type { Chooser, Command } from './command';
import { EDITS, intend, say } from './editing';

/** The second draft is used less, so that the first gathers edits. */
function formOf(user: User, choose: Chooser): Form {
  return user.forms[+choose.oneIn(4)] as Form;
}

/** Runs something in one draft, which neither the store nor the other draft may notice. */
function privately(user: User, form: Form, run: () => void): void {
  const others = [undefined, ...user.forms.filter((each) => each !== form && each.draft.isDirty)];
  const look = () => others.map((other) => viewOf(user, other)).join('\n\n');
  const before = look();
  run();
  ensure(look() === before, 'a draft is private', () => `\n${before}\nbecame\n${look()}`);
}

export function commit(user: User, form: Form): void {
  const intents = form.intents.list.filter((intent) => isShown(intent) && !isBeneath(intent));
  say(user, form, 'commits');
  form.draft.commit();
  for (const { subject, field } of form.edited) user.jobs.disturb(subject, field);
  // Every edit that it holds is now the last word, even one that is in flight or changed nothing.
  for (const fact of form.edited.filter(({ isOrder }) => !isOrder)) {
    user.intents.drop((each) => !isShown(each) && user.intents.isContrary(each, fact));
  }
  const records = new Map(user.records().map((record) => [nameOf(record), record]));
  for (const edit of form.edited.splice(0)) {
    const { subject: copy, field } = edit;
    const subject = [...user.hidden, ...records.values()].find((record) => isSame(record, copy));
    if (subject) user.edited.push({ ...edit, subject });
    user.published.add(copy[field]);
  }
  for (const intent of intents) {
    const subject = records.get(nameOf(intent.subject)) as UntypedRecord;
    if (subject) intend(user, undefined, { ...intent, subject });
  }
  form.intents.list = [];
  form.added = [];
  ensure(!form.draft.isDirty, 'a committed draft is clean', () => '');
}

export function discard(user: User, form: Form): void {
  say(user, form, 'discards');
  privately(user, form, () => form.draft.discard());
  form.edited = [];
  form.intents.list = [];
  form.added = [];
  ensure(!form.draft.isDirty, 'a discarded draft is clean', () => '');
}

/** What a draft shows in place of the store's edits. */
function objectionsOf({ intents }: User, { draft }: Form): Intent[] {
  return intents.list.flatMap((intent) => {
    const subject = draft.edit(intent.subject);
    if (isShown({ ...intent, subject })) return [];
    const other = intent.end?.isMany ? { has: !intent.has } : { value: subject[intent.field] };
    return { ...intent, subject, isHeard: false, ...other };
  });
}

function save(user: User, form: Form, atomic: boolean): void {
  // Some of its edits changed nothing when they were made, and may overrule the store's by now.
  const unseen = form.edited.filter((edit) => !edit.isOrder && isShown(edit));
  const sent = [...form.intents.list, ...unseen, ...objectionsOf(user, form)];
  for (const copy of recordsIn(user, form)) {
    user.allowRepeat(copy);
    for (const field of Object.keys(copy.$.changes)) user.published.add(copy[field]);
  }
  for (const { value } of sent) user.published.add(value);
  say(user, form, atomic ? 'saves atomically' : 'saves');
  for (const { subject, field } of sent) user.jobs.disturb(subject, field);
  // What equals the store's own unsaved edit is the store's to send.
  const owed = form.intents.list.filter(
    (each) => !isBeneath(each) || form.saves.flat().includes(each),
  );
  const claim = claimSaved(user, owed, markedIn(recordsIn(user, form)), form);
  form.saves.push(sent);
  user.start('write', form.draft.save({ atomic, ...user.callOptions() }), (isOk) => {
    if (isOk) claim();
    endSave(user, form, sent, isOk);
  });
}

export const drafts: Record<string, Command> = {
  editDraft: {
    weight: 10,
    run(user, choose) {
      const form = formOf(user, choose);
      privately(user, form, () => choose.of(EDITS)?.(user, choose, form));
    },
  },
  commitDraft: { weight: 2, run: (user, choose) => commit(user, formOf(user, choose)) },
  discardDraft: { weight: 1, run: (user, choose) => discard(user, formOf(user, choose)) },
  saveDraft: {
    weight: 4,
    run: (user, choose) => save(user, formOf(user, choose), choose.oneIn(3)),
  },
  /** A second click, while a draft is saving. */
  saveDraftAgain: {
    weight: 2,
    run(user, choose) {
      const form = choose.of(user.forms.filter(({ saves }) => saves.length));
      if (form) save(user, form, choose.oneIn(3));
    },
  },
};
