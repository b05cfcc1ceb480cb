import { expect, it } from 'vitest';
import { withLeanHttp } from '../lean-http';
import * as broken from './broken';
import { simulateOutages } from './outages';

it.each([1, 51])(
  'tabs keep every rule through restarts and outages, from seed %i',
  async (first) => {
    expect(await withLeanHttp(() => simulateOutages(first, 50))).toBeUndefined();
  },
);

it.each([
  [4458, 'a create in doubt that a new schema rules out is not joined and posted again'],
  [15418, "a failed job's value does not come back over a later queued one"],
  [31267, 'a job outlasts a restart and a read that shows an earlier write'],
  [36641, "the store's older edit does not come back over a draft's queued save"],
  [51654, 'a job beneath a queued write survives a restart'],
  [37618, 'a confirmed part of an atomic save sends the values that did not arrive'],
])('in seed %i, %s', async (seed) => {
  expect(await withLeanHttp(() => simulateOutages(seed, 1))).toBeUndefined();
});

const LOST = /is lost|on the server|changes nothing|empties|"saved" is true/;

it.each([
  ['a storage that loses unsaved edits', broken.losing('edits/'), [], LOST],
  ['a storage that loses queued writes', broken.losing('write/'), [], LOST],
  ['a store that trusts its clock', broken.trustsItsClock, [], /equal the server|changes nothing/],
  ['a store that ignores locks', broken.ignoresLocks, ['locking'], /overwritten unseen/],
  ['a store that drops the edits of a failed job', broken.dropsFailedJobs, ['jobs'], /failed job/],
  ['a store that cannot follow a job', broken.forgetsJobs, ['jobs'], /followed to its end/],
  ['a store that trusts a sign-in page', broken.trustsSignInPages, ['sign-in'], /"saved" is true/],
  [
    'a store that repeats a create after a 5xx',
    broken.repeatsAfterServerErrors,
    ['server errors'],
    /created twice/,
  ],
  ['a store whose actions do not wait', broken.rushesActions, ['actions'], /no action overtakes/],
  ['a store that splits an atomic save', broken.splitsAtomicSaves, ['atomic'], /one request/],
  ['a store that queues no atomic save', broken.failsAtomicSavesOffline, ['atomic'], /is queued/],
  ['a draft that skips a second save', broken.skipsSecondDraftSaves, ['drafts'], /a draft saved/],
  ['a store that drops outdated writes', broken.dropsOutdatedWrites, ['upgrade'], /its schema/],
])('the simulation catches %s', async (_, parts, hazards, rule) => {
  // One fault can break several rules, so the search goes on until it breaks the one that is meant.
  const rules = [];
  for (let seed = 1; seed <= 500 && !rule.test(rules.at(-1)); seed++) {
    const variant = { ...parts, setup: { hazards }, shrinks: false };
    const failure = await withLeanHttp(() => simulateOutages(seed, 1, variant));
    if (failure) rules.push(failure.error.rule);
  }
  expect(rules).toContainEqual(expect.stringMatching(rule));
});
