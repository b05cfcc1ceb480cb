import { isSame, type UntypedRecord } from 'jsonapi-live';
import { recordsIn } from '../checks';
import { nameOf } from '../facts';
import { ATTRIBUTES, TYPES } from '../schema';
import type { Form, User } from '../user';
import type { Command } from './command';
import { say } from './editing';

export function conflictsIn(user: User, form?: Form): [UntypedRecord, string][] {
  return recordsIn(user, form).flatMap((record) =>
    Object.keys(record.$.conflicts).map((field): [UntypedRecord, string] => [record, field]),
  );
}

export function resolve(
  user: User,
  form: Form | undefined,
  [subject, field]: [UntypedRecord, string],
  side: 'mine' | 'theirs',
): void {
  const end = user.endsOf(subject).find(({ name }) => name === field);
  say(user, form, `resolves ${nameOf(subject)}.${field} as ${side}`);
  user.world.locks?.see(user.name, { subject, field, end }, subject.$.conflicts[field]?.theirs);
  subject.$.resolve(field, side);
  if (side === 'mine') return;
  user.jobs.disturb(subject, field);
  (form ?? user).intents.drop((each) => isSame(each.subject, subject) && each.field === field);
}

export const conflicts: Record<string, Command> = {
  /** Someone with no store changes an attribute or a to-one, mostly one that the user is editing. */
  interfere: {
    weight: 5,
    run(user, choose) {
      const { world } = user;
      if (!world.setup.isLocking && !world.setup.hasJobs) return;
      const edit = choose.of([user, ...user.forms].flatMap(({ edited }) => edited));
      const rows = TYPES.flatMap((type) => world.server.findAll(type));
      const aimed = rows.find((row) => edit && nameOf(row) === nameOf(edit.subject));
      const row = aimed ?? choose.of(rows);
      if (!row) return;
      const toOnes = user.endsOf(row).filter(({ isMany }) => !isMany);
      const fields = [...ATTRIBUTES, ...toOnes.map(({ name }) => name)];
      const field = fields.find((each) => aimed && each === edit?.field) ?? `${choose.of(fields)}`;
      const end = toOnes.find(({ name }) => name === field);
      const target = end && choose.of(rows.filter(({ type }) => end.targets.includes(type)));
      const text = `${field === 'name' ? `${row.name}/` : ''}${world.token('c')}`;
      const value = end ? (target ? { type: target.type, id: target.id } : null) : text;
      world.note(`someone sets ${nameOf(row)}.${field} to ${target ? nameOf(target) : value}`);
      world.server.update(row.type, row.id, { [field]: value });
      world.locks?.check(world.now());
    },
  },
  resolve: {
    weight: 4,
    run(user, choose) {
      const forms = [undefined, ...user.forms.filter(({ draft }) => draft.hasConflicts)];
      const form = choose.of(forms);
      const conflict = choose.of(conflictsIn(user, form));
      if (conflict) resolve(user, form, conflict, choose.oneIn(3) ? 'theirs' : 'mine');
    },
  },
};
