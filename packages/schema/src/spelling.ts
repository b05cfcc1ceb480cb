import { broken } from './broken';
import type { KeyCase } from './model';
import { createNames, type Names, toKey } from './names';

/** How the models of one registry spell their keys. */
export interface Spelling {
  keyCase?: KeyCase | undefined;
  /** Declared keys are the only spelling, and nothing is learnt from the wire. */
  isFixed?: boolean;
}

/** The names of declared fields or members, each given with its own wire key if it has one. */
export function declareNames(
  declared: readonly (readonly [name: string, key: string | undefined])[],
  { keyCase, isFixed }: Spelling,
  where: string,
): Names {
  const expected = new Map<string, string>();
  for (const [name, ownKey] of declared) {
    const key = ownKey ?? toKey(name, keyCase);
    if (typeof key !== 'string' || !key) broken(`${where}.${name}`, 'its wire key is not a name.');
    if (expected.has(key)) {
      const problem = `"${expected.get(key)}" has the wire key "${key}" too. Give one its own key().`;
      broken(`${where}.${name}`, problem);
    }
    expected.set(key, name);
  }
  if (isFixed) return fixNames(expected);
  const names = createNames(keyCase, expected);
  for (const [, ownKey] of declared) if (ownKey) names.nameOf(ownKey);
  return names;
}

/** Names that never change: a key that is not declared is its own name, unless that is taken. */
function fixNames(names: ReadonlyMap<string, string>): Names {
  const keys = new Map([...names].map(([key, name]) => [name, key]));
  return {
    keyOf: (name) => keys.get(name) ?? name,
    nameOf(key) {
      let name = names.get(key);
      if (name === undefined) for (name = key; keys.has(name); ) name += '_';
      return name;
    },
  };
}
