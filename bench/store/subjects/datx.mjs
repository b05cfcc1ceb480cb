import { Attribute, Collection, Model } from '@datx/core';
import { jsonapi } from '@datx/jsonapi';
import { autorun, runInAction } from 'mobx';
import { TYPES } from '../blog.mjs';
import { readRow } from '../list-page.mjs';

const models = Object.entries(TYPES).map(([type, { attributes, relationships }]) => {
  class Record extends jsonapi(Model) {
    static type = type;
  }
  for (const name of Object.keys(attributes)) Attribute()(Record.prototype, name);
  for (const [name, { type, many }] of Object.entries(relationships)) {
    Attribute({ [many ? 'toMany' : 'toOne']: type })(Record.prototype, name);
  }
  return Record;
});

class Store extends jsonapi(Collection) {
  static types = models;
}

export function open() {
  const store = new Store();
  return { sync: (document) => runInAction(() => store.sync(document)), readRow, autorun };
}
