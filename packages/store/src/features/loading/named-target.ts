import { hrefOf } from '@jsonapi-live/document';
import type { Entry, Slot } from '@jsonapi-live/graph';
import { targetTypes } from '../../kernel/known-fields';

// Some servers link a to-one straight to its target, as `/people/9`, or to `null` if it has none.
// Such a link is only as new as the response that brought it: following it again shows no change.

/** The type and encoded id that a to-one's `related` link names: none for `null`. */
export function namedTarget(entry: Entry, slot: Slot): [type?: string, id?: string] | undefined {
  const links = entry.edge(slot)?.links;
  if (slot.kind === 'many') return;
  if (links?.related === null) return [];
  const [, type = '', id] = /([^/?]+)\/([^/?]+)\/?(\?|$)/.exec(`${hrefOf(links, 'related')}`) ?? [];
  if (entry.table.graph.tables.has(type) || targetTypes(slot).includes(type)) return [type, id];
}

/**
 * Whether a to-one's link names another target than its linkage. The older of the two is wrong: a
 * reload brings a new link and no linkage, and an edit at the other end leaves the old link behind.
 */
export function isDisputed(entry: Entry, slot: Slot): boolean {
  const edge = entry.edge(slot);
  const named = namedTarget(entry, slot);
  if (!edge || !named) return false;
  // What one response has said of both cannot be out of step. That link may hold a slug.
  if (edge.stamp >= Math.max(entry.stamp, edge.changedAt) && edge.stamp > entry.writtenAt)
    return false;
  const [type, id] = named;
  const target = edge.value as Entry | null | undefined;
  if (!target) return type ? target === null : target === undefined;
  return target.table.type !== type || encodeURIComponent(`${target.id}`) !== id;
}
