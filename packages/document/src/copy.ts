import { refuse } from './errors';
import { isPlain } from './values';

/** A list or an object with each value replaced. */
export function mapValues(
  value: object,
  map: (item: unknown, key: string) => unknown,
): Record<string, unknown> {
  if (Array.isArray(value)) return Array.from(value, (item, at) => map(item, `${at}`)) as never;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, map(item, key)]));
}

/** A deep copy of plain data. Class instances are kept, unless `replace` gives something for them. */
export function deepCopy(
  value: unknown,
  replace?: (value: unknown) => unknown,
  depth = 0,
): unknown {
  if (!isPlain(value)) return replace?.(value) ?? value;
  if (depth > 1000) refuse('The value refers to itself, or is nested too deeply.');
  return replace?.(value) ?? mapValues(value, (item) => deepCopy(item, replace, depth + 1));
}
