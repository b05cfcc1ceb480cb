import { type Core, newestIn } from '@jsonapi-live/store';
import type { ServerData } from '../cache';
import { fromDisk } from './atomic';
import {
  type Check,
  isEdits,
  isId,
  isRecordOf,
  isResultOf,
  isStamp,
  isWrite,
  parse,
} from './checks';
import {
  EDITS,
  ID,
  RECORD,
  RESULT,
  type Reference,
  recordKey,
  STALE,
  type StoredEdits,
  type StoredId,
  type StoredWrite,
  WRITE,
} from './format';

/** Some rows, checked and sorted by kind. */
export interface Contents extends ServerData {
  ids: Map<string, StoredId>;
  edits: StoredEdits[];
  /** By key. `undefined` for one that is gone. */
  writes: Map<string, StoredWrite | undefined>;
  damaged: number;
}

export function readContents(
  core: Core,
  rows: Iterable<readonly [string, string | undefined]>,
): Contents {
  const contents: Contents = {
    records: [],
    results: [],
    stale: new Map(),
    ids: new Map(),
    edits: [],
    writes: new Map(),
    damaged: 0,
  };
  const [isRecord, isResult] = [isRecordOf(core), isResultOf(core)];
  for (const [key, text] of rows) {
    const read = <T>(prefix: string, check: Check<T>, take: (value: T, name: string) => void) => {
      if (text === undefined || !key.startsWith(prefix)) return;
      const value = parse(text, check);
      if (value === undefined) contents.damaged++;
      else take(value, key.slice(prefix.length));
    };
    if (key.startsWith(WRITE)) contents.writes.set(key, undefined);
    read(RECORD, isRecord, (record) => contents.records.push(record));
    read(RESULT, isResult, (result) => contents.results.push(result));
    read(STALE, isStamp, (stamp, type) => contents.stale.set(type, stamp));
    read(ID, isId, (assignedId, lid) => contents.ids.set(lid, assignedId));
    read(EDITS, isEdits, (edits) => contents.edits.push(edits));
    read(WRITE, isWrite, (write) => contents.writes.set(key, fromDisk(write)));
  }
  return contents;
}

/** The latest stamp of all. */
export function newestOf({ records, results, stale, ids, edits, writes }: Contents): number {
  const work = [...edits, ...writes.values()].flatMap((row) => (row ? [row, ...row.edits] : []));
  const marks = [...stale.values()].map((stamp) => ({ stamp }));
  return newestIn([...records, ...results, ...ids.values(), ...work, ...marks]);
}

/** Every record that a row of edits or a write names. */
export function referencesIn(row: StoredEdits | StoredWrite): Reference[] {
  const under = 'options' in row ? (row.options.under ?? []) : [];
  return [row.record, ...under, ...row.edits.flatMap((edit) => edit.members ?? [])];
}

/** The keys of the records and ids that unsaved edits and writes name. */
export function neededBy({ edits, writes, ids }: Contents): Set<string> {
  const named = [...edits, ...writes.values()].flatMap((row) => (row ? referencesIn(row) : []));
  return new Set(
    named.flatMap((reference) => {
      const assignedId = ids.get(reference.lid as string);
      return [
        recordKey(reference),
        ...(assignedId ? [ID + reference.lid, recordKey(assignedId)] : []),
      ];
    }),
  );
}
