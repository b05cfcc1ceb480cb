import {
  hrefOf,
  isObject,
  type JsonApiDocument,
  type RelationshipObject,
  type ResourceObject,
  toList,
} from '@jsonapi-live/document';
import type { Entry, Slot } from '@jsonapi-live/graph';
import { type Extent, type LinkageOrigin, searchOf } from '@jsonapi-live/query';
import { type Core, coreOf } from '../kernel/core';
import { identifierOf } from '../kernel/handle';
import { targetTypes } from '../kernel/known-fields';

// Decides how much of a relationship some linkage lists. A dialect's functions may throw, so a
// document is judged in full before any of it is written, and the graph only looks the answers up.

/** The verdicts on the relationships of one document. */
export type Extents = (relationship: RelationshipObject) => Extent;

/**
 * The one judge of linkage. `most` is what the links or the request leave possible: a dialect can
 * say that it is less, and never that it is more. With no word from it, the server is trusted.
 * It is asked even about a `part`, since it may refuse an answer that ignored the request.
 */
function extentOf(
  { dialect }: Core,
  relationship: RelationshipObject,
  origin: LinkageOrigin,
  most = extentByLinks(relationship),
): Extent {
  // The answer of a link has page links and totals, which `isPartial` stands in for elsewhere.
  const hasPageInfo = origin.via === 'endpoint' || origin.via === 'related';
  const mayBeCut = most !== 'part' && !hasPageInfo && Array.isArray(relationship.data);
  const said =
    dialect.extent?.(relationship, origin) ??
    (mayBeCut && dialect.isPartial?.(relationship) ? 'start' : 'whole');
  if (said === 'whole' || most === 'part') return most;
  return said === 'start' ? said : 'part';
}

function extentByLinks({ links }: RelationshipObject): Extent {
  if (links?.prev && hrefOf(links, 'prev')) return 'part';
  return links?.next && hrefOf(links, 'next') ? 'start' : 'whole';
}

/** Judges the linkage in the resources of a checked document. */
export function judgeResources(
  core: Core,
  document: JsonApiDocument,
  via: LinkageOrigin['via'],
  url = '',
): Extents {
  const { dialect, graph } = core;
  if (!dialect.extent && !dialect.isPartial) return extentByLinks;
  const params = searchOf(url);
  const short = new Map<RelationshipObject, Extent>();
  for (const resource of [...toList(document.data), ...toList(document.included)]) {
    for (const key in resource.relationships) {
      const relationship = resource.relationships[key];
      if (!isObject(relationship) || relationship.data === undefined || key[0] === '@') continue;
      const table = graph.table(resource.type);
      const types = targetTypes(table.byKey.get(key) ?? table.slot(table.model.nameOf(key)));
      const extent = extentOf(core, relationship, { via, params, document, resource, key, types });
      if (extent !== 'whole') short.set(relationship, extent);
    }
  }
  return (relationship) => short.get(relationship) ?? 'whole';
}

/** Judges a document whose primary data are the members of one relationship. */
export function judgeMembers(
  { entry, slot }: { entry: Entry; slot: Slot },
  document: JsonApiDocument,
  via: LinkageOrigin['via'],
  url: string,
  most?: Extent,
): Extent {
  const resource: ResourceObject = {
    ...identifierOf({ entry, meta: undefined }),
    relationships: { [slot.key]: { links: entry.edge(slot)?.links } },
  };
  const types = targetTypes(slot);
  const origin = { via, params: searchOf(url), document, resource, key: slot.key, types };
  return extentOf(coreOf(entry), document, origin, most);
}
