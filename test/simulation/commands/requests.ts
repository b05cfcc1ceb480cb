import { nameOf } from '../facts';
import { TYPES } from '../schema';
import type { User } from '../user';
import type { Chooser, Command } from './command';
import { say } from './editing';

/** A record with something to save, more often than not. */
function unsavedOf(user: User, choose: Chooser) {
  const unsaved = user.records().filter(({ $ }) => $.isDirty || $.isNew);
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

export const requests: Record<string, Command> = {
  save: {
    weight: 13,
    run(user, choose) {
      const record = unsavedOf(user, choose);
      if (!record) return;
      const field = choose.oneIn(4) && choose.of(user.endsOf(record))?.name;
      say(user, undefined, `saves ${nameOf(record)} ${field || ''}`);
      user.allowRepeat(record);
      user.start('write', field ? record.saveRelationship(field) : record.save());
    },
  },
  saveAll: {
    weight: 7,
    run(user, choose) {
      const options = { atomic: choose.oneIn(2), concurrency: choose.of([4, 1, 2]) };
      say(user, undefined, `saves all, ${JSON.stringify(options)}`);
      const outcomes = user.store.saveAll(undefined, options);
      user.start(
        'write',
        outcomes
          .then((list) => list.find(({ ok }) => !ok))
          .then((bad) => bad && Promise.reject(bad.error)),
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
      user.start('write', record.remove({ optimistic }), () => user.hidden.delete(record));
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
