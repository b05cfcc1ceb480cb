import {
  type Core,
  referencesIn,
  type ServerData,
  type Stamped,
  type StoredEdits,
  type StoredId,
  type StoredWrite,
} from '@jsonapi-live/store';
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
import { EDITS, ID, RECORD, RESULT, recordKey, STALE, WRITE } from './format';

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

/** Everything in them that has a stamp. */
export function stampedIn({ records, results, stale, ids, edits, writes }: Contents): Stamped[] {
  const work = [...edits, ...writes.values()].flatMap((row) => (row ? [row, ...row.edits] : []));
  const marks = [...stale.values()].map((stamp) => ({ stamp }));
  return [...records, ...results, ...ids.values(), ...work, ...marks];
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
