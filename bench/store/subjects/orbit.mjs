import { MemorySource } from '@orbit/memory';
import { RecordSchema } from '@orbit/records';
import { autorun, createAtom, transaction } from 'mobx';
import { mapValues, TYPES } from '../blog.mjs';
import { readResourceRow } from '../list-page.mjs';

const models = (inverses) =>
  mapValues(TYPES, ({ attributes, relationships }) => ({
    attributes: mapValues(attributes, () => ({})),
    relationships: mapValues(relationships, ({ type, many, inverse }) => ({
      kind: many ? 'hasMany' : 'hasOne',
      type,
      inverse: inverses ? inverse : undefined,
    })),
  }));

export function open({ inverses, observed }) {
  const schema = new RecordSchema({ models: models(inverses) });
  // `useBuffer` stays off: it makes a memory cache slower.
  const { cache } = new MemorySource({ schema, autoValidate: false });
  const find = observed ? trackedFinder(cache) : (identity) => cache.getRecordSync(identity);
  return {
    // These resources are Orbit records as they are, so it is spared its deserializer.
    sync({ data, included }) {
      const operations = [...data, ...included].map((record) => ({ op: 'updateRecord', record }));
      transaction(() => cache.update(operations));
      return data.map(({ type, id }) => ({ type, id }));
    },
    readRow: (identity) => readResourceRow(find(identity), find),
    autorun,
  };
}

/** Orbit does not track reads. An atom a record costs it less than a live query a row would. */
function trackedFinder(cache) {
  const atoms = mapValues(TYPES, () => new Map());
  cache.on('patch', ({ record }) => atoms[record.type].get(record.id)?.reportChanged());
  return (identity) => {
    const byId = atoms[identity.type];
    if (!byId.has(identity.id)) byId.set(identity.id, createAtom('record'));
    byId.get(identity.id).reportObserved();
    return cache.getRecordSync(identity);
  };
}
