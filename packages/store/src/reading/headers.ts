import type { HeaderValues } from '@jsonapi-live/http';

/** Headers in any form, as one object with lower-case names. A later value wins. */
export function joinHeaders(...all: (HeaderValues | undefined)[]) {
  const pairs = all.flatMap((headers = {}) =>
    Symbol.iterator in headers ? [...(headers as Headers)] : Object.entries(headers),
  );
  return Object.fromEntries(pairs.map(([name, value]) => [name.toLowerCase(), value]));
}
