import type { FieldError } from '@jsonapi-live/document';
import { type Entry, filedEdits, NEW, type Slot } from '@jsonapi-live/graph';
import type { DocumentResponse } from '../reading/response';
import type { Job } from '../saving/steps';

/** What one layer knows of a record's faults. */
export interface Faults {
  local: readonly FieldError[];
  server: readonly FieldError[];
  /** The value that each field had when it was last validated. */
  checked: Map<Slot, unknown>;
}

/** The last load of a relationship. */
export interface Load {
  active: number;
  error?: unknown;
  /** The last page that was read, and the query it was read with. */
  response?: DocumentResponse;
  key?: string;
  stamp?: number;
}

/** The state of an entry's requests. Most entries never have one. */
export interface Status {
  /** The last write in line. */
  queue?: Promise<unknown>;
  /** The one that is running. */
  turn?: Promise<unknown>;
  saving: number;
  removing: number;
  isQueued?: boolean;
  /**
   * What is known of a create that gave no id: it may have arrived, it did, or it waits as a job.
   */
  create?: 'unknown' | 'accepted' | 'pending';
  /** The steps that the server answered with 202. */
  jobs?: Job[];
  lastResponse?: DocumentResponse;
  etag?: string;
  faults: Map<number, Faults>;
  loads: Map<Slot, Load>;
}

export function statusOf(entry: Entry): Readonly<Status> | undefined {
  return entry.status as Status | undefined;
}

/** Changes an entry's status, and tells its readers. */
export function changeStatus(owner: Entry, change: (status: Status) => unknown): void {
  const entry = owner.successor ?? owner;
  const { graph } = entry.table;
  graph.write(() => {
    graph.touch(entry, graph.status);
    entry.status ??= { saving: 0, removing: 0, faults: new Map(), loads: new Map() };
    change(entry.status as Status);
  });
}

/** Drops what the server said of an entry, which a record that is still held would go on showing. */
export function forgetAnswers(entry: Entry): void {
  if (!entry.status) return;
  changeStatus(entry, (status) => {
    status.lastResponse = undefined;
    status.faults.clear();
  });
}

/** Whether forgetting an entry would lose an edit, in any layer, or disturb a write. */
export function hasUnsavedWork(entry: Entry): boolean {
  const isEdited = filedEdits(entry).some((edit) => edit.owner === entry && edit.slot.isWritable);
  return isEdited || entry.state === NEW || !!statusOf(entry)?.queue;
}
