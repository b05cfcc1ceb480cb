import { isObject } from '@jsonapi-live/document';
import { parse } from './format/checks';
import { RECORD, RESULT } from './format/format';
import type { Rows } from './storage/database';

/** The keys of the records that unsent work names, given at least the rows of that work. */
export type FindNeeded = (rows: Rows) => ReadonlySet<string>;

export function sizeOf(rows: Rows): number {
  return [...rows].reduce((sum, [key, text]) => sum + (text ? key.length + text.length : 0), 0);
}

/**
 * Ever larger choices of the stored copies of server data to delete so that some rows fit, the oldest
 * first. The last has every copy that no edit or write needs.
 */
export function* evictions(stored: Rows, rows: Rows, findNeeded: FindNeeded): Iterable<Rows> {
  const needed = findNeeded(new Map([...stored, ...rows]));
  const spare = [...stored].flatMap(([key, text = '']) => {
    const isCopy = [RECORD, RESULT].some((prefix) => key.startsWith(prefix));
    const row = isCopy && !needed.has(key) && !rows.has(key) && parse(text, isObject);
    // A deletion is small, and without it a tab that is behind could bring its record back.
    return row && !row.isRemoved ? { key, text, stamp: Number(row.stamp) } : [];
  });
  spare.sort((a, b) => a.stamp - b.stamp);
  const chosen = new Map<string, string>();
  let freed = 0;
  // More than it takes, so that the next few edits need not read the whole storage again.
  let goal = sizeOf(rows) * 4;
  for (const { key, text } of spare) {
    chosen.set(key, text);
    freed += text.length;
    if (freed < goal && chosen.size < spare.length) continue;
    yield new Map(chosen);
    goal = freed * 8;
  }
}

/** The changes that delete some rows. */
export function deletionOf(rows: Rows): Rows {
  return new Map([...rows.keys()].map((key) => [key, undefined]));
}
