import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { isContested, replay } from '../../../test/support/graph-replay';
import * as steps from '../../../test/support/graph-steps';
import {
  ALL_SHAPES,
  IDS,
  sideOf,
  textOf,
  WITH_INVERSE,
  WITH_RIVALS,
  WITHOUT_INVERSE,
  WITHOUT_RIVALS,
  World,
} from '../../../test/support/graph-world';
import { isComplete, membersAt, SERVER, valueAt } from './index';

// Stamped writes commute. Unless they are of one document, steps have stamps of their own, as
// requests do.

const { fitting, forShapes, race } = steps;
const linksAfter = (shape, list) => new World(shape, fitting(shape, list)).links(SERVER);

describe('attributes', () => {
  it('each hold the newest value given since the last deletion, in any order of arrival', () => {
    const news = race(
      fc.oneof(steps.attributes, steps.attributes, steps.attributes, steps.deletion),
      14,
    );
    forShapes(['lone to-one'], [news], (shape, { sent, arrived }) => {
      const world = new World(shape, arrived);
      for (const id of IDS) {
        const own = sent.filter((step) => step.id === id);
        const alive = own.slice(own.findLastIndex((step) => step.is === 'deletion') + 1);
        const entry = world.graph.table('a').entry(id);
        expect(entry.exists).toBe(alive.length > 0);
        if (!entry.exists) continue;
        const { x, y } = Object.assign({}, ...alive.map((step) => step.attributes));
        const read = (name) => valueAt(entry, entry.table.slot(name), SERVER);
        expect([read('x'), read('y')]).toEqual([x, y]);
      }
    });
  });
});

describe('linkage', () => {
  it('that arrives in order overwrites what it contradicts, at either end, and nothing else', () => {
    forShapes(ALL_SHAPES, [race(steps.linkage)], (shape, { sent }) => {
      expect(linksAfter(shape, sent)).toEqual(replay(shape, sent));
    });
  });

  it('that is whole and has no inverse commutes exactly, order and meta included', () => {
    const check = (shape, { sent, arrived }) => {
      const world = new World(shape, arrived);
      for (const id of IDS) {
        const newest = sent.findLast((step) => step.id === id);
        if (!newest) continue;
        const { entry, slot, members } = world.resolve(newest);
        expect(textOf(slot, membersAt(entry, slot, SERVER))).toBe(textOf(slot, members));
      }
    };
    forShapes(WITHOUT_INVERSE, [race(steps.wholeLinkage)], check, 60);
  });
});

// Parts and inverses append members as they arrive, so a list's order and meta may depend on the
// order of arrival. The properties from here on are about which links there are.

describe('linkage with no to-one for an inverse', () => {
  it('gives the same links in any order of arrival, whole or in parts, from either end', () => {
    forShapes(
      WITHOUT_RIVALS,
      [race(steps.linkage)],
      (shape, { sent, arrived }) => {
        expect(linksAfter(shape, arrived)).toEqual(replay(shape, sent));
      },
      300,
    );
  });

  // A first page is left out. It shows a list to be cut only by differing from the list that is
  // held, and that does depend on the order of arrival.
  it('is known in full once a whole list has come, whatever other parts come before or after', () => {
    const news = race(steps.linkage.filter(({ extent }) => extent !== 'start'));
    forShapes(
      ['lone to-many', 'many to many', 'friends'],
      [news],
      (shape, { sent, arrived }) => {
        const world = new World(shape, arrived);
        const wholes = sent
          .filter(({ extent }) => extent === 'whole')
          .map((step) => world.resolve(step));
        for (const { entry, slot, name } of world.relationships) {
          const wasGiven = wholes.some((whole) => whole.entry === entry && whole.slot === slot);
          expect(isComplete(entry, slot), name).toBe(wasGiven);
        }
      },
      60,
    );
  });

  // This holds only while a deleted id stays unused. Once it is loaded again, a response from before
  // the deletion can still link it through an inverse, which in order would not have lasted.
  it('loses exactly the links of a deleted entry, even to responses that were sent before', () => {
    const news = race(fc.oneof(steps.linkage, steps.linkage, steps.linkage, steps.deletion));
    forShapes(
      WITHOUT_RIVALS,
      [news],
      (shape, { sent, arrived }) => {
        const ownerOf = (step) => sideOf(shape, step.side).type + step.id;
        const deletions = sent.filter((step) => step.is === 'deletion');
        const isKept = (step) =>
          !deletions.some((each) => ownerOf(each) === ownerOf(step) && each.stamp < step.stamp);
        const links = replay(
          shape,
          sent.filter((step) => step.is === 'linkage' && isKept(step)),
        );
        expect(linksAfter(shape, arrived.filter(isKept))).toEqual(
          links.filter((link) => !deletions.some((each) => link.includes(ownerOf(each)))),
        );
      },
      150,
    );
  });
});

describe('linkage with a to-one for an inverse', () => {
  // This is less than commuting. A link that gave way to a rival leaves no stamp behind, and a to-one
  // ignores a response whose target has since disowned it. So if the rival is itself out of date,
  // the older link may stay, or come back.
  it('keeps every link that should stand, and no other unless a newer rival contested it', () => {
    forShapes(
      WITH_RIVALS,
      [race(steps.linkage)],
      (shape, { sent, arrived }) => {
        const [links, expected] = [linksAfter(shape, arrived), replay(shape, sent)];
        const isExcused = (link) => !expected.includes(link) && isContested(shape, sent, link);
        expect(links.filter((link) => !isExcused(link))).toEqual(expected);
      },
      400,
    );
  });

  it('commutes when only the to-one side of a one-to-many is ever given', () => {
    const news = race(steps.linkage.map((step) => ({ ...step, side: 0 })));
    forShapes(
      ['one to many', 'tree'],
      [news],
      (shape, { sent, arrived }) => {
        expect(linksAfter(shape, arrived)).toEqual(replay(shape, sent));
      },
      80,
    );
  });
});

describe('one document that contradicts itself', () => {
  it('keeps a link that one end names and the other leaves out, whichever comes first', () => {
    const named = steps.wholeLinkage.filter(({ members }) => members.length > 0);
    forShapes(
      WITH_INVERSE,
      [named, fc.boolean()],
      (shape, step, isNamedFirst) => {
        const naming = { ...step, stamp: 1 };
        const silent = { ...naming, side: 1 - step.side, id: step.members[0].id, members: [] };
        // An entry that is its own friend has only one end to speak from.
        fc.pre(silent.id !== naming.id);
        const both = isNamedFirst ? [naming, silent] : [silent, naming];
        expect(linksAfter(shape, both)).toEqual(replay(shape, [naming]));
      },
      80,
    );
  });
});
