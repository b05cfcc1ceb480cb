import { getOwn } from '@jsonapi-live/document';
import type { Table } from '@jsonapi-live/graph';
import type { StoredRecord } from './format';
import { winsByVersion } from './versions';

// The newest field wins here as it does in the graph. `restoreRows` gets that from `ingest`. This
// cannot, since a stored row is merged without entering the store: it may be of a record that was
// collected, and no inverse may change. Only which version is the newer is left to `ingest`.

/**
 * Lays a row over the stored one, field by field. A tab may know less than the disk does: it may
 * have collected the record since, or not yet have heard what another tab wrote.
 */
export function mergeRecords(table: Table, held: StoredRecord, given: StoredRecord): StoredRecord {
  const [earlier, later] = given.stamp < held.stamp ? [given, held] : [held, given];
  if (earlier.isRemoved || later.isRemoved) return later;
  // One tab reads version 2, and another then gets version 1 from a cache. That only fills gaps.
  const outdated = winsByVersion(table, earlier, later) ? later : undefined;
  const [older, newer] = outdated ? [later, earlier] : [earlier, later];
  const counted = (row: StoredRecord, stamp: number) =>
    row === outdated ? Math.min(stamp, Number.MIN_VALUE) : stamp;
  const stampOf = (row: StoredRecord, key: string) =>
    counted(row, getOwn(row.stamps, key) ?? row.stamp);
  const attributes = newest(held, given, (row) => row.attributes, stampOf);
  const relationships = newest(
    held,
    given,
    (row) => row.relationships,
    (row, key) => {
      const { stamp = 0, pins = [] } = getOwn(row.relationships, key) ?? {};
      return counted(
        row,
        pins.reduce((latest, member) => Math.max(latest, member.stamp), stamp),
      );
    },
  );
  const stamps = attributes.filter(({ stamp }) => stamp < newer.stamp);
  return {
    ...newer,
    order: held.order,
    writtenAt: Math.max(held.writtenAt ?? 0, given.writtenAt ?? 0) || undefined,
    unechoed: (older.unechoed ?? newer.unechoed) && { ...older.unechoed, ...newer.unechoed },
    attributes: Object.fromEntries(attributes.map(({ key, value }) => [key, value])),
    stamps: stamps.length
      ? Object.fromEntries(stamps.map(({ key, stamp }) => [key, stamp]))
      : undefined,
    relationships: Object.fromEntries(relationships.map(({ key, value }) => [key, value])),
    links: newer.links ?? older.links,
    source: newer.links ? newer.source : older.source,
    under: newer.under ?? older.under,
    isNested: (newer.under ? newer : older).isNested,
    meta: newer.meta ?? older.meta,
  };
}

/** Each field of two rows, from the one that has the later word on it. */
function newest<T>(
  held: StoredRecord,
  given: StoredRecord,
  fieldsOf: (row: StoredRecord) => Readonly<Record<string, T>> | undefined,
  stampOf: (row: StoredRecord, key: string) => number,
) {
  const fields = new Map<string, { key: string; value: T; stamp: number }>();
  for (const row of [held, given]) {
    for (const [key, value] of Object.entries(fieldsOf(row) ?? {})) {
      const stamp = stampOf(row, key);
      if (stamp >= (fields.get(key)?.stamp ?? 0)) fields.set(key, { key, value, stamp });
    }
  }
  return [...fields.values()];
}
