import { build } from 'esbuild';
import fc from 'fast-check';
import { attr, resource } from 'jsonapi-live/schema';
import { validate } from 'jsonapi-live/server';
import { createArbitraries, createMemoryServer } from 'jsonapi-live/testing';
import { expect, it } from 'vitest';
import { z } from 'zod';
import { resources } from '../../../../test/support/press';

const any = createArbitraries(fc, resources, { keyCase: 'kebab' });
const draw = (arbitrary) => fc.sample(arbitrary, { seed: 1, numRuns: 100 });

it('makes valid documents of every form', () => {
  const documents = draw(any.document('articles'));
  expect(documents.flatMap((document) => validate(document))).toEqual([]);
  expect(
    new Set(documents.map(({ data, included }) => `${Array.isArray(data)} ${!included?.length}`))
      .size,
  ).toBe(4);
  expect(draw(any.resource('tags')).flatMap((data) => validate({ data }))).toEqual([]);
});

it('makes data whose two sides agree, so a server takes it as it is', () => {
  for (const data of draw(any.data())) {
    const server = createMemoryServer({ resources, data });
    for (const { type } of resources) expect(server.findAll(type)).toEqual(data[type]);
  }
});

it('keeps to rules, or asks for an arbitrary that does', () => {
  const users = resource('users', {
    age: attr.integer().require((age) => age >= 18 && age < 120),
    email: attr(z.email()),
  });
  expect(() => createArbitraries(fc, [users]).attributes('users')).toThrow('no valid users.email');
  const attributes = { users: { email: fc.constant('a@example.org') } };
  expect(
    draw(createArbitraries(fc, [users], { attributes }).attributes('users')).every(
      ({ age }) => age >= 18,
    ),
  ).toBe(true);
});

it('damages copies, of which some stay valid and many do not', () => {
  const [original] = draw(any.document('comments'));
  const before = structuredClone(original);
  const invalid = draw(any.mutated(fc.constant(original))).filter(
    (document) => validate(document).length,
  );
  expect(invalid.length).toBeGreaterThan(30);
  expect(invalid.length).toBeLessThan(100);
  expect(original).toEqual(before);
});

it.each(['testing', 'server'])('lets /%s load with no other package installed', async (entry) => {
  const { metafile } = await build({
    entryPoints: [`packages/entries/src/${entry}.ts`],
    bundle: true,
    write: false,
    metafile: true,
  });
  expect(Object.keys(metafile.inputs).filter((file) => file.includes('node_modules'))).toEqual([]);
});
