import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { blog, ids } from '../../../../test/support/saving';

const LINKS = [
  ['articles', 'author', 'people'],
  ['articles', 'comments', 'comments'],
  ['articles', 'tags', 'tags'],
  ['people', 'articles', 'articles'],
  ['comments', 'article', 'articles'],
  ['comments', 'author', 'people'],
  ['tags', 'articles', 'articles'],
] as const;
const FIELDS = {
  articles: { title: 'New' },
  people: { firstName: 'Mary', lastName: 'Somerville' },
  comments: { body: 'New' },
  tags: { name: 'new' },
};
const change = fc.tuple(
  fc.constantFrom(...LINKS),
  fc.nat(3),
  fc.nat(3),
  fc.constantFrom('link', 'link', 'link', 'unlink', 'reverse', 'mark'),
);

describe.each([{ concurrency: 1 }, { concurrency: 4 }, { atomic: true }])(
  'saveAll with %j',
  (options) => {
    it('leaves the server with the links that the store showed, and nothing unsaved', async () => {
      const holds = fc.asyncProperty(
        fc.array(change, { maxLength: 12, size: 'max' }),
        async (changes) => {
          const { store, server } = blog();
          for (const type of Object.keys(FIELDS)) await store.fetchMany(type);
          const pools = new Map(
            Object.entries(FIELDS).map(([type, fields]) => [
              type,
              [
                store.add(type, fields),
                store.add(type, fields),
                ...store.findAll(type).slice(0, 2),
              ],
            ]),
          );
          // The edits of a marked record go with it, so the marks come first and it makes none.
          const ordered = [...changes].sort((a, b) => +(b[3] === 'mark') - +(a[3] === 'mark'));
          for (const [[type, name, targetType], from, to, verb] of ordered) {
            const [record, target] = [pools.get(type)?.[from], pools.get(targetType)?.[to]];
            if (!record || !target || record.$.isMarkedForRemoval) continue;
            const value = record[name];
            if (verb === 'mark') record.$.markForRemoval();
            else if (!Array.isArray(value)) record[name] = verb === 'link' ? target : null;
            else if (verb === 'reverse') value.reverse();
            else record.$.relationship(name)[verb === 'link' ? 'add' : 'remove'](target);
          }
          const stays = (record: { $: { isMarkedForRemoval: boolean } }) =>
            !record.$.isMarkedForRemoval;
          const shown = LINKS.flatMap(([type, name]) =>
            store
              .findAll(type)
              .filter(stays)
              .map((record) => ({
                record,
                name,
                targets: [record[name] ?? []].flat().filter(stays),
              })),
          );

          expect(
            (await store.saveAll(undefined, options)).flatMap(({ error }) => error ?? []),
          ).toEqual([]);
          const members = (value: unknown) => ids([value ?? []].flat()).sort();
          for (const { record, name, targets } of shown) {
            const stored = server.find(record.type, record.id as string)?.[name];
            expect([members(stored), members(record[name])]).toEqual([
              members(targets),
              members(targets),
            ]);
          }
          expect(await store.saveAll()).toEqual([]);
        },
      );
      await fc.assert(holds, { seed: 1, numRuns: 25 });
    });
  },
);
