import { useRecommendedStore as defineStore } from '@warp-drive/core';
import { setupSignals } from '@warp-drive/core/configure';
import { withDefaults } from '@warp-drive/core/reactive';
import { JSONAPICache } from '@warp-drive/json-api';
import { autorun, computed, createAtom, transaction } from 'mobx';
import { TYPES } from '../blog.mjs';
import { readRow } from '../list-page.mjs';

setupSignals(() => ({
  createSignal: () => createAtom('signal'),
  consumeSignal: (atom) => atom.reportObserved(),
  notifySignal: (atom) => atom.reportChanged(),
  createMemo(_object, _key, derive) {
    const memo = computed(derive);
    return () => memo.get();
  },
  willSyncFlushWatchers: () => false,
}));

const schemas = (inverses) =>
  Object.entries(TYPES).map(([type, { attributes, relationships }]) =>
    withDefaults({
      type,
      fields: [
        ...Object.keys(attributes).map((name) => ({ kind: 'field', name })),
        ...Object.entries(relationships).map(([name, { type, many, inverse }]) => ({
          kind: many ? 'hasMany' : 'belongsTo',
          name,
          type,
          options: { linksMode: true, async: false, inverse: (inverses && inverse) || null },
        })),
      ],
    }),
  );

const [Plain, WithInverses] = [false, true].map((inverses) =>
  defineStore({ cache: JSONAPICache, schemas: schemas(inverses) }),
);

export function open({ inverses }) {
  const store = inverses ? new WithInverses() : new Plain();
  // Both are made on first use, which is not part of a sync.
  void [store.schema, store.cache];
  return {
    sync: (document) => transaction(() => store.push(document)),
    readRow,
    autorun,
    close: () => store.destroy(),
  };
}
