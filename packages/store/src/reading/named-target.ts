import { hrefOf } from '@jsonapi-live/document';
import type { Entry, Slot } from '@jsonapi-live/graph';
import { targetTypes } from './urls';

/**
 * Whether a to-one's `related` link names a target, as `/people/9` and `null` do, that its linkage
 * does not. Such a link changes with the relationship, so whichever of the two is older is wrong: a
 * reload brings a new link and no linkage, and an edit at the other end leaves the old link behind.
 */
export function isDisputed(entry: Entry, slot: Slot): boolean {
  const edge = entry.edge(slot);
  if (!edge || slot.kind === 'many') return false;
  const { links, stamp, changedAt } = edge;
  // What one response has said of both cannot be out of step. That link may hold a slug.
  if (stamp >= Math.max(entry.stamp, changedAt) && stamp > entry.writtenAt) return false;
  const target = edge.value as Entry | null | undefined;
  if (links?.related === null) return target !== null;
  const [, type = '', id] = /([^/?]+)\/([^/?]+)\/?(\?|$)/.exec(`${hrefOf(links, 'related')}`) ?? [];
  const isType = entry.table.graph.tables.has(type) || targetTypes(slot).includes(type);
  const isSame = target?.table.type === type && encodeURIComponent(`${target.id}`) === id;
  return isType && target !== undefined && !isSame;
}
