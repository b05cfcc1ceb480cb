import assert from 'node:assert/strict';
import { isDeepStrictEqual } from 'node:util';
import { Collection } from 'jsonapi-live';
import { FIELDS, type Field, type Kind, Lacking, modelOf } from './model';
import type { Target } from './target';
import { createWitness } from './witness';

export type Trial = ReturnType<typeof createTrial>;

export interface Scenario {
  title: string;
  /** A clear error is an answer too, so the target need not declare it. */
  mayBeRefused?: boolean;
  run(trial: Trial): Promise<void>;
}

export const idsOf = (records = []) => records.map(({ id }) => id);

/** Asserts that two lists hold the same ids, each as often, in any order. */
export function assertSameIds(actual: string[], expected: string[], what: string) {
  const message = `${what}: got [${actual}], expected [${expected}]`;
  assert.ok(isDeepStrictEqual(actual.toSorted(), expected.toSorted()), message);
}

/** What one run of one scenario works with: a new store, a witness, and the checks between them. */
export function createTrial(target: Target, fixtures, hasSchema: boolean) {
  const model = modelOf(target);
  const { types, names, path, named } = model;
  const witness = createWitness(target);
  const exchanges: { method: string; url: string; body?: string; status: number; text: string }[] =
    [];

  async function recordingFetch(url, init) {
    const response = await (target.options.fetch ?? fetch)(url, init);
    const { method = 'GET', body } = init;
    const text = await response.clone().text();
    exchanges.push({ method, url: String(url), body, status: response.status, text });
    return response;
  }

  function open(options = {}) {
    const store = new Collection({
      ...target.options,
      ...(hasSchema && { resources: model.resources }),
      fetch: recordingFetch,
      retry: false,
      onWarning: () => {},
      ...options,
    });
    store.on('saved', ({ record, isNew }) => isNew && witness.adopt(record.type, record.id));
    return store;
  }
  const store = open();

  const relationship = (record, field: Field) => record.$.relationship(names[field]);

  /** Loads a to-many to its last page, and resolves to the ids of the records that it then shows. */
  async function loadAll(record, field: Field, options = {}) {
    const list = relationship(record, field);
    await list.load(options);
    while (list.hasNext) await list.loadMore();
    return idsOf(record[names[field]]);
  }

  /** A list may be a part of the true one, but then it must not say that it is the whole. */
  function assertNotMisleading(record, field: Field, expected: string[]) {
    const { linkage, identifiers } = relationship(record, field);
    const shown = idsOf(identifiers);
    const due = linkage === 'complete' ? expected : expected.filter((id) => shown.includes(id));
    assertSameIds(shown, due, `The store's ${linkage} "${field}"`);
  }

  /** Asserts that the server holds these values, that the record shows them, and that it is clean. */
  async function assertSaved(record, values: object) {
    for (const [field, expected] of Object.entries(values)) {
      const stored = await witness.read(record.id, field);
      const { to, isMany } = FIELDS[field];
      if (isMany) {
        assertSameIds(stored, expected, `The server's "${field}"`);
        assertNotMisleading(record, field, expected);
        continue;
      }
      const shown = record[names[field] + (to ? 'Id' : '')];
      const plain = (value) => (expected instanceof Date && value ? new Date(value) : value);
      assert.deepEqual(
        { field, stored: plain(stored), shown: plain(shown) },
        { field, stored: expected, shown: expected },
      );
    }
    assert.deepEqual(record.$.changes, {});
  }

  return {
    ...model,
    ...fixtures,
    target,
    witness,
    exchanges,
    store,
    open,
    relationship,
    loadAll,
    assertNotMisleading,
    assertSaved,
    /** Ends the scenario unless the server sends this member of a relationship unasked. */
    async need(id: string, field: Field, member: 'data' | 'self' | 'related') {
      const { data, links } = await witness.peek(id, field);
      if ((member === 'data' ? data : links?.[member]) !== undefined) return;
      const what = member === 'data' ? 'linkage unless it is included' : `${member} link`;
      throw new Lacking(`"${field}" has no ${what}`);
    },
    add: (kind: Kind, values: object) => store.add(types[kind], named(values)),
    /** The query for the articles whose body is `mark`, and so for nobody else's. */
    marked: (mark: string) => store.query(types.articles).where({ [names.body]: mark }),
    async load(kind: Kind, id: string, include?: string) {
      return (await store.fetch(types[kind], id, { include: include && path(include) })).data;
    },
  };
}
