import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import * as steps from '../../../test/support/graph-steps';
import { ALL_SHAPES, isFromServer, LAYERS, nameOf, World } from '../../../test/support/graph-world';
import {
  dropEdit,
  EDITED,
  fileEdit,
  isFiled,
  membersAt,
  SERVER,
  setMembers,
  setTarget,
  setValue,
} from './index';

const { fitting, forShapes, listOf } = steps;
const history = listOf(steps.anyStep);
const valuesIn = (world, layers) => layers.map((layer) => world.values(layer));

/** One edit, as it is filed, for a step. */
function editFor(world, step, layer) {
  const { entry: owner, slot, members } = world.resolve(step);
  const edit = { owner, slot, layer, stamp: world.graph.now() };
  const target = members[0]?.entry ?? null;
  if (step.is === 'value') {
    return { ...edit, kind: 'value', slot: owner.table.slot(step.name), value: step.value };
  }
  if (slot.kind === 'one') return { ...edit, kind: 'link', target, value: members[0]?.meta };
  if (step.kind && target) return { ...edit, kind: step.kind, target };
  return { ...edit, kind: 'order', value: members };
}

describe('filing and dropping', () => {
  it('leaves every layer as it was, whichever edit is dropped first', () => {
    const added = listOf(fc.tuple(steps.edit, fc.constantFrom(...LAYERS.slice(1)), fc.nat(3)), 4);
    forShapes(
      ALL_SHAPES,
      [history, added],
      (shape, list, intents) => {
        const world = new World(shape, fitting(shape, list));
        const { graph } = world;
        const state = () => [
          ...valuesIn(world, LAYERS),
          world.edits().map((edit) => edit.stamp),
          graph.emptied.size,
        ];
        const before = state();
        const filed = intents.map(([step, layer, turn]) => ({
          turn,
          edit: graph.write(() => fileEdit(editFor(world, step, layer))),
        }));
        expect(filed.every(({ edit }) => isFiled(edit))).toBe(true);
        for (const { edit } of filed.sort((a, b) => a.turn - b.turn))
          graph.write(() => dropEdit(edit));
        expect(state()).toEqual(before);
      },
      80,
    );
  });

  it('leaves no trace once all edits are dropped: each layer shows what the server alone said', () => {
    forShapes(
      ALL_SHAPES,
      [history],
      (shape, list) => {
        const world = new World(shape, fitting(shape, list));
        const unedited = new World(shape, fitting(shape, list).filter(isFromServer));
        world.graph.write(() => world.edits().forEach(dropEdit));
        expect(valuesIn(world, LAYERS)).toEqual(Array(LAYERS.length).fill(unedited.values(SERVER)));
        expect(world.entries.filter((entry) => entry.edits).map(nameOf)).toEqual([]);
        expect(world.graph.emptied.size).toBe(0);
      },
      80,
    );
  });
});

describe('an assignment', () => {
  it('shows in no layer beneath its own, and if it is made in a draft, in no other draft', () => {
    forShapes(
      ALL_SHAPES,
      [history, steps.edit],
      (shape, list, step) => {
        const world = new World(shape, fitting(shape, list));
        const others = LAYERS.filter((layer) =>
          step.layer === EDITED ? layer < EDITED : layer !== step.layer,
        );
        const before = valuesIn(world, others);
        world.run(step);
        expect(valuesIn(world, others)).toEqual(before);
      },
      80,
    );
  });

  it('reads back in its layer, in order, whatever was edited before at either end', () => {
    forShapes(
      ALL_SHAPES,
      [history, steps.assignment],
      (shape, list, step) => {
        const world = new World(shape, fitting(shape, list));
        const { entry, slot, members } = world.resolve(step);
        fc.pre(!entry.isVoid && !members.some((member) => member.entry.isVoid));
        world.run(step);
        const names = (of = []) => of.map((member) => nameOf(member.entry));
        expect(names(membersAt(entry, slot, step.layer))).toEqual(names(members));
      },
      200,
    );
  });

  // To assign a field that was unknown, or known in part, says something new whatever the value.
  // The edits bring no `meta`, since a member that is assigned without any keeps what it has.
  it('of what the server holds takes back the edits to a field that is known in full', () => {
    const known = listOf(fc.oneof(steps.wholeLinkage, steps.attributes), 6);
    forShapes(
      ALL_SHAPES,
      [known, steps.wholeLinkage, listOf(steps.edit, 3)],
      (shape, list, last, edits) => {
        const { side, id } = last;
        const loaded = { is: 'attributes', side, id, attributes: { x: { deep: [0] }, y: 0 } };
        const world = new World(shape, [...list, last, loaded]);
        const { entry, slot } = world.resolve(last);
        const own = edits.map((step) => ({
          ...step,
          side,
          id,
          layer: EDITED,
          members: step.members?.map((member) => ({ id: member.id })),
        }));
        for (const step of own) world.run(step);
        world.graph.write(() => {
          for (const [name, value] of Object.entries(loaded.attributes)) {
            setValue(entry, entry.table.slot(name), EDITED, value);
          }
          const held = membersAt(entry, slot, SERVER);
          if (slot.kind === 'one') setTarget(entry, slot, EDITED, held[0]);
          else setMembers(entry, slot, EDITED, held);
        });
        expect(world.edits().map((edit) => `${edit.kind} ${edit.slot.name}`)).toEqual([]);
      },
      100,
    );
  });
});
