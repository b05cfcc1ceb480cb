import { hashOf } from '../transport/headers';

/** An `Idempotency-Key` for another request of the same save: the same one each time it is tried. */
export function deriveKey(key: string, subject: unknown): string {
  // A key may be written as a quoted string.
  return key.replace(/"?$/, (quote) => `-${hashOf(subject).toString(36)}${quote}`);
}
