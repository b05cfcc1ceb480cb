import {
  hrefOf,
  type Identifier,
  isEqual,
  isObject,
  refuse,
  toId,
  toList,
} from '@jsonapi-live/document';
import {
  EDITED,
  type Edge,
  type Entry,
  membersAt,
  NEW,
  SERVER,
  type Slot,
  type Viewpoint,
} from '@jsonapi-live/graph';
import type { Address, Operation } from '@jsonapi-live/query';
import { type Core, coreOf } from '../kernel/core';
import { addressOf, findHandle } from '../kernel/handle';
import type { RequestOptions } from '../kernel/options';

/** The parents of a nested route: those given, after the parents of the outermost one. */
export function toParents(core: Core, under: unknown): Identifier[] {
  const entries = toList(under).map((parent) => {
    if (!isObject(parent) || typeof parent.type !== 'string')
      refuse('under takes records or identifiers.');
    return findHandle(parent)?.entry ?? core.graph.table(parent.type).entry(toId(parent.id));
  });
  return [...(entries[0] ? parentsOf(entries[0]) : []), ...entries.map(addressOf)];
}

/** An entry's parents, outermost first: by `parent` as far as that is known, then as it was read. */
function parentsOf(entry: Entry, view: Viewpoint = EDITED): Identifier[] {
  const chain = new Set([entry]);
  for (const each of chain) {
    const { table, state } = each;
    const { parent } = table.model;
    // A resource is where the server has it, whatever parent it is about to get.
    const target = parent && membersAt(each, table.slot(parent), state === NEW ? view : SERVER);
    if (target?.[0]) chain.add((target[0] as { entry: Entry }).entry);
  }
  const top = [...chain].at(-1) as Entry;
  const { parent } = top.table.model;
  const isUnknown = parent && !membersAt(top, top.table.slot(parent), SERVER);
  return [...((isUnknown && top.under) || []), ...[...chain].slice(1).reverse().map(addressOf)];
}

/** The same, or the route that an entry was read at, if that leads further up from those parents. */
function routeOf(entry: Entry, view?: Viewpoint): readonly Identifier[] {
  const parents = parentsOf(entry, view);
  const { under = [], isNested } = entry;
  const isSame = parents[0] ? isEqual(under.slice(-parents.length), parents) : isNested;
  return isSame ? under : parents;
}

/** Where an entry is, or for a new one, its collection. */
export function addressFor(
  entry: Entry,
  { under }: RequestOptions = {},
  view?: Viewpoint,
): Address {
  return {
    type: entry.table.type,
    id: entry.state === NEW ? undefined : entry.id,
    under: under ? toParents(coreOf(entry), under) : routeOf(entry, view),
  };
}

/** The absolute URL of a link on an entry or edge. Throws if it may not be followed. */
export function linkOf(core: Core, holder: Entry | Edge | undefined, name: string) {
  const href = hrefOf(holder?.links, name);
  return href && core.client.resolve(href, holder?.source);
}

/** The same, for a link that is read to bring the store up to date. */
export function currentLink(core: Core, holder: Entry | Edge | undefined, name: string) {
  const link = linkOf(core, holder, name);
  return link && (core.dialect.readUrl?.(link, holder?.source) ?? link);
}

/** The `self` link of a resource or of one of its relationships, if a write can use it. */
export function selfLink(entry: Entry, options: RequestOptions, slot?: Slot): string | undefined {
  try {
    if (!options.under) return linkOf(coreOf(entry), slot ? entry.edge(slot) : entry, 'self');
  } catch {
    // It is foreign. The built URL serves as well, and is the API's own.
  }
}

/** The URL of a resource or of one of its relationships: its `self` link, or else the built one. */
export function selfUrl(
  entry: Entry,
  options: RequestOptions,
  slot?: Slot,
  operation: Operation = 'update',
  isBuilt = false,
): string {
  const { router, dialect } = coreOf(entry);
  const { table, id, attributes } = entry;
  const address = { type: table.type, id, relationship: slot?.name };
  const purpose = { operation, address, attributes };
  const link = !isBuilt && selfLink(entry, options, slot);
  // These describe a resource, and a relationship's endpoint answers with none.
  const query = slot ? { ...options, include: undefined, fields: undefined } : options;
  if (!link) return router.url({ ...address, ...addressFor(entry, options) }, query, purpose);
  const url = dialect.writeUrl?.(link, router.contextOf(purpose)) ?? link;
  return router.extend(url, slot ? undefined : table.type, query, purpose);
}
