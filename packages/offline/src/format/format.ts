import type { Identifier } from '@jsonapi-live/document';
import type { StoredReference } from '@jsonapi-live/store';

// What is stored: JSON text by key. Every later release has to open it, so a change to these shapes
// that an older row would not fit, or an older release would misread, needs a migration. A new
// optional member needs none, but an older tab takes a new `kind` or `state` for damage. The
// `Stored` types are in the store's `features/persistence/format.ts`.
//
//   head                 Head
//   record/[type,id]     StoredRecord   the server layer of one record
//   result/<key>         StoredResult   what one read answered
//   stale/<type>         number         when the results of a type last became stale
//   edits/<tab>/<n>      StoredEdits    one tab's unsaved edits to one record
//   write/<key>          StoredWrite    one write in the outbox
//   id/<lid>             StoredId       what became of a new record
//   languages            Languages      which locales have a database of their own

export const HEAD = 'head';
export const RECORD = 'record/';
export const RESULT = 'result/';
export const STALE = 'stale/';
export const EDITS = 'edits/';
export const WRITE = 'write/';
export const ID = 'id/';
export const LANGUAGES = 'languages';

/** Rewrites all rows in place, from one format to the next. */
export type Migration = (rows: Map<string, string>) => void;

/** The first leads from format 1 to 2, and so on. Add a fixture of the new format with each. */
export const MIGRATIONS: readonly Migration[] = [];

export interface Head {
  version: number;
  /** Changes at each reset, so that a tab which missed one cannot write the old user's data back. */
  epoch: string;
}

export interface Languages {
  all: string[];
  /** Those that a reset has yet to wipe. */
  due: string[];
}

export function recordKey({ type, id }: StoredReference): string {
  return RECORD + JSON.stringify([type, id]);
}

/** The record whose row has this key, if it is one's. */
export function recordIn(key: string): Identifier | undefined {
  if (!key.startsWith(RECORD)) return;
  const [type, id] = JSON.parse(key.slice(RECORD.length));
  return { type, id };
}
