import { randomId } from '@jsonapi-live/document';
import type { Core, RowStorage } from '@jsonapi-live/store';
import type { Disk } from './disk';
import { toDisk } from './format/atomic';
import { isRecordOf, isResultOf } from './format/checks';
import { ID, RESULT, recordKey, STALE, WRITE } from './format/format';

/** Puts a store's plain data on the disk: each kind under its key, with its role on a full disk. */
export function createRowStorage(core: Core, disk: Disk): RowStorage {
  const [isRecord, isResult] = [isRecordOf(core), isResultOf(core)];
  return {
    schedule: () => disk.schedule(),
    putRecord: (value, role, merge) =>
      disk.put(recordKey(value), { value, role, merging: { check: isRecord, merge } }),
    deleteRecord: (record) => disk.put(recordKey(record), { value: undefined }),
    isRecordPending: (record) => disk.isAhead(recordKey(record)),
    putResult: (value, merge) =>
      disk.put(RESULT + value.key, { value, role: 'copy', merging: { check: isResult, merge } }),
    putStale: (type, value) => disk.put(STALE + type, { value, role: 'needed' }),
    putId: (lid, value) => disk.put(ID + lid, { value }),
    newWriteKey: () => WRITE + randomId(),
    putWrite: (key, write) => disk.put(key, { value: toDisk(write) }),
    deleteWrite: (key, isDone) =>
      disk.put(key, { value: undefined, role: isDone ? 'done' : undefined }),
    isWritePending: (key) => disk.isAhead(key),
  };
}
