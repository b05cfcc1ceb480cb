import type { UntypedRecord } from 'jsonapi-live';
import { conflictsIn, resolve } from './commands/conflicts';
import { discard } from './commands/drafts';
import { say } from './commands/editing';
import { follow } from './commands/jobs';
import { fetchAll } from './commands/requests';
import { describeFact, isBorneOut, nameOf, namesIn } from './facts';
import { ATTRIBUTES, TYPES } from './schema';
import type { User } from './user';
import { lineOf } from './view';
import { ensure } from './violation';
import type { World } from './world';

function isUnsaved({ $ }: UntypedRecord): boolean {
  return $.isDirty || $.isNew;
}

async function refetch(user: User): Promise<void> {
  const onEnd = (isOk: boolean) => ensure(isOk, 'a read on a calm network works', () => '');
  for (const type of TYPES) fetchAll(user, type, true, onEnd);
  await user.world.calm(false);
}

/** A list that lacks a resource does not say that it was deleted: the app has to, as a push would. */
function reportDeletions(user: User): void {
  for (const { type, id, $ } of user.records()) {
    if (id === undefined || $.isNew || user.world.server.find(type, id)) continue;
    say(user, undefined, `hears that ${type}:${id} is gone`);
    user.store.syncRemoval({ type, id });
    user.intents.hear([]);
  }
}

/** Follows each job to its end. One that fails ends its `followJob`, so that can take several. */
async function followTheRest(user: User): Promise<void> {
  for (const job of user.jobs.open) {
    if (job.endedAt || !job.record) continue;
    follow(user, job.record);
    await user.world.calm();
  }
}

/** On a calm network, what a save reports as saved is on the server. */
async function saveTheRest(user: User): Promise<void> {
  const { world } = user;
  for (const conflict of conflictsIn(user)) resolve(user, undefined, conflict, 'mine');
  const intents = [...user.intents.list];
  let isSaved = false;
  say(user, undefined, 'saves all');
  const saving = user.store.saveAll(undefined, user.callOptions()).then((outcomes) => {
    isSaved = outcomes.every(({ ok }) => ok);
  });
  user.start('write', saving);
  await world.calm();
  for (const intent of isSaved ? intents : []) {
    const { subject, value, field } = intent;
    const row = subject.id === undefined ? undefined : world.server.find(subject.type, subject.id);
    // With no schema a store cannot know that edits at two ends are about one link.
    const isDoubled = !user.hasSchema && intent.end;
    // Once its other end has let go, an emptied to-one equals all that the store knows of the
    // server. It is clean, and cannot be sent against a link that nobody has told the store of.
    const isLetGo =
      value === null &&
      user.written.some(
        ({ fact }) =>
          fact.field === intent.end?.inverse && nameOf(fact.subject) !== nameOf(subject),
      );
    if (
      !row ||
      subject.$.isRemoved ||
      isLetGo ||
      isDoubled ||
      (value as typeof subject | null)?.$?.isRemoved
    )
      continue;
    ensure(isBorneOut(intent, row[field]), 'a saved edit is on the server', () =>
      describeFact(intent),
    );
  }
  const left = user.records().filter(isUnsaved);
  ensure(
    !isSaved || !left.length,
    'nothing is dirty once all is saved',
    () => `${left.map(nameOf)}`,
  );
}

function giveUp(user: User): void {
  for (const record of user.records()) {
    if (record.$.isNew) user.start('write', record.remove(user.callOptions()));
    else record.$.rollback();
  }
  user.intents.list = [];
}

function compareWithServer(user: User): void {
  const { server } = user.world;
  const expected = TYPES.flatMap((type) =>
    server.findAll(type).map((row) => {
      const links = user.endsOf(row).map(({ name }) => `${name}=[${namesIn(row[name])}]`);
      return [nameOf(row), ...ATTRIBUTES.map((field) => row[field]), ...links].join(' ');
    }),
  );
  const shown = user.records().map((record) => lineOf(user, record));
  const [a, b] = [shown, expected].map((lines) => lines.sort().join('\n'));
  ensure(a === b, 'the stores equal the server', () => `${user.name} has\n${a}\nand not\n${b}`);
}

/** The network calms, each user saves what they can and gives up the rest, and both refetch. */
export async function end(world: World): Promise<void> {
  world.note('the network calms');
  await world.calm();
  for (const user of world.users) {
    await followTheRest(user);
    for (const form of user.forms)
      if (form.edited.length || form.draft.isDirty) discard(user, form);
    reportDeletions(user);
    if (!user.intents.list.length && !user.records().some(isUnsaved)) continue;
    await world.rest(user);
    await saveTheRest(user);
    giveUp(user);
    await world.rest();
  }
  for (const user of world.users) {
    reportDeletions(user);
    await refetch(user);
    compareWithServer(user);
  }
}
