import {
  hrefOf,
  type IdentifierObject,
  type JsonApiDocument,
  toList,
} from '@jsonapi-live/document';
import {
  type Entry,
  entryOf,
  membersAt,
  REMOVED,
  SERVER,
  type Slot,
  writeRelationship,
} from '@jsonapi-live/graph';
import type { PageInfo } from '@jsonapi-live/query';
import { coreOf } from '../kernel/core';
import { identifierOf } from '../kernel/handle';
import { judgeMembers } from './extent';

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
  /** The total that the page before gave. */
  total?: number;
  /** The page size that was asked for: a full page may have more behind it, link or no link. */
  size?: number;
}

/** What the response to a link holds, apart from its resources. */
interface Page {
  stamp: number;
  url: string;
  shape?: 'one' | 'many';
  next?: string;
  info: PageInfo;
}

/**
 * Judges the response to one of a relationship's links, and changes nothing. The function that it
 * returns updates the relationship, and gives what the next page needs.
 */
export function prepareLinkage(
  linkage: Linkage,
  result: Page,
  document: JsonApiDocument,
  isBare: boolean,
): () => Linkage {
  const { entry, slot, since = result.stamp } = linkage;
  const { graph, dialect } = coreOf(entry);
  const { links, meta } = document;
  if (!result.shape || entry.state === REMOVED) return () => linkage;
  // Related resources carry their own `meta`; that of the identifiers stays as it was.
  const metas = new Map(membersAt(entry, slot, SERVER)?.map((each) => [each.entry, each.meta]));
  const page = toList(document.data).map((each) => {
    const target = entryOf(graph, each);
    return identifierOf({ entry: target, meta: isBare ? each.meta : metas.get(target) });
  });
  // A member that moved to a later page during the walk is listed once.
  const known = new Set(linkage.gathered?.map((each) => entryOf(graph, each)));
  const news = page.filter((each) => !known.has(entryOf(graph, each)));
  const isMidway = !linkage.since && hrefOf(links, 'prev');
  // A member that leaves the first page during the walk pulls one from the second past it unseen.
  const { total } = result.info;
  const hasShifted =
    [...known].some((target) => !metas.has(target)) ||
    (linkage.total ?? total) !== (total ?? linkage.total);
  const walked = isMidway || hasShifted ? undefined : linkage.gathered?.concat(news);
  const hasNext = result.next && result.next !== result.url;
  const isFull =
    !hrefOf(links, 'first') && !linkage.since && page.length >= (linkage.size ?? Infinity);
  // Some servers answer a to-one's link with a list.
  const isOne = slot.kind === 'one' || (result.shape === 'one' && slot.kind !== 'many');
  const isLast =
    isOne || (!hasNext && (total === undefined ? !isFull : Number(walked?.length) >= total));
  // A member whose id names no resource is never among the related resources.
  const lacksSome =
    !isBare && [...metas.keys()].some(({ id }) => dialect.isFetchable?.(`${id}`) === false);
  // An endpoint that answers `null` for a list does not know it, rather than find it empty.
  const isBlank = isBare && !isOne && !document.data;
  const most = !walked || lacksSome || isBlank ? 'part' : isLast ? 'whole' : 'start';
  const extent = judgeMembers(linkage, document, isBare ? 'endpoint' : 'related', result.url, most);
  const gathered = extent === 'part' ? undefined : walked;

  const write = () => {
    if (isBare && walked) {
      // These two are the page's own: the relationship still starts where it did.
      const { self: _self, prev: _prev, ...onward } = links ?? {};
      writeRelationship(entry, slot, { links: onward, meta }, result.stamp);
    }
    if (isOne)
      return writeRelationship(entry, slot, { data: page[0] ?? null }, result.stamp, extent);
    const mayBeOne = (slot.mayBeOne || slot.kind !== 'many') && !isBare && page.length < 2;
    const isWhole = extent === 'whole';
    if (gathered && (isWhole || !entry.edge(slot)?.isComplete)) {
      writeRelationship(entry, slot, { data: gathered }, since, extent);
    }
    // The earlier pages may have been overtaken since; this one is still news.
    if (!isWhole || since < result.stamp) {
      writeRelationship(entry, slot, { data: page }, result.stamp, 'part');
    }
    if (mayBeOne && !linkage.since) slot.mayBeOne = slot.kind === 'many';
  };
  return () => {
    graph.write(write, 'server');
    return { ...linkage, gathered, since, total };
  };
}
