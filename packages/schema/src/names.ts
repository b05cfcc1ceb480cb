import type { KeyCase, TypeModel } from './model';

/** Pairs the field names of one type, or the members of one object, with their wire keys. */
export type Names = Pick<TypeModel, 'keyOf' | 'nameOf'>;

const WORD_END = /[\p{Ll}\d](?=\p{Lu})|\p{Lu}(?=\p{Lu}\p{Ll})/gu;

/** A name as the key case spells it. */
export function toKey(name: string, keyCase?: KeyCase): string {
  if (keyCase === 'pascal') return name.replace(/^./u, (first) => first.toUpperCase());
  if (keyCase !== 'snake' && keyCase !== 'kebab') return name;
  return name.replace(WORD_END, keyCase === 'snake' ? '$&_' : '$&-').toLowerCase();
}

function toName(key: string, keyCase?: KeyCase): string {
  if (keyCase === 'pascal') {
    return key.replace(/^\p{Lu}+(?!\p{Ll})|^./u, (first) => first.toLowerCase());
  }
  if (keyCase !== 'snake' && keyCase !== 'kebab') return key;
  // Only a lone separator between two words goes, so `_id`, `__proto__` and `a__b` are kept.
  return key.replace(/(?<=[\p{L}\d])[_-]([\p{Ll}\d])/gu, (_, first) => first.toUpperCase());
}

/**
 * Key case loses information (`street_1` and `street1` are both `street1`), so each pair is
 * remembered once the wire has shown it. Until then, `expected` holds the name for a likely key.
 */
export function createNames(keyCase?: KeyCase, expected = new Map<string, string>()): Names {
  const keys = new Map<string, string>();
  const names = new Map<string, string>();
  return {
    keyOf(name) {
      let key = keys.get(name);
      if (key === undefined) {
        key = toKey(name, keyCase);
        // `htmlURL` must come back as itself, but a query that says `first_name` names no field.
        if (!expected.has(key) && toName(name, keyCase) === name) expected.set(key, name);
      }
      return key;
    },
    nameOf(key) {
      let name = names.get(key);
      if (name === undefined) {
        name = expected.get(key) ?? toName(key, keyCase);
        if (keys.has(name)) name = key;
        while (keys.has(name)) name += '_';
        keys.set(name, key);
        names.set(key, name);
      }
      return name;
    },
  };
}
