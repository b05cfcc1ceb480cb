import type { Issue, Result } from '@jsonapi-live/codec';
import type { Path } from '@jsonapi-live/document';

/** The issues of a value, as seen from the start of the path that leads to it. */
export function issuesAt(path: Path, issues: readonly Issue[]): Issue[] {
  return issues.map((issue) => ({ ...issue, path: [...path, ...issue.path] }));
}

/** The same for a result, which may have none. */
export function within<T>(path: Path, result: Result<T>): Result<T> {
  return result.ok ? result : { ok: false, issues: issuesAt(path, result.issues) };
}
