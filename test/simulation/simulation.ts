import fc from 'fast-check';
import { autorun } from 'mobx';
import { Chooser, type Command } from './commands/command';
import { drafts } from './commands/drafts';
import { editing } from './commands/editing';
import { network } from './commands/network';
import { requests } from './commands/requests';
import { undoing } from './commands/undoing';
import { end } from './ending';
import { RELATIONSHIPS, type RelationshipKind } from './schema';
import { User } from './user';
import { dirtOf, viewOf } from './view';
import { ensure } from './violation';
import { type Setup, type StoreMaker, World } from './world';

// Two stores share a memory server over a network that delays, reorders, duplicates, drops and
// fails. A scenario is plain data: a setup, and steps that each name a command and who runs it.
// `checks.ts` follows every step and `ending.ts` the last. To add an event, add a `Command`.

export const COMMANDS: Record<string, Command> = {
  ...editing,
  ...requests,
  ...network,
  ...drafts,
  ...undoing,
};

export interface Scenario {
  setup: Setup;
  steps: [command: string, user: number, numbers: number[]][];
}

export interface Options {
  commands?: Record<string, Command>;
  makeStore?: StoreMaker;
  /** `false` reports a failure as it was found. */
  shrinks?: boolean;
  /** Runs before the first request, to add checks, disposers and the like. */
  prepare?(world: World): unknown;
}

const MAX_STEPS = 40;

function scenarios(commands: Record<string, Command>): fc.Arbitrary<Scenario> {
  const names = Object.entries(commands).flatMap(([name, { weight }]) => Array(weight).fill(name));
  const sometimes = (odds: number) => fc.nat(odds - 1).map((number) => number === odds - 1);
  const kinds = Object.keys(RELATIONSHIPS) as RelationshipKind[];
  // One large number gives a step all its choices, which is cheaper to make than a list of them.
  const numbers = fc
    .noShrink(fc.nat(2 ** 31 - 1))
    .map((seed) => Array.from({ length: 14 }, (_, at) => mix(seed, at)));
  // The first user acts more, since most faults need several things to happen in one store.
  const step = fc.tuple(fc.constantFrom(...names), sometimes(3).map(Number), numbers);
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
      }),
      steps: fc.array(step, { maxLength: MAX_STEPS, size: 'max' }),
    }),
  );
}

function mix(seed: number, at: number): number {
  const value = Math.imul(seed, 0x9e3779b1 + 2 * at * 0x85ebca6b);
  return Math.imul(value ^ (value >>> 15), 0xc2b2ae35) >>> 12;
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
  for (let seed = first; seed < first + count; seed++) {
    const { failed, errorInstance } = await fc.check(property, {
      seed,
      numRuns: 1,
      endOnFailure: options.shrinks === false,
    });
    if (failed) return { seed, error: errorInstance as Error };
  }
}
