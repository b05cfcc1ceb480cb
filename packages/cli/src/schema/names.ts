import { Script } from 'node:vm';
import { type KeyCase, RECORD_MEMBERS } from '@jsonapi-live/schema';

const KEY_CASES: [KeyCase, RegExp][] = [
  ['camel', /^\p{Ll}[^_-]*\p{Lu}/u],
  ['snake', /^\p{Ll}[^-]*_/u],
  ['kebab', /^\p{Ll}[^_]*-/u],
  ['pascal', /^\p{Lu}\p{Ll}[^_-]*$/u],
];

/** Legal in a script, but taken in the generated module or by the compiler. */
const MODULE_NAMES =
  'attr hasMany hasOne resource resources keyCase await undefined globalThis exports require';

/** The key case that most of the keys follow, or `usual` if none shows one. */
export function keyCaseOf(keys: readonly string[], usual: KeyCase = 'camel'): KeyCase {
  const votes = KEY_CASES.map(([keyCase, pattern]) => ({
    keyCase,
    amount: keys.filter((key) => pattern.test(key)).length,
  }));
  const none = { keyCase: usual, amount: 0 };
  return votes.reduce((best, vote) => (vote.amount > best.amount ? vote : best), none).keyCase;
}

/** What is left of a name in any key case. A path may spell a relationship otherwise than its key. */
export function lettersOf(name: string): string {
  return name.replace(/[-_]/g, '').toLowerCase();
}

/** Names the members of one object. */
export function memberNamer(): (key: string) => string {
  return namer('Field', (name) => name in Object.prototype);
}

/** Names the fields of one type, so that each can be reached as a property of a record. */
export function fieldNamer(): (key: string) => string {
  const members = new Set<string>(RECORD_MEMBERS);
  return namer('Field', (name) => members.has(name) || name in Object.prototype);
}

/** Names the constants of the module, in ASCII since compilers differ on the rest. */
export function constantNamer(reserved: readonly string[] = []): (type: string) => string {
  const taken = [...MODULE_NAMES.split(' '), ...reserved];
  const name = namer('Resource', (each) => taken.includes(each) || !isDeclarable(each));
  return (type) => {
    const ascii = type.normalize('NFKD').replace(/\p{M}/gu, '').replace(/\W/g, ' ');
    return name(ascii.replace(/^[\s_]*(?=\d)/, 'type '));
  };
}

function namer(suffix: string, isReserved: (name: string) => boolean): (text: string) => string {
  const taken = new Set<string>();
  const tries = new Map<string, number>();
  return (text) => {
    const plain = toCamel(text) || 'unnamed';
    const stem = isReserved(plain) ? plain + suffix : plain;
    let name = stem;
    while (taken.has(name)) {
      const attempt = (tries.get(stem) ?? 1) + 1;
      tries.set(stem, attempt);
      name = `${stem}${attempt}`;
    }
    taken.add(name);
    return name;
  };
}

function toCamel(text: string): string {
  const [first = '', ...rest] = text.match(/[\p{L}\p{M}\p{N}]+/gu) ?? [];
  const head = first.replace(/^\p{Lu}+(?!\p{Ll})|^./u, (start) => start.toLowerCase());
  return head + rest.map((word) => word.replace(/^./u, (start) => start.toUpperCase())).join('');
}

/** Asks the engine, which knows its reserved words. The name is alphanumeric, and nothing runs. */
function isDeclarable(name: string): boolean {
  try {
    new Script(`'use strict'; let ${name};`);
    return true;
  } catch {
    return false;
  }
}
