import { EDITED } from '@jsonapi-live/graph';
import fc from 'fast-check';
import { ATTRIBUTES, DRAFTS, IDS, sideOf } from './graph-world';

// Arbitrary steps for a `World`. A step names its entry by a side of the relationship and an id, so
// it fits every shape. A to-one takes the first of a step's members.

const pick = fc.constantFrom;
const record = (model) => fc.record(model, { noNullPrototype: true });
const step = (is, model) =>
  record({ is: fc.constant(is), side: pick(0, 1), id: pick(...IDS), ...model });

/** Every list of distinct ids, shortest first. */
function listsOf(ids) {
  const longer = ids.flatMap((id) =>
    listsOf(ids.filter((other) => other !== id)).map((rest) => [id, ...rest]),
  );
  return [[], ...longer].sort((a, b) => a.length - b.length);
}

const plain = listsOf(IDS).map((ids) => ids.map((id) => ({ id })));
const withMeta = plain.map((list) =>
  list.map(({ id }, n) => (n % 2 ? { id } : { id, meta: { n } })),
);
// Short lists come more often, since it is by leaving members out that lists disagree.
const members = pick(...plain, ...plain.slice(0, 4), [], [], ...withMeta);
const value = pick(0, 1, null, { deep: [0] }, { deep: [1] });
const layer = pick(EDITED, EDITED, ...DRAFTS);

export const attributes = step('attributes', {
  attributes: fc.record({ x: value, y: value }, { requiredKeys: [], noNullPrototype: true }),
});
export const wholeLinkage = step('linkage', { members, extent: fc.constant('whole') });
export const linkage = step('linkage', {
  members,
  extent: pick('whole', 'whole', 'whole', 'start', 'part', 'without'),
});
export const deletion = step('deletion');

export const valueEdit = step('value', { layer, name: pick(...ATTRIBUTES), value });
export const assignment = step('assign', { layer, members });
export const memberEdit = step('members', { layer, members, kind: pick('link', 'unlink') });
export const edit = fc.oneof(assignment, assignment, memberEdit, valueEdit);
export const move = fc.oneof(
  step('send'),
  step('send'),
  step('fail'),
  step('rollback', { layer }),
  step('publish', { layer: pick(...DRAFTS) }),
);

export const serverStep = fc.oneof(linkage, linkage, linkage, linkage, attributes, deletion);
export const anyStep = fc.oneof(serverStep, serverStep, edit, edit, edit, move);

export const listOf = (item, maxLength = 12) => fc.array(item, { maxLength, size: 'max' });

/**
 * Server steps, stamped in the order `sent`, and the same steps in an order in which they may have
 * `arrived`. A deletion is stamped when it completes, so nothing stamped later arrives before it.
 */
export function race(item, maxLength = 8) {
  return listOf(fc.tuple(item, fc.nat(maxLength * 2)), maxLength).map((pairs) => {
    const timed = pairs.map(([each, delay], index) => ({
      step: { ...each, stamp: index + 1 },
      at: index + (each.is === 'deletion' ? 0 : delay),
    }));
    const stepsOf = (list) => list.map((each) => each.step);
    return { sent: stepsOf(timed), arrived: stepsOf(timed.toSorted((a, b) => a.at - b.at)) };
  });
}

/** Only a to-many has members that can be said to have left. */
export const fitting = (shape, steps) =>
  steps.filter((each) => each.extent !== 'without' || sideOf(shape, each.side).kind === 'many');

/** Checks a property over some shapes, with the same cases on every run. */
export function forShapes(shapes, arbitraries, check, numRuns = 200) {
  fc.assert(fc.property(pick(...shapes), ...arbitraries, check), { seed: 1, numRuns });
}
