import { getOwn, isEqual } from '@jsonapi-live/document';
import { Entry, Graph, ingest, type Table } from '@jsonapi-live/graph';
import { featureState } from '../../kernel/feature-state';
import type { StoredRecord } from './format';

/** A graph with the same schema, which nothing observes. */
const scratchOf = /* @__PURE__ */ featureState('scratch', (graph: Graph) => new Graph(graph.host));

/**
 * Whether the row with the earlier stamp is the newer one all the same, by its type's `version`
 * attribute. The rule is that of `ingest`, which gets the two versions in an entry that no table lists.
 */
export function winsByVersion(table: Table, earlier: StoredRecord, later: StoredRecord): boolean {
  if (!table.model.version) return false;
  const { key } = table.slot(table.model.version);
  const versionOf = ({ attributes }: StoredRecord) => getOwn(attributes, key);
  const versions = [earlier, later].map(versionOf);
  if (versions.some((version) => version == null) || isEqual(versions[0], versions[1]))
    return false;

  const graph = scratchOf(table.graph);
  const { type, id } = later;
  const entry = new Entry(graph.table(type), id);
  const take = (row: StoredRecord, stamp: number) =>
    ingest(entry, { type, id, attributes: { [key]: versionOf(row) } }, stamp);
  graph.write(() => {
    take(later, getOwn(later.stamps, key) ?? later.stamp);
    // The version is older than its row if a save has since been answered without one.
    ingest(entry, { type, id }, later.stamp);
    entry.writtenAt = later.writtenAt ?? 0;
    take(earlier, earlier.stamp);
  }, 'server');
  return entry.attributes?.[key] === versionOf(earlier) && entry.stampOf(key) >= later.stamp;
}
