import { hrefOf, type IdentifierObject } from '@jsonapi-live/document';
import {
  type Entry,
  entryOf,
  membersAt,
  REMOVED,
  SERVER,
  type Slot,
  writeRelationship,
} from '@jsonapi-live/graph';
import { identifierOf } from '../records/handle';
import type { Answer } from './read';

/** The relationship that a response speaks for. */
export interface Linkage {
  entry: Entry;
  slot: Slot;
  /** The link is one that answers with identifiers, not resources. */
  isBare: boolean;
  /**
   * The members of the pages so far, if they are an unfiltered walk from the first page, and when
   * that page was requested. Only such a walk can end in the whole list.
   */
  gathered?: IdentifierObject[];
  since?: number;
  /** The page size that was asked for: a full page may have more behind it, link or no link. */
  size?: number;
}

/** Updates a relationship from the response to one of its links. Returns what the next page needs. */
export function absorbLinkage(linkage: Linkage, { result, identifiers }: Answer): Linkage {
  const { entry, slot, since = result.stamp } = linkage;
  const { graph } = entry.table;
  const { links, meta } = result.envelope;
  if (!result.shape || entry.state === REMOVED) return linkage;
  // Related resources carry their own `meta`; that of the identifiers stays as it was.
  const metas = new Map(membersAt(entry, slot, SERVER)?.map((each) => [each.entry, each.meta]));
  const page =
    identifiers ??
    result.primary.map((target) => identifierOf({ entry: target, meta: metas.get(target) }));
  // A member that moved to a later page during the walk is listed once.
  const known = new Set(linkage.gathered?.map((each) => entryOf(graph, each)));
  const news = page.filter((each) => !known.has(entryOf(graph, each)));
  const isMidway = !linkage.since && hrefOf(links, 'prev');
  const gathered = isMidway ? undefined : linkage.gathered?.concat(news);
  const hasNext = result.next && result.next !== result.url;
  const { total } = result.info;
  const isFull =
    !hrefOf(links, 'first') && !linkage.since && page.length >= (linkage.size ?? Infinity);
  const isWhole =
    gathered && !hasNext && (total === undefined ? !isFull : gathered.length >= total);

  graph.write(() => {
    if (identifiers && gathered) {
      // These two are the page's own: the relationship still starts where it did.
      const { self: _self, prev: _prev, ...onward } = links ?? {};
      writeRelationship(entry, slot, { links: onward, meta }, result.stamp);
    }
    if (result.shape === 'one' && slot.kind !== 'many') {
      // An empty answer to a filtered request says nothing of the relationship.
      const [data = null] = page;
      if (data || gathered) writeRelationship(entry, slot, { data }, result.stamp);
      return;
    }
    const isHead = gathered && !entry.edge(slot)?.isComplete;
    if (gathered && (isWhole || isHead)) {
      writeRelationship(entry, slot, { data: gathered }, since, isWhole ? 'whole' : 'head');
    }
    // The earlier pages may have been overtaken since; this one is still news.
    if (!isWhole || since < result.stamp) {
      writeRelationship(entry, slot, { data: [...page] }, result.stamp, 'part');
    }
  }, 'server');
  return { ...linkage, gathered, since };
}
