import { getOwn } from '@jsonapi-live/document';
import type { StoredRecord } from './format';

// The newest field wins here as it does in the graph. `restoreRows` gets that from `ingest`. This
// cannot, since a stored row is merged without entering the store: it may be of a record that was
// collected, and no inverse may change.

/**
 * Lays a row over the stored one, field by field. A tab may know less than the disk does: it may
 * have collected the record since, or not yet have heard what another tab wrote.
 */
export function mergeRecords(held: StoredRecord, given: StoredRecord): StoredRecord {
  const [older, newer] = given.stamp < held.stamp ? [given, held] : [held, given];
  if (older.isRemoved || newer.isRemoved) return newer;
  const stampOf = (row: StoredRecord, key: string) => getOwn(row.stamps, key) ?? row.stamp;
  const attributes = newest(held, given, (row) => row.attributes, stampOf);
  const relationships = newest(
    held,
    given,
    (row) => row.relationships,
    (row, key) => {
      const { stamp = 0, pins = [] } = getOwn(row.relationships, key) ?? {};
      return pins.reduce((latest, pin) => Math.max(latest, pin.stamp), stamp);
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
