import { isEqual, isPlain } from '@jsonapi-live/document';
import type { Dialect, Params } from './dialect';
import { isReference, refuseQuery, toScalar } from './operands';

type Pair = readonly [name: string, value: string];

/** Joins a list with commas. Servers decode before they split, so no escape protects an item. */
export function commaList(name: string, items: readonly string[]): Pair[] {
  if (items.some((item) => /^$|,/.test(item))) {
    refuseQuery(`An item of "${name}" is empty or has a comma, which this dialect cannot write.`);
  }
  return [[name, items.join()]];
}

/** Adds parameters to a URL, sorted by name. Later ones replace earlier ones, but never a filter. */
export function addParams(
  url: string,
  all: readonly (Params | undefined)[],
  { list = commaList }: Dialect,
): string {
  const flatten = (name: string, value: unknown): readonly Pair[] => {
    const toText = (item: unknown) => `${toScalar(item, name)}`;
    if (value == null) return [];
    if (Array.isArray(value)) return list(name, value.map(toText));
    if (!isPlain(value) || (name && isReference(value))) return [[name, toText(value)]];
    return Object.entries(value).flatMap(([key, member]) =>
      flatten(name ? `${name}[${key}]` : key, member),
    );
  };
  const groups = all.map((params) => flatten('', params && { ...params }));
  if (!groups.flat().length) return url;

  const [, path, query] = /([^?#]*)([^#]*)/.exec(url) as string[];
  const search = new URLSearchParams(query);
  for (const pairs of groups) {
    const added = new URLSearchParams(pairs as [string, string][]);
    for (const [name] of added) {
      const isOther = search.has(name) && !isEqual(search.getAll(name), added.getAll(name));
      if (isOther && /^filter\b/.test(name)) refuseTwice(name);
      search.delete(name);
    }
    for (const pair of added) search.append(...pair);
  }
  search.sort();
  // Every server reads %20 as a space; not all read a plus as one.
  return `${path}?${`${search}`.replaceAll('+', '%20')}`;
}

/** Unites the parameters that a filter was written as. */
export function distinctParams(all: readonly Params[]): Params {
  const pairs = all.flatMap(Object.entries);
  const names = new Set<string>();
  for (const [name] of pairs) names.has(name) ? refuseTwice(name) : names.add(name);
  return Object.fromEntries(pairs);
}

/** Refuses a repeated filter parameter, which servers take as "or", or as the last one alone. */
function refuseTwice(name: string): never {
  return refuseQuery(`This dialect cannot write "${name}" twice. Combine the conditions.`);
}
