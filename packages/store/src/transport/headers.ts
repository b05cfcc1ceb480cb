import type { HeaderValues } from '@jsonapi-live/http';

/** Headers in any form, as one object with lower-case names. A later value wins. */
export function joinHeaders(...all: (HeaderValues | undefined)[]) {
  const pairs = all.flatMap((headers = {}) =>
    Symbol.iterator in headers ? [...(headers as Headers)] : Object.entries(headers),
  );
  return Object.fromEntries(pairs.map(([name, value]) => [name.toLowerCase(), value]));
}

/** A write's headers for a read on its behalf, without those that are about that one request. */
export function forReading(headers: HeaderValues | undefined): HeaderValues | undefined {
  const pairs = Object.entries(joinHeaders(headers));
  return (
    headers && Object.fromEntries(pairs.filter(([name]) => !/^(if-|idempotency-key$)/.test(name)))
  );
}

/** A 64-bit FNV-1a hash of a value's JSON. */
export function hashOf(value: unknown): bigint {
  let hash = 0n;
  for (const char of JSON.stringify(value)) {
    hash = BigInt.asUintN(64, (hash ^ BigInt(char.codePointAt(0) as number)) * 0x100000001b3n);
  }
  return hash;
}
