import { JsonApiDataStore } from 'jsonapi-datastore';
import { readRow } from '../list-page.mjs';

// It logs a warning for every relationship that has links.
console.log = () => {};

export function open() {
  const store = new JsonApiDataStore();
  return { sync: (document) => store.sync(document), readRow };
}
