import { mismatch, nestIssues, succeed } from './failure';
import type { Issue, Result } from './result';

/** Converts each item, and reports every one that fails. A list that needs no change is kept. */
export function convertList<T>(list: unknown, convert: (item: unknown) => Result<T>): Result<T[]> {
  if (!Array.isArray(list)) return mismatch('a list', list);
  const issues: Issue[] = [];
  let converted: T[] = list;
  for (let index = 0; index < list.length; index++) {
    const item: unknown = list[index];
    const result = convert(item);
    if (!result.ok) for (const issue of nestIssues(index, result.issues)) issues.push(issue);
    else if (!Object.is(result.value, item)) {
      if (converted === list) converted = [...list];
      converted[index] = result.value;
    }
  }
  return issues.length ? { ok: false, issues } : succeed(converted);
}
