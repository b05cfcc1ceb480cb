import { isSame, type UntypedRecord } from 'jsonapi-live';
import { type Fact, nameOf, namesIn, show } from '../facts';
import { type Intent, isBeneath, isHidden, isShown } from '../intents';
import { ATTRIBUTES } from '../schema';
import type { User } from '../user';
import { dirtOf, viewOf } from '../view';
import { ensure } from '../violation';
import type { Command } from './command';
import { EDITS, intend, say } from './editing';

function fieldsOf(user: User, records = user.records()) {
  return records.flatMap((subject) =>
    [
      ...ATTRIBUTES.map((field) => ({ field, end: undefined })),
      ...user.endsOf(subject).map((end) => ({ field: end.name, end })),
    ].map(({ field, end }) => ({ subject, field, end, plain: show(subject, field, end) })),
  );
}

/**
 * Undoes or redoes. Which step that takes is the history's business: the model holds it to never
 * reverting what others wrote, and from then on treats what it did as the user's own edits.
 */
function travel(user: User, way: 'undo' | 'redo'): void {
  const { history } = user;
  const isPromised = way === 'undo' ? history.canUndo : history.canRedo;
  const before = new Map(
    fieldsOf(user).map((each) => [`${nameOf(each.subject)}.${each.field}`, each.plain]),
  );
  const known = new Map(user.records().map((record) => [nameOf(record), record]));
  say(user, undefined, way);
  user.jobs.disturb();
  ensure(history[way]() === isPromised, 'canUndo and canRedo are true to their word', () => way);
  for (const record of user.records()) known.set(nameOf(record), record);
  const subjectOf = (name: string): UntypedRecord | string => known.get(name) ?? name;

  const changes = fieldsOf(user).flatMap(({ plain, ...place }): Intent[] => {
    const name = `${nameOf(place.subject)}.${place.field}`;
    const old = before.get(name);
    const [was, is] = place.end ? [namesIn(old), namesIn(plain)] : [[old], [plain]];
    const isTouched = () =>
      `${was}` !== `${is}` ||
      !before.has(name) ||
      user.everEdited.some(
        ({ subject, field }) => field === place.field && isSame(subject, place.subject),
      );
    if (place.field in place.subject.$.changes && isTouched()) user.edited.push(place);
    if (`${was}` === `${is}`) return [];
    if (before.has(name)) user.world.locks?.see(user.name, place, old);
    if (!place.end) {
      const told = user.told.get(name)?.value;
      const isOwn = (value: unknown) => user.published.has(value);
      const isReverted = old !== undefined && old === told && !isOwn(told) && !isOwn(plain);
      ensure(!isReverted, 'undo never reverts server data', () => `${name}: ${old} to ${plain}`);
      return [{ ...place, value: plain }];
    }
    if (!place.end.isMany) return [{ ...place, value: is[0] ? subjectOf(`${is[0]}`) : null }];
    const only = (list: unknown[], other: unknown[], has: Fact['has']) =>
      list
        .filter((each) => !other.includes(each))
        .map((each) => ({ ...place, value: subjectOf(`${each}`), has }));
    return [...only(was, is, false), ...only(is, was, true)];
  });
  // Nothing shows what it did to a record that is out of sight, or to the links to one.
  if (user.hidden.size) {
    for (const { plain } of fieldsOf(user, [...user.hidden])) user.published.add(plain);
    user.intents.drop((intent) => isHidden(intent) || intent.value === null);
    user.edited.push(...fieldsOf(user, [...user.hidden, ...user.records()]));
  }
  for (const change of changes) user.intents.overrule(change);
  // It may have handed a link from one end's edit to the other's, and left the link as it was.
  user.intents.drop((intent) => !!intent.end?.inverse && isShown(intent) && isBeneath(intent));
  // Where both ends of a link are dirty, nothing shows which of them holds this edit.
  const edits = changes.filter((change) => !change.end || !isBeneath(change));
  for (const edit of edits) {
    const isRival = (other: Intent) =>
      other.field === edit.end?.inverse ||
      (other.field === edit.field && other.subject !== edit.subject);
    if (!edit.end?.inverse || !edits.some((other) => other !== edit && isRival(other)))
      intend(user, undefined, edit);
  }
}

export const undoing: Record<string, Command> = {
  undo: { weight: 5, run: (user) => travel(user, 'undo') },
  redo: { weight: 2, run: (user) => travel(user, 'redo') },

  /** Here the outcome is known exactly: all is as it was, and then as the edits left it. */
  editUndoRedo: {
    weight: 4,
    run(user, choose) {
      const look = () => ({ view: viewOf(user, undefined, false), dirt: dirtOf(user) });
      const before = look();
      user.store.batch(() => {
        for (let count = 1 + +choose.oneIn(2); count--; ) choose.of(EDITS)?.(user, choose);
      });
      const after = look();
      if (after.view === before.view) return;
      for (const [way, expected] of [
        ['undo', before],
        ['redo', after],
      ] as const) {
        travel(user, way);
        const { view, dirt } = look();
        const detail = () =>
          `after ${way}:\n${view}\n${dirt}\nand not\n${expected.view}\n${expected.dirt}`;
        ensure(view === expected.view, 'undo and redo restore what was shown', detail);
        const isClean = dirt.every((place) => [...before.dirt, ...after.dirt].includes(place));
        // A rollback drops a pending value, and undo can bring that back only as an edit.
        ensure(isClean || user.jobs.open.length, 'undo leaves the mirrored side clean', detail);
      }
    },
  },
};
