import fc from 'fast-check';
import { Chooser } from '../commands/command';
import { TYPES } from '../schema';
import { type Step, search, stepsOf } from '../seeds';
import { Browser, fetchAll, type Parts, type Tab } from './browser';
import { wrongClocks } from './clocks';
import { COMMANDS, WRITING } from './commands/all';
import { end } from './ending';
import { type Setup, setups } from './setup';

// One or two tabs share a storage and an outbox, while the network comes and goes and pages are
// killed, also in the middle of a commit, and clocks are wrong. `ledger.ts` has what the server must hold in the end,
// and `rules/` what must hold on the way.

const steps = stepsOf(COMMANDS, fc.nat(1), 70);

async function play(browser: Browser, steps: Step[]): Promise<void> {
  const { setup, tabs, globals, clocks } = browser;
  const real = Object.keys(globals).map(
    (name) => [name, Object.getOwnPropertyDescriptor(globalThis, name)] as const,
  );
  for (const [name, value] of Object.entries(globals)) {
    Object.defineProperty(globalThis, name, { value, configurable: true });
  }
  clocks.start();
  try {
    for (const name of ['a', 'b'].slice(0, setup.tabs)) tabs.push(await browser.open(name));
    for (const type of TYPES) fetchAll(browser, tabs[0] as Tab, type);
    await browser.calm();
    for (const [step, [name, at, numbers]] of steps.entries()) {
      const jump = clocks.jump(step);
      if (jump) browser.note(jump);
      const tab = tabs[at % tabs.length] as Tab;
      const command = COMMANDS[name];
      if (!command || (command.needs && !browser.has(command.needs))) continue;
      const { doom } = tab;
      const { moment } = browser;
      if (command.isEdit) tab.doom = undefined;
      if (WRITING.has(name)) browser.beforeWriting();
      await clocks.in(tab.name, () => command.run(browser, tab, new Chooser(numbers)));
      if (browser.moment > moment) await browser.rest();
      tab.doom ??= doom;
    }
    await end(browser);
  } catch (error) {
    (error as Error).message += `\n\n${browser.story}`;
    throw error;
  } finally {
    clocks.stop();
    for (const tab of tabs) tab.page.kill();
    for (const [name, descriptor] of real) {
      if (descriptor) Object.defineProperty(globalThis, name, descriptor);
      else Reflect.deleteProperty(globalThis, name);
    }
  }
}

/** How a run differs from the usual one. */
export interface Variant extends Parts {
  /** What every scenario has, whatever its seed says. */
  setup?: Partial<Setup>;
  /** `false` reports a failure as it was found, which is quicker. */
  shrinks?: boolean;
}

/** Plays the scenario of each seed, and gives the first failure. */
export async function simulateOutages(first: number, count: number, variant: Variant = {}) {
  let broken: { rule?: string } | undefined;
  const property = fc.asyncProperty(
    fc.noBias(setups),
    fc.noBias(steps),
    fc.noBias(wrongClocks),
    (setup, steps, clocks) =>
      play(new Browser({ ...setup, clocks, ...variant.setup }, variant), steps).catch((error) => {
        // Shrinking has to keep to the rule that was broken first, or it may end at another fault.
        broken ??= error;
        if (error.rule === broken?.rule) throw error;
      }),
  );
  return search(property, first, count, variant.shrinks);
}
