import type { Path } from '@jsonapi-live/document';

/** Why a value was refused, and where inside it. */
export interface Issue {
  path: Path;
  message: string;
}

/** A converted value, or the reasons why there is none. */
export type Result<T> = { ok: true; value: T } | { ok: false; issues: readonly Issue[] };
