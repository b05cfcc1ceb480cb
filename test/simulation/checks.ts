import { isSame, type UntypedRecord } from 'jsonapi-live';
import { describeFact, isBorneOut, nameOf, namesIn, show } from './facts';
import { type Intent, isBeneath, isHidden, isShown } from './intents';
import { ATTRIBUTES } from './schema';
import type { Form, User } from './user';
import { ensure } from './violation';

/** A rule about one user's store that holds whenever it is at rest. */
export type Check = (user: User, records: UntypedRecord[]) => void;

function editsStay(user: User): void {
  const { intents, forms, isUnsettled } = user;
  for (const each of [user, ...forms]) each.intents.tidy();
  const saving = forms.flatMap(({ saves }) => saves.flat());
  // What a draft is saving shows in the store. It overrules the store's edit only if it succeeds.
  const isCovered = (intent: Intent) => saving.some((sent) => intents.isContrary(sent, intent));
  for (const form of forms) {
    for (const intent of form.intents.list) {
      if (saving.includes(intent) || isHidden(intent)) continue;
      ensure(isShown(intent), 'no edit disappears from a draft', () => describeFact(intent));
    }
  }
  intents.check(isUnsettled, isCovered);
}

function onlyEditsAreDirty(user: User, records: UntypedRecord[]): void {
  const isDirty = ({ subject, field }: User['edited'][number]) => field in subject.$.changes;
  // An order means nothing to a list of one, and something again when a member returns.
  if (!user.isUnsettled) user.edited = user.edited.filter((each) => each.isOrder || isDirty(each));
  for (const record of records) {
    for (const field of Object.keys(record.$.changes)) {
      const isEdited = user.edited.some(
        (each) => each.field === field && isSame(each.subject, record),
      );
      // A new record's attributes are all edits, and stay so if a read finds that it was created.
      if (!isEdited && record.$.isNew && ATTRIBUTES.includes(field)) {
        user.edited.push({ subject: record, field, value: record[field] });
        continue;
      }
      ensure(isEdited, 'only what was edited is dirty', () => `${nameOf(record)}.${field}`);
    }
  }
}

/** An attribute shows the newest word from the server, or else an edit that is not a draft's secret. */
function attributesAreCurrent(user: User, records: UntypedRecord[]): void {
  for (const record of records) {
    for (const field of ATTRIBUTES) {
      const place = `${nameOf(record)}.${field}`;
      const [shown, told] = [record[field], user.told.get(place)?.value];
      if (shown === told || user.mayShowFromAction(place, shown)) continue;
      const isEdit = user.isWriting || field in record.$.changes;
      const detail = () => `${place} is ${shown}, and the server last said ${told}`;
      const job = isEdit ? undefined : user.jobs.explain(place, shown);
      ensure(job !== 'outdated', 'a pending value gives way to news', detail);
      ensure(isEdit || job, 'the newest answer wins', detail);
      ensure(user.published.has(shown), 'a draft is private', detail);
    }
  }
}

function identitiesAreSingle(user: User, records: UntypedRecord[]): void {
  const names = records.map(nameOf);
  ensure(new Set(names).size === names.length, 'no identity is held twice', () => `${names}`);
  for (const record of records) {
    const isFound = record.id === undefined || user.store.find(record.type, record.id) === record;
    ensure(isFound, 'no identity is held twice', () => nameOf(record));
  }
}

/** The records as a draft has them, or as the store does. */
export function recordsIn(user: User, form?: Form): UntypedRecord[] {
  if (!form) return user.records();
  const copies = user.records().map((record) => form.draft.edit(record));
  const isOwn = (record: UntypedRecord) =>
    !record.$.isRemoved &&
    !record.$.isRemoving &&
    record.$.isNew &&
    !copies.some((copy) => isSame(copy, record));
  return [...copies, ...form.added.filter(isOwn)];
}

function linksAgree(user: User, all: UntypedRecord[]): void {
  for (const form of [undefined, ...user.forms.filter(({ intents }) => intents.list.length)]) {
    const records = new Map(
      (form ? recordsIn(user, form) : all).map((record) => [nameOf(record), record]),
    );
    const where = form ? 'in a draft' : 'in the store';
    for (const [name, record] of records) {
      for (const end of user.endsOf(record)) {
        const names = namesIn(show(record, end.name, end));
        const detail = () => `${where}, ${name}.${end.name} is [${names}]`;
        ensure(
          names.length < 2 || new Set(names).size === names.length,
          'no identity is held twice',
          detail,
        );
        const loaded = namesIn(record[end.name]);
        const expected = names.filter((each) => records.has(each));
        ensure(`${loaded}` === `${expected}`, 'a relationship reads as its loaded members', detail);
        for (const target of end.inverse ? expected : []) {
          const mirrored = namesIn(
            show(records.get(target) as UntypedRecord, `${end.inverse}`, end),
          );
          ensure(mirrored.includes(name), 'inverses agree', () => `${detail()}, not ${target}'s`);
        }
      }
    }
  }
}

function flagsSettle(user: User, records: UntypedRecord[]): void {
  const { read, write } = user.running;
  const isIdle = !user.world.pendingOf(user).length;
  ensure(!isIdle || !(read + write), 'every call ends', () => `${read} reads, ${write} writes`);
  if (write || !user.hasWritten) return;
  user.hasWritten = false;
  for (const record of records) {
    const { $ } = record;
    const isStuck = $.isPending && !user.jobs.isOpenFor(record);
    ensure(!$.isSaving && !$.isRemoving && !isStuck, 'flags settle', () => $.lid);
  }
  for (const { draft } of user.forms) ensure(!draft.isSaving, 'flags settle', () => 'a draft');
}

/** The checks that follow every step. */
export const CHECKS: Check[] = [
  editsStay,
  onlyEditsAreDirty,
  attributesAreCurrent,
  identitiesAreSingle,
  linksAgree,
  flagsSettle,
];

/** Call it before the answer to a read or an action, and its result after: it undoes no later write. */
export function watchLateAnswer(user: User, sentAt: number, kind: 'read' | 'action'): () => void {
  const find = (name: unknown) => user.store.find(...(`${name}`.split(':') as [string, string]));
  const holds = ({ fact }: User['written'][number]) => {
    const record = find(fact.subject);
    return !!record && isBorneOut(fact, show(record, fact.field, fact.end));
  };
  const written = user.written.filter((each) => each.stamp > sentAt && holds(each));
  const deleted = [...user.deleted].filter(([name, stamp]) => stamp > sentAt && !find(name));
  return () => {
    for (const each of written) {
      ensure(holds(each), `no ${kind} undoes a later write`, () => describeFact(each.fact));
    }
    for (const [name] of deleted) ensure(!find(name), `no ${kind} undoes a deletion`, () => name);
  };
}

/** What a draft's save has sent is the store's now, over any edit that the store had. */
export function endSave(user: User, form: Form, sent: Intent[], isOk: boolean): void {
  form.saves = form.saves.filter((each) => each !== sent);
  // A save that fails may have saved some records, and others may have needed no request.
  const isSaved = (intent: Intent) =>
    sent.includes(intent) && (isOk || (isShown(intent) ? isBeneath(intent) : !!intent.isHeard));
  for (const intent of sent.filter(isSaved)) {
    user.intents.drop((each) => !isShown(each) && user.intents.isContrary(each, intent));
  }
  form.intents.drop(isSaved);
}
