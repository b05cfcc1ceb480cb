import { toList } from '@jsonapi-live/document';
import { refuseQuery } from './operands';

/** The names in a list or in comma-separated text, each once. */
export function toNames(...lists: (string | readonly string[] | undefined)[]): string[] {
  const items = lists.flatMap(toList).filter((item) => item != null);
  if (items.some((item) => typeof item !== 'string')) {
    refuseQuery('"sort", "include" and "fields" take names, as in "-title" or "author".');
  }
  const names = items.join().split(',');
  return [...new Set(names.map((name) => name.trim()).filter(Boolean))];
}

/** The fields of a sort, each with `'-'` before it if it descends, else `''`. */
export function parseSort(sort: string | readonly string[] | undefined): [string, string][] {
  return toNames(sort).map((name) => (name[0] === '-' ? ['-', name.slice(1)] : ['', name]));
}
