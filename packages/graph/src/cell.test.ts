import { autorun } from 'mobx';
import { describe, expect, it } from 'vitest';
import * as steps from '../../../test/support/graph-steps';
import { ALL_SHAPES, DRAFTS, textOf, World } from '../../../test/support/graph-world';
import { cellOf, EDITED, SENT, SERVER, targetsOf, valueAt } from './index';

const { fitting, forShapes, listOf } = steps;

/** A reading has to hold each entry whose coming or going may change it, shown or not. */
function readField(cell) {
  const { entry, slot, layer } = cell;
  const value = valueAt(entry, slot, layer);
  if (slot.isRelationship) {
    for (const target of targetsOf(entry.edge(slot))) cell.hold(target);
    for (const member of value ?? []) cell.hold(member.entry);
  }
  return value;
}

/** Each follows a cell, calls `wake` when it is woken, and returns the function that stops it. */
const FOLLOWERS = {
  MobX(_graph, cell, wake) {
    return autorun(() => wake(cell.get()));
  },
  'a signal'(graph, cell, wake) {
    const trigger = () => wake(cell.get());
    graph.createSignal = () => ({ track() {}, trigger, isObserved: () => true });
    trigger();
    return () => {};
  },
};

/** Follows every field in four layers, and the list of each table. */
function readersOf(world, follow) {
  const fields = [SERVER, SENT, EDITED, DRAFTS[0]].flatMap((layer) =>
    world.fields.map(({ entry, slot, name }) => ({
      name: `${name} in layer ${layer}`,
      cell: cellOf(entry, layer, slot, readField),
      actual: () => valueAt(entry, slot, layer),
      text: (value) => textOf(slot, value),
    })),
  );
  const lists = [...world.graph.tables.values()].map((table) => ({
    name: `the list of ${table.type}`,
    cell: table.list,
    actual: () =>
      table
        .entries()
        .filter((entry) => entry.exists)
        .sort((a, b) => a.rank - b.rank),
    text: (entries) => entries.map((entry) => entry.id).join(),
  }));
  return [...fields, ...lists].map((reader) => {
    reader.stop = follow(world.graph, reader.cell, (value) => {
      reader.wakes++;
      reader.value = value;
    });
    return reader;
  });
}

/** Runs a transaction, and lists the readers that it woke wrongly, left stale or gave a copy. */
function mistakesIn(readers, transact, isExact = true) {
  const before = readers.map((reader) => {
    reader.wakes = 0;
    return reader.value;
  });
  transact();
  return readers.flatMap(({ name, cell, actual, text, value, wakes }, index) => {
    const [from, to] = [text(before[index]), text(actual())];
    if (text(value) !== to) return `${name} shows ${text(value)}, not ${to}`;
    if (wakes > 1 || (isExact && wakes !== +(from !== to)))
      return `${name} woke ${wakes} times, from ${from} to ${to}`;
    return cell.peek() === value ? [] : `${name} lost its reference`;
  });
}

describe.each(Object.keys(FOLLOWERS))('a cell that %s follows', (follower) => {
  function check(transact, isExact?) {
    const writes = listOf(listOf(steps.anyStep, 3), 8);
    forShapes(
      ALL_SHAPES,
      [writes],
      (shape, groups) => {
        const world = new World(shape);
        const readers = readersOf(world, FOLLOWERS[follower]);
        const mistakes = groups.flatMap((group) =>
          transact(world, fitting(shape, group)).flatMap((run) =>
            mistakesIn(readers, run, isExact),
          ),
        );
        for (const { stop } of readers) stop();
        expect(mistakes).toEqual([]);
      },
      40,
    );
  }

  it('wakes once after a write if its value differs, and otherwise sleeps and keeps its reference', () => {
    check((world, group) => group.map((step) => () => world.run(step)));
  });

  it('sleeps through whatever one write changes and changes back', () => {
    check((world, group) => [
      () =>
        world.graph.write(() => {
          for (const step of group) world.run(step);
        }, 'server'),
    ]);
  });

  // Cells are compared after each write, so one that a later write changes back may still wake.
  it('wakes at most once for a transaction of several writes, and is never left stale', () => {
    check(
      (world, group) => [
        () =>
          world.graph.batch(() => {
            for (const step of group) world.run(step);
          }),
      ],
      false,
    );
  });
});
