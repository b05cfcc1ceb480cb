import { describe, expect, it } from 'vitest';
import * as steps from '../../../test/support/graph-steps';
import { LAYERS, nameOf, WITH_INVERSE, World } from '../../../test/support/graph-world';
import { membersAt, SERVER } from './index';

const { fitting, forShapes, listOf, race } = steps;

/** Whatever is wrong with the links that some layers show. A deleted entry's own are left out. */
function disagreements(world, layers) {
  const found = [];
  for (const layer of layers) {
    const targetsAt = (entry, slot) =>
      (membersAt(entry, slot, layer) ?? []).map((member) => member.entry);
    for (const { entry, slot, name } of world.relationships) {
      if (entry.isVoid) continue;
      const targets = targetsAt(entry, slot);
      const note = (problem) => found.push(`In layer ${layer}, ${name} ${problem}.`);
      if (slot.kind === 'one' && targets.length > 1) note('has several targets');
      if (new Set(targets).size < targets.length) note('repeats a member');
      for (const target of targets) {
        if (target.isVoid) note(`holds the deleted ${nameOf(target)}`);
        else if (!targetsAt(target, slot.inverseOn(target)).includes(entry)) {
          note(`holds ${nameOf(target)}, which does not hold it`);
        }
      }
    }
  }
  return found;
}

function expectAgreement(shape, list, layers) {
  const world = new World(shape);
  const found = fitting(shape, list).flatMap((step) => {
    world.run(step);
    return disagreements(world, layers);
  });
  expect(found).toEqual([]);
}

describe('the two ends of an inverse agree', () => {
  it('after each document and deletion, however they race and contradict each other', () => {
    forShapes(WITH_INVERSE, [race(steps.serverStep, 12)], (shape, { arrived }) => {
      expectAgreement(shape, arrived, [SERVER]);
    });
  });

  it('when one document contradicts itself', () => {
    forShapes(
      WITH_INVERSE,
      [listOf(steps.linkage, 8)],
      (shape, list) => {
        const stamped = list.map((step, index) => ({ ...step, stamp: index < 2 ? 1 : 2 }));
        expectAgreement(shape, stamped, [SERVER]);
      },
      100,
    );
  });

  it('in every layer, as edits are made, sent, failed, published and overtaken by the server', () => {
    forShapes(
      WITH_INVERSE,
      [listOf(steps.anyStep, 16)],
      (shape, list) => {
        expectAgreement(shape, list, LAYERS);
      },
      200,
    );
  });
});
