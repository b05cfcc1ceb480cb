import { isPlain } from '@jsonapi-live/document';
import { detach, mapValues } from '@jsonapi-live/store';

/** A deep copy of plain data that is tied to no record or observable. Class instances are kept. */
export function copyOf(value: unknown): unknown {
  // `detach` refuses cycles, but hands out a record's own value, which nobody may change.
  return isPlain(value) ? copyTree(detach(value)) : value;
}

function copyTree(value: unknown): unknown {
  return isPlain(value) ? mapValues(value, copyTree) : value;
}
