import { isSame, type UntypedRecord } from 'jsonapi-live';
import { recordsIn } from '../checks';
import { describeFact, nameOf } from '../facts';
import { type Intent, isShown } from '../intents';
import { ATTRIBUTES, TYPES } from '../schema';
import type { Form, User } from '../user';
import { ensure } from '../violation';
import type { Chooser, Command } from './command';

/** An edit in the store, or in a draft. */
export type Edit = (user: User, choose: Chooser, form?: Form) => void;

export function say(user: User, form: Form | undefined, text: string): void {
  user.world.note(`${user.name}${form ? `, in draft ${user.forms.indexOf(form)}` : ''}: ${text}`);
}

/** Tells the model of an edit that has been made. */
export function intend(user: User, form: Form | undefined, intent: Intent, wasShown = false): void {
  (form ?? user).edited.push(intent);
  if (!form) user.everEdited.push(intent);
  user.jobs.disturb(intent.subject, intent.field);
  if (!intent.end && (!form || form.saves.length)) user.published.add(intent.value);
  const { intents, saves } = form ?? { intents: user.intents, saves: [] };
  for (const sent of saves) sent.push(intent);
  if (wasShown) intents.restate(intent);
  else intents.add(intent, user.isUnsettled);
}

function perform(user: User, form: Form | undefined, intent: Intent, act: () => void): void {
  const { subject, field } = intent;
  const { locks } = user.world;
  const wasShown = isShown(intent);
  const wasClean = locks && !(field in subject.$.changes);
  say(user, form, describeFact(intent));
  locks?.see(user.name, intent);
  act();
  // An edit at a link's other end can cover what the store knows, and shows in `$.changes` now.
  const change = wasClean && intent.end && subject.$.changes[field];
  if (change) locks.see(user.name, intent, change.from);
  ensure(isShown(intent), 'an edit shows at once', () => describeFact(intent));
  const isDoubted = !form && !user.isUnsettled && user.doubts.has(intent);
  const isDirty = () => field in subject.$.changes;
  ensure(!isDoubted || isDirty(), 'a field in doubt is sent again', () => describeFact(intent));
  intend(user, form, intent, wasShown && !isDoubted);
}

export const setAttribute: Edit = (user, choose, form) => {
  const subject = choose.of(recordsIn(user, form));
  const field = choose.of(ATTRIBUTES) as string;
  if (!subject) return;
  const token = user.world.token(user.name);
  const fresh =
    field === 'name' ? `${subject.name}/${token}` : token + (choose.oneIn(8) ? '!' : '');
  const told = user.told.get(`${nameOf(subject)}.${field}`)?.value;
  const value = choose.oneIn(5) ? (told ?? fresh) : fresh;
  perform(user, form, { subject, field, value }, () => subject.$.set(field, value));
};

const setLink: Edit = (user, choose, form) => {
  const end = choose.of(user.ends);
  const records = recordsIn(user, form);
  const subject = choose.of(records.filter(({ type }) => type === end?.type));
  if (!end || !subject) return;
  const field = end.name;
  const held: UntypedRecord[] = [subject[field] ?? []].flat();
  const isLeaving = choose.oneIn(3);
  const candidates = records.filter(({ type }) => end.targets.includes(type));
  const target = choose.of(isLeaving && held.length ? held : candidates);
  if (!target) return;
  if (!end.isMany) {
    const value = isLeaving ? null : target;
    return perform(user, form, { subject, field, end, value }, () =>
      subject.assignRef(field, value),
    );
  }
  const isAssigned = choose.oneIn(3) && subject[field];
  const others = held.filter((member) => !isSame(member, target));
  perform(user, form, { subject, field, end, value: target, has: !isLeaving }, () => {
    if (!isAssigned) subject.$.relationship(field)[isLeaving ? 'remove' : 'add'](target);
    else if (isLeaving) subject[field] = others;
    else if (others.length === held.length) subject[field].push(target);
  });
};

const reorder: Edit = (user, choose, form) => {
  const end = choose.of(user.ends.filter(({ isMany }) => isMany));
  const isLong = (record: UntypedRecord) =>
    record.type === end?.type && record[end.name]?.length > 1;
  const subject = choose.of(recordsIn(user, form).filter(isLong));
  if (!end || !subject) return;
  const wanted = [...subject[end.name]].reverse();
  say(user, form, `reverses ${nameOf(subject)}.${end.name}`);
  subject[end.name] = wanted;
  const [shown, expected] = [subject[end.name], wanted].map((list) => `${list.map(nameOf)}`);
  ensure(shown === expected, 'an edit shows at once', () => `[${shown}] is not [${expected}]`);
  (form ?? user).edited.push({ subject, field: end.name, value: undefined, isOrder: true });
};

const add: Edit = (user, choose, form) => {
  const fields = { name: user.world.token(user.name), note: user.world.token(user.name) };
  const subject = (form?.draft ?? user.store).add(choose.of(TYPES) as string, fields);
  say(user, form, `adds ${nameOf(subject)}`);
  form?.added.push(subject);
  for (const [field, value] of Object.entries(fields))
    intend(user, form, { subject, field, value });
};

const mark: Edit = (user, choose, form) => {
  const record = choose.of(recordsIn(user, form));
  if (!record) return;
  say(user, form, `marks ${nameOf(record)} for removal`);
  record.$.markForRemoval();
  ensure(record.$.isMarkedForRemoval, 'an edit shows at once', () => nameOf(record));
};

const rollback: Edit = (user, choose, form) => {
  const record = choose.of(recordsIn(user, form).filter(({ $ }) => $.isDirty));
  if (!record) return;
  // A new record keeps its attributes, by which the model knows its create.
  const all = Object.keys(record.$.changes);
  const allowed = all.filter((field) => !record.$.isNew || !ATTRIBUTES.includes(field));
  const fields = record.$.isNew || choose.oneIn(2) ? [choose.of(allowed) ?? []].flat() : [];
  if (record.$.isNew && !fields.length) return;
  const isDropped = (field: string) => !fields.length || fields.includes(field);
  say(user, form, `rolls back ${nameOf(record)} ${fields}`);
  record.$.rollback(...fields);
  user.jobs.disturb(record, fields[0]);
  (form ?? user).intents.drop(({ subject, field }) => isSame(subject, record) && isDropped(field));
  const left = Object.keys(record.$.changes).filter(isDropped);
  ensure(!left.length, 'a rollback leaves nothing dirty', () => `${nameOf(record)} ${left}`);
};

/** The edits, each as often as it should come up. */
export const EDITS = [
  setAttribute,
  setLink,
  add,
  setLink,
  rollback,
  setLink,
  reorder,
  setLink,
  setAttribute,
  mark,
];

export const editing: Record<string, Command> = {
  edit: { weight: 20, run: (user, choose) => choose.of(EDITS)?.(user, choose) },
  /** Assigns the server's last value to an attribute that was edited: it may be in flight, or in doubt. */
  takeBack: {
    weight: 3,
    run(user, choose) {
      const edit = choose.of(user.edited.filter(({ end, isOrder }) => !end && !isOrder));
      const subject = user.records().find((record) => edit && isSame(record, edit.subject));
      if (!edit || !subject) return;
      const { field } = edit;
      const value = user.told.get(`${nameOf(subject)}.${field}`)?.value;
      if (value === undefined) return;
      perform(user, undefined, { subject, field, value }, () => subject.$.set(field, value));
    },
  },
};
