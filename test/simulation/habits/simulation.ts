import fc from 'fast-check';
import type { Dialect } from 'jsonapi-live';
import { type Step, search, stepsOf } from '../seeds';
import { ensure } from '../violation';
import { COMMANDS, type Pick } from './commands';
import { Database, IDS, idsOf, typeOf } from './data';
import { type Habits, PAGE_SIZE, SERVERS } from './habits';
import { User, type World } from './user';

// Two stores read and edit the relationships of a server that lists less than it holds, in the ways
// of one real server. Answers may be late, but none is lost: the simulation beside this one does that.

interface Scenario {
  server: string;
  links: [article: string, other: string][];
  isSecondSchemaless: boolean;
  /** How the stores catch up in the end. */
  ending: 'load' | 'include';
  steps: Step[];
}

export interface Options {
  servers?: string[];
  /** Changes the server's dialect, to see that a wrong one is caught. */
  adjust?(dialect: Dialect): Dialect;
  /** Checks only what the server holds, so that a store that shows a wrong list goes on to save it. */
  isServerOnly?: boolean;
  shrinks?: boolean;
}

function scenarios(servers: string[]): fc.Arbitrary<Scenario> {
  const others = IDS.filter((id) => typeOf(id) !== 'articles');
  const link = fc.tuple(fc.constantFrom(...idsOf('articles')), fc.constantFrom(...others));
  return fc.noBias(
    fc.record({
      server: fc.constantFrom(...servers),
      links: fc.array(link, { maxLength: 24, size: 'max' }),
      isSecondSchemaless: fc.boolean(),
      ending: fc.constantFrom('load' as const, 'include' as const),
      steps: stepsOf(COMMANDS, fc.nat(1), 30),
    }),
  );
}

async function play(scenario: Scenario, { adjust, isServerOnly }: Options): Promise<void> {
  const { steps, ...setup } = scenario;
  const habits = SERVERS[setup.server] as Habits;
  const database = new Database();
  for (const [id, other] of setup.links) database.change(id, [other]);
  const dialect = adjust?.(habits.dialect) ?? habits.dialect;
  const world: World = { database, habits, dialect, log: [] };
  const users = [
    new User(world, 'Ann', habits.hidden ?? [], true),
    new User(world, 'Bob', [], !setup.isSecondSchemaless),
  ];
  try {
    for (const [name, at, numbers] of steps) {
      const user = users[at] as User;
      const choices = numbers.values();
      const pick: Pick = (items) => items[(choices.next().value ?? 0) % items.length] as never;
      world.log.push(`${user.name}: ${name}`);
      const { revision } = database;
      const dated = await COMMANDS[name]?.run(user, pick);
      user.check(typeof dated === 'number' ? dated : revision, isServerOnly);
    }
    for (const user of isServerOnly ? [] : users) await end(user, setup.ending);
  } catch (error) {
    (error as Error).message += `\n\n${JSON.stringify(setup)}\n${world.log.join('\n')}`;
    throw error;
  }
}

/** Reads each relationship again, which has to bring it in line with the server, removals included. */
async function end(user: User, ending: Scenario['ending']): Promise<void> {
  const { database, dialect, log } = user.world;
  for (const { arrive } of user.delayed) await arrive();
  for (const { id, key, record, relationship } of user.relationships()) {
    log.push(`${user.name} catches up on ${id}.${key}`);
    const members = database.members(id, key);
    const mayBeCut = dialect.isPartial && members.length >= PAGE_SIZE;
    if (ending === 'include' && !mayBeCut) await record.$.reload({ include: [key] });
    else {
      await relationship.load({ force: true });
      while (relationship.hasNext) await relationship.loadMore();
    }
    const named = relationship.identifiers.map((each) => each.id).sort();
    const loaded = [record.$.get(key) ?? []].flat().map((each) => (each as { id: string }).id);
    const visible = members.filter((member) => !user.hidden.includes(member));
    ensure(
      `${named}|${loaded.sort()}|${relationship.linkage}` === `${members}|${visible}|complete`,
      'no list stays wrong',
      () =>
        `${id}.${key} is [${named}], ${relationship.linkage}, with [${loaded}] loaded. The server has [${members}].`,
    );
  }
}

/** Plays the scenario of each seed. Gives the first failure, shrunk, or nothing if all pass. */
export async function simulateHabits(first: number, count: number, options: Options = {}) {
  const { servers = Object.keys(SERVERS), shrinks } = options;
  const property = fc.asyncProperty(scenarios(servers), (scenario) => play(scenario, options));
  return search(property, first, count, shrinks);
}
