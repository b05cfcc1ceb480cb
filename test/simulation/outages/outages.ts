import fc from 'fast-check';
import { Chooser } from '../commands/command';
import { RELATIONSHIPS, type RelationshipKind, TYPES } from '../schema';
import { type Step, search, stepsOf } from '../seeds';
import { Browser, fetchAll, type Tab } from './browser';
import { COMMANDS } from './commands';
import { end } from './ending';

// One or two tabs share a storage and an outbox, while the network comes and goes and pages are
// killed, also in the middle of a commit. `ledger.ts` has what the server must hold in the end.

const steps = stepsOf(COMMANDS, fc.nat(1), 60);

const setups = fc.record({
  relationship: fc.constantFrom(...(Object.keys(RELATIONSHIPS) as RelationshipKind[])),
  tabs: fc.constantFrom(1, 2),
  safeguard: fc.constantFrom('none', 'client id', 'key'),
  noContent: fc.boolean(),
  isLinkageSparse: fc.boolean(),
});

async function play(browser: Browser, steps: Step[]): Promise<void> {
  const { setup, tabs, globals } = browser;
  const real = Object.keys(globals).map(
    (name) => [name, Object.getOwnPropertyDescriptor(globalThis, name)] as const,
  );
  for (const [name, value] of Object.entries(globals)) {
    Object.defineProperty(globalThis, name, { value, configurable: true });
  }
  try {
    for (const name of ['a', 'b'].slice(0, setup.tabs)) tabs.push(await browser.open(name));
    for (const type of TYPES) fetchAll(browser, tabs[0] as Tab, type);
    await browser.calm();
    for (const [name, at, numbers] of steps) {
      const tab = tabs[at % tabs.length] as Tab;
      const command = COMMANDS[name];
      const { doom } = tab;
      if (command?.isEdit) tab.doom = undefined;
      await command?.run(browser, tab, new Chooser(numbers));
      await browser.rest();
      tab.doom ??= doom;
    }
    await end(browser);
  } catch (error) {
    (error as Error).message += `\n\n${JSON.stringify(setup)}\n${browser.log.join('\n')}`;
    throw error;
  } finally {
    for (const tab of tabs) tab.page.kill();
    for (const [name, descriptor] of real) {
      if (descriptor) Object.defineProperty(globalThis, name, descriptor);
      else Reflect.deleteProperty(globalThis, name);
    }
  }
}

/** Plays the scenario of each seed, and gives the first failure. A test can put a faulty storage in. */
export async function simulateOutages(
  first: number,
  count: number,
  faulty?: () => Browser['storage'],
) {
  const property = fc.asyncProperty(fc.noBias(setups), fc.noBias(steps), (setup, steps) =>
    play(new Browser(setup, faulty?.()), steps),
  );
  return search(property, first, count, !faulty);
}
