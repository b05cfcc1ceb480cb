import { deepCopy } from '@jsonapi-live/document';
import { detach } from '@jsonapi-live/store';

/** A deep copy of plain data that is tied to no record or observable. Class instances are kept. */
export function copyOf(value: unknown): unknown {
  // `detach` refuses cycles, but hands out a record's own value, which nobody may change.
  return deepCopy(detach(value));
}
