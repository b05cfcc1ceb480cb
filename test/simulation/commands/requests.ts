import { isSame } from 'jsonapi-live';
import { ACTIONS } from '../actions';
import { claimRemoved, claimSaved, markedIn } from '../claims';
import { nameOf } from '../facts';
import { ATTRIBUTES, TYPES } from '../schema';
import type { User } from '../user';
import type { Chooser, Command } from './command';
import { EDITS, say, setAttribute } from './editing';

/** A record with something to save, more often than not. */
function unsavedOf(user: User, choose: Chooser) {
  const unsaved = user.records().filter(({ $ }) => $.isDirty || $.isNew || $.isSaving);
  return choose.of(choose.oneIn(5) || !unsaved.length ? user.records() : unsaved);
}

export function fetchAll(
  user: User,
  type: string,
  isIncluding: boolean,
  onEnd?: (isOk: boolean) => void,
): void {
  const include = user.ends
    .filter((end) => isIncluding && end.type === type)
    .map(({ name }) => name);
  user.start('read', user.store.fetchMany(type, { include }), onEnd);
}

function save(user: User, choose: Chooser): void {
  const record = unsavedOf(user, choose);
  if (!record) return;
  const field = choose.oneIn(4) && choose.of(user.endsOf(record))?.name;
  say(user, undefined, `saves ${nameOf(record)} ${field || ''}`);
  user.allowRepeat(record);
  const intents = user.intents.list.filter(
    (each) => isSame(each.subject, record) && (!field || each.field === field),
  );
  const claim = claimSaved(user, intents, markedIn([record]));
  const options = user.callOptions();
  const saving = field ? record.saveRelationship(field, options) : record.save(options);
  user.start('write', saving, (isOk) => isOk && claim());
}

export const requests: Record<string, Command> = {
  save: {
    weight: 10,
    run: save,
  },
  /** Writes that have something to send are what the rarer events need. */
  editAndSave: {
    weight: 8,
    async run(user, choose) {
      (choose.oneIn(2) ? choose.of(EDITS) : setAttribute)?.(user, choose);
      await user.world.rest(user);
      save(user, choose);
    },
  },
  saveAll: {
    weight: 7,
    run(user, choose) {
      const options = { atomic: choose.oneIn(2), concurrency: choose.of([4, 1, 2]) };
      say(user, undefined, `saves all, ${JSON.stringify(options)}`);
      const claim = claimSaved(user, [...user.intents.list], markedIn(user.records()));
      const outcomes = user.store.saveAll(undefined, { ...options, ...user.callOptions() });
      user.start(
        'write',
        outcomes
          .then((list) => list.find(({ ok }) => !ok))
          .then((bad) => bad && Promise.reject(bad.error)),
        (isOk) => isOk && claim(),
      );
    },
  },
  remove: {
    weight: 2,
    run(user, choose) {
      const record = choose.of(user.records());
      const optimistic = choose.oneIn(2);
      if (!record) return;
      say(user, undefined, `removes ${nameOf(record)}${optimistic ? ' optimistically' : ''}`);
      if (optimistic) user.hidden.add(record);
      const claim = claimRemoved(user, record);
      user.start('write', record.remove({ optimistic, ...user.callOptions() }), (isOk) => {
        if (!record.$.isPending) user.hidden.delete(record);
        if (isOk) claim();
      });
    },
  },
  act: {
    weight: 3,
    run(user, choose) {
      const saved = user.records().filter(({ $ }) => !$.isNew);
      const busy = saved.filter(({ $ }) => $.isDirty || $.isSaving);
      const record = choose.of(choose.oneIn(2) && busy.length ? busy : saved);
      if (!record) return;
      const name = choose.of(ACTIONS) as string;
      const include = choose.oneIn(3) ? [] : user.endsOf(record).map((end) => end.name);
      say(user, undefined, `calls ${name} on ${nameOf(record)}`);
      user.start('read', record.$.action(name, { include, ...user.callOptions() }));
    },
  },
  /** Reads one attribute, of a list or of a record. The answer to the latter has an ETag. */
  fetchSparse: {
    weight: 3,
    run(user, choose) {
      const record = choose.of(user.records().filter(({ $ }) => !$.isNew));
      if (!record) return;
      const field = choose.of(ATTRIBUTES) as string;
      const options = { fields: { [record.type]: [field] } };
      const isList = choose.oneIn(3);
      say(user, undefined, `reads the ${field} of ${isList ? record.type : nameOf(record)}`);
      const { store } = user;
      user.start('read', isList ? store.fetchMany(record.type, options) : record.$.reload(options));
    },
  },
  fetchAll: {
    weight: 4,
    run(user, choose) {
      say(user, undefined, 'fetches a list');
      fetchAll(user, choose.of(TYPES) as string, choose.oneIn(2));
    },
  },
  reload: {
    weight: 4,
    run(user, choose) {
      const record = choose.of(user.records().filter(({ $ }) => !$.isNew));
      if (!record) return;
      const field = choose.oneIn(2) && choose.of(user.endsOf(record))?.name;
      say(user, undefined, `reloads ${nameOf(record)} ${field || ''}`);
      user.start(
        'read',
        field ? record.$.relationship(field).load({ force: true }) : record.$.reload(),
      );
    },
  },
};
