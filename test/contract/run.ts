import { AssertionError } from 'node:assert';
import { JsonApiError } from 'jsonapi-live';
import { createFixtures } from './fixtures';
import { Lacking } from './model';
import { errors } from './scenarios/errors';
import { filters } from './scenarios/filters';
import { includes } from './scenarios/includes';
import { linking } from './scenarios/linking';
import { loading } from './scenarios/loading';
import { paging } from './scenarios/paging';
import { writes } from './scenarios/writes';
import type { Limits, Target } from './target';
import { createTrial, type Scenario } from './trial';
import { createWitness } from './witness';

const GROUPS = { filters, paging, includes, loading, writes, linking, errors };

/** A scenario in one of the two ways to use a store, with what the target says of it. */
export interface Check extends Scenario {
  group: string;
  /** The title, followed by "(schema)" or "(no schema)". A target's limits may give either. */
  name: string;
  hasSchema: boolean;
  declared?: { status: 'refused' | 'differs'; reason: string };
}

export interface Outcome {
  status: 'passed' | 'refused' | 'differs' | 'not run' | 'failed';
  /** The reason for a limit. For a failure, the fault and the store's last requests. */
  note?: string;
}

/** Every check for a target. It throws if the target names a scenario that does not exist. */
export function checksFor(target: Target): Check[] {
  const checks = Object.entries(GROUPS).flatMap(([group, scenarios]) =>
    scenarios.flatMap((scenario) =>
      [true, false].map((hasSchema) => {
        const name = `${scenario.title} (${hasSchema ? '' : 'no '}schema)`;
        return { ...scenario, group, name, hasSchema };
      }),
    ),
  );
  const find = (title: string | RegExp) => {
    const matches = (text: string) => (title instanceof RegExp ? title.test(text) : title === text);
    const found = checks.filter((check) => matches(check.title) || matches(check.name));
    if (!found.length) throw new Error(`${target.name} names "${title}", which is no scenario.`);
    return found;
  };
  const declare = (status, limits: Limits = {}) => {
    for (const [reason, titles] of Object.entries(limits)) {
      for (const check of titles.flatMap(find)) check.declared = { status, reason };
    }
  };
  if (target.filters) {
    const taken = target.filters.flatMap(find);
    for (const check of checks.filter(({ group }) => group === 'filters')) {
      check.mayBeRefused = false;
      if (!taken.includes(check)) check.declared = { status: 'refused', reason: 'no such filter' };
    }
  }
  declare('refused', target.refuses);
  declare('differs', target.differs);
  return checks;
}

/** Runs checks on a target, one at a time. `close` resolves to the number of records left behind. */
export function createRunner(target: Target) {
  const owner = createWitness(target);
  const fixtures = createFixtures(owner, target);
  let leftBehind = 0;
  return {
    async run(check: Check): Promise<Outcome> {
      const trial = createTrial(target, fixtures, check.hasSchema);
      const error = await check.run(trial).catch((thrown) => thrown);
      trial.store.reset();
      leftBehind += await trial.witness.cleanUp();
      return judge(check, error, trial.exchanges);
    },
    close: async () => leftBehind + (await owner.cleanUp()),
  };
}

/** A declared limit is checked like any other claim, so it can neither go stale nor hide a fault of another kind. */
function judge({ declared, mayBeRefused }: Check, error, exchanges): Outcome {
  if (error instanceof Lacking) return { status: 'not run', note: error.message };
  const status = statusOf(error);
  if (status === declared?.status) return { status, note: declared.reason };
  if (!declared && status === 'passed') return { status };
  // A server's crash is an error too, but not one that tells a user what to do.
  const isClear = status === 'refused' && !(error.status >= 500);
  if (!declared && isClear && mayBeRefused) return { status, note: error.message };
  const lines = [
    declared && `The target declares this as "${declared.status}": ${declared.reason}.`,
    error ? (status === 'failed' ? error.stack : String(error)) : 'It passed.',
    ...exchanges.slice(-4).map(describeExchange),
  ];
  return { status: 'failed', note: lines.filter(Boolean).join('\n') };
}

function statusOf(error): Outcome['status'] {
  if (!error) return 'passed';
  if (error instanceof AssertionError) return 'differs';
  const isRefusal =
    error instanceof JsonApiError && ['query', 'usage', 'response'].includes(error.code);
  return isRefusal ? 'refused' : 'failed';
}

function describeExchange({ method, url, body = '', status, text }) {
  const answer = text.replace(/\s+/g, ' ').slice(0, 600);
  return `> ${method} ${decodeURIComponent(url)} ${body}\n< ${status} ${answer}`;
}
