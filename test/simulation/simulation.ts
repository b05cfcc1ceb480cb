import fc from 'fast-check';
import { autorun } from 'mobx';
import { Chooser, type Command } from './commands/command';
import { conflicts } from './commands/conflicts';
import { drafts } from './commands/drafts';
import { editing } from './commands/editing';
import { jobs } from './commands/jobs';
import { network } from './commands/network';
import { requests } from './commands/requests';
import { undoing } from './commands/undoing';
import { end } from './ending';
import { RELATIONSHIPS, type RelationshipKind } from './schema';
import { type Step, search, stepsOf } from './seeds';
import { User } from './user';
import { dirtOf, viewOf } from './view';
import { ensure } from './violation';
import { type Setup, type StoreMaker, World } from './world';

// Two stores share a memory server over a network that delays, reorders, duplicates, drops, fails
// and redirects. A scenario is plain data: a setup, and steps that name a command and who runs it.
// `checks.ts` follows every step and `ending.ts` the last. To add an event, add a `Command`.

export const COMMANDS: Record<string, Command> = {
  ...editing,
  ...requests,
  ...network,
  ...drafts,
  ...undoing,
  ...conflicts,
  ...jobs,
};

export interface Scenario {
  setup: Setup;
  steps: Step[];
}

export interface Options {
  commands?: Record<string, Command>;
  makeStore?: StoreMaker;
  /** `false` reports a failure as it was found. */
  shrinks?: boolean;
  /** Runs before the first request, to add checks, disposers and the like. */
  prepare?(world: World): unknown;
}

const MAX_STEPS = 50;

function scenarios(commands: Record<string, Command>): fc.Arbitrary<Scenario> {
  const sometimes = (odds: number) => fc.nat(odds - 1).map((number) => number === odds - 1);
  const kinds = Object.keys(RELATIONSHIPS) as RelationshipKind[];
  return fc.noBias(
    fc.record({
      setup: fc.record({
        relationships: fc
          .tuple(fc.constantFrom(...kinds), fc.constantFrom(...kinds), sometimes(4))
          .map(([a, b, isBoth]) => (isBoth ? [a, b] : [a])),
        ids: sometimes(4).map((isLarge) => (isLarge ? ['1', '2', '3'] : ['1', '2'])),
        links: fc.array(fc.nat(1023), { maxLength: 6 }),
        isSecondSchemaless: sometimes(3),
        hasClientIds: sometimes(3),
        noContent: sometimes(2),
        isLinkageSparse: sometimes(3),
        isObserved: sometimes(5),
        isLocking: sometimes(3),
        hasJobs: sometimes(4),
      }),
      // The first user acts more, since most faults need several things to happen in one store.
      steps: stepsOf(commands, sometimes(3).map(Number), MAX_STEPS),
    }),
  );
}

/** Has a reaction follow each store, and checks that it saw the last change. */
function observe(world: World): void {
  const look = (user: User) =>
    `${viewOf(user)}\n${dirtOf(user)} ${user.history.canUndo} ${user.forms[0]?.draft.isDirty}`;
  const seen = new Map<User, string>();
  for (const user of world.users) world.disposers.push(autorun(() => seen.set(user, look(user))));
  world.checks.push((user) =>
    ensure(
      seen.get(user) === look(user),
      'readers hear of every change',
      () => `\n${seen.get(user)}\nand not\n${look(user)}`,
    ),
  );
}

/** Plays one scenario. Throws at the first rule that is broken, with the story so far. */
export async function play({ setup, steps }: Scenario, options: Options = {}): Promise<void> {
  const { commands = COMMANDS, makeStore, prepare } = options;
  const world = new World(setup, makeStore);
  try {
    await prepare?.(world);
    if (setup.isObserved) observe(world);
    for (const user of world.users) user.load();
    for (const [name, at, numbers] of steps) {
      const user = world.users[at] as User;
      const told = world.log.length;
      const concerned = await commands[name]?.run(user, new Chooser(numbers));
      if (world.log.length === told) continue;
      await world.rest(concerned instanceof User ? concerned : user);
    }
    await end(world);
  } catch (error) {
    (error as Error).message += `\n\n${JSON.stringify(setup)}\n${world.log.join('\n')}`;
    throw error;
  } finally {
    for (const dispose of world.disposers) dispose();
  }
}

/** Plays the scenario of each seed. Gives the first failure, shrunk, or nothing if all pass. */
export async function simulate(first: number, count: number, options: Options = {}) {
  const property = fc.asyncProperty(scenarios(options.commands ?? COMMANDS), (scenario) =>
    play(scenario, options),
  );
  return search(property, first, count, options.shrinks);
}
