import { attr, Collection, hasMany, hasOne, resource } from 'jsonapi-live';
import { autorun } from 'mobx';
import { mapValues, TYPES } from '../blog.mjs';
import { readRow } from '../list-page.mjs';

const resources = Object.entries(TYPES).map(([name, { attributes, relationships }]) =>
  resource(name, {
    ...mapValues(attributes, (kind) => attr[kind]()),
    ...mapValues(relationships, ({ type, many, inverse }) =>
      (many ? hasMany : hasOne)(type, { inverse }),
    ),
  }),
);

export function open({ inverses }) {
  const store = new Collection(inverses ? { resources } : {});
  return { sync: (document) => store.sync(document), readRow, autorun };
}
