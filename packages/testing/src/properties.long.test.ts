import fc from 'fast-check';
import { Collection, DocumentError, ResponseError, ValidationError } from 'jsonapi-live';
import { createApi, serialize, validate } from 'jsonapi-live/server';
import { compare, createArbitraries, createMemoryServer } from 'jsonapi-live/testing';
import { describe, expect, it } from 'vitest';
import { resources } from '../../../test/support/press';

const types = resources.map(({ type }) => type);
const runs = (numRuns) => ({
  seed: Number(process.env.SEED ?? 1),
  numRuns: Number(process.env.RUNS ?? numRuns),
});

describe.each([undefined, 'kebab'])('with the key case %s', (keyCase) => {
  const api = createApi({ resources, keyCase });
  const any = createArbitraries(fc, resources, { keyCase });
  const documents = fc.oneof(...types.map(any.document));

  it('serializes synced records as the rows that they came from', () => {
    const property = fc.property(
      any.data(),
      fc.constantFrom('author.partner', 'comments.author', 'seeAlso'),
      (data, include) => {
        const store = new Collection({ resources, keyCase });
        const synced = types.map((type) =>
          store.sync(JSON.stringify(serialize(api, type, data[type]))),
        );
        const find = (type, id) => data[type].find((row) => row.id === id);
        for (const [index, type] of types.entries()) {
          const options = type === 'articles' ? { include } : {};
          const expected = serialize(api, type, data[type], { ...options, find });
          expect(compare(serialize(api, type, synced[index], options), expected)).toEqual([]);
        }
      },
    );
    fc.assert(property, runs(60));
  });

  const members = fc.uniqueArray(fc.nat(3), { maxLength: 3 });
  const step = fc.record({
    action: fc.constantFrom('create', 'edit', 'relate', 'saveRelationship', 'remove'),
    pick: fc.nat(),
    article: any.attributes('articles'),
    person: fc.option(any.attributes('people')),
    members,
  });

  async function perform(
    store,
    { action, pick, article: { views: _, ...values }, person, members },
  ) {
    const choose = (type, index) => store.findAll(type)[index % store.findAll(type).length];
    const tags = [...new Set(members.map((index) => choose('tags', index)))];
    const author = () => (person ? store.add('people', person) : choose('people', pick));
    const article = choose('articles', pick);
    if (action === 'create' || !article)
      return store.add('articles', { ...values, tags, author: author() }).save();
    if (action === 'remove') return article.remove();
    article.$.update(action === 'edit' ? values : { tags, author: author() });
    return action === 'saveRelationship' ? article.saveRelationship('tags') : article.save();
  }

  it('sends only what is valid, and what the server accepts', async () => {
    const sent = new Set();
    const property = fc.asyncProperty(
      any.data(),
      fc.array(step, { minLength: 1, maxLength: 5 }),
      fc.boolean(),
      async (data, steps, noContent) => {
        const server = createMemoryServer({ resources, keyCase, data, noContent });
        const store = new Collection({
          baseUrl: server.baseUrl,
          fetch: server.fetch,
          resources,
          keyCase,
        });
        for (const type of types) await store.fetchMany(type);
        for (const each of steps) {
          await perform(store, each).catch((error) =>
            expect(error).toBeInstanceOf(ValidationError),
          );
        }
        for (const { method, path, body, status } of server.requests) {
          const kind = path.includes('/relationships/')
            ? 'relationship'
            : method === 'POST'
              ? 'create'
              : 'update';
          expect(status).toBeLessThan(300);
          if (!body) continue;
          expect(validate(body, { kind })).toEqual([]);
          sent.add(kind);
        }
      },
    );
    await fc.assert(property, runs(60));
    expect([...sent].sort()).toEqual(['create', 'relationship', 'update']);
  });

  it.each([[resources], [undefined]])(
    'syncs a damaged document whole, or refuses it whole (%#)',
    (schema) => {
      const property = fc.property(any.mutated(documents), (document) => {
        const store = new Collection({ resources: schema, keyCase, onWarning() {} });
        const all = () => types.flatMap((type) => [...store.findAll(type)]);
        try {
          store.sync(document);
        } catch (error) {
          // A mutation can make an `errors` member, which is thrown as what it says.
          const isReport = error instanceof ResponseError && 'errors' in document;
          if (!isReport) expect(error).toBeInstanceOf(DocumentError);
          expect(all()).toEqual([]);
          return;
        }
        // Decoding is lazy, so a fault may show only on reading.
        for (const record of all())
          JSON.stringify([record, record.$.snapshot, record.$.toResource()]);
      });
      fc.assert(property, runs(300));
    },
  );
});

it('compares records in their wire form', () => {
  const read = (label) =>
    new Collection({ resources }).sync({ data: { type: 'tags', id: '1', attributes: { label } } });
  expect(compare(read('a'), read('a'))).toEqual([]);
  expect(compare(read('a'), read('b'))).toEqual(['tags 1: label is "a", expected "b"']);
});

it('serializes no part of a list as the whole, and no unsaved record', () => {
  const api = createApi({ resources });
  const store = new Collection({ resources });
  const article = store.sync({
    data: {
      type: 'articles',
      id: '1',
      relationships: { author: { data: { type: 'people', id: '1' } } },
    },
    included: [{ type: 'people', id: '1' }],
  });
  expect(serialize(api, 'articles', article, { include: 'author.articles' }).included).toEqual([
    { type: 'people', id: '1' },
  ]);
  expect(() => serialize(api, 'tags', store.add('tags', { label: 'a' }))).toThrow('save it first');
});
