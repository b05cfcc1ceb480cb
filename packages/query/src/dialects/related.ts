import { getOwn, hrefOf, toList } from '@jsonapi-live/document';
import type { RequestContext } from '../context';
import type { QueryDescription } from '../description';
import type { LinkageOrigin } from '../extent';
import { parseFilter } from '../filter';
import { toNames } from '../names';
import { refuseQuery } from '../operands';
import { searchOf } from '../page-info';

/** Refuses to narrow a relationship's read, for a server whose answer is always every member. */
export function refuseNarrowing(query: QueryDescription, { operation, address }: RequestContext) {
  const name = address?.related ?? address?.relationship;
  if (operation !== 'read' || name === undefined) return;
  // A size alone is harmless: the first page is there, and the others with it.
  const isLaterPage = Number(query.page?.number) > 1 || Number(query.page?.offset) > 0;
  if (parseFilter(query.filter) || toNames(query.sort).length || isLaterPage) refuseFor(name);
}

/** Refuses an answer that holds every member of a relationship, if less or another order was asked for. */
export function refuseNarrowed({ params, document, resource, key }: LinkageOrigin): void {
  const link = searchOf(hrefOf(getOwn(resource.relationships, key)?.links, 'related') ?? '');
  const hasFilter = (search: URLSearchParams) =>
    [...search.keys()].some((name) => name.startsWith('filter['));
  // A link that picks the members with a filter of its own leads to a view that obeys filters.
  if (hasFilter(link)) return;
  const count = toList(document.data).length;
  const isSorted = params.has('sort') && params.get('sort') !== link.get('sort');
  const isLaterPage =
    Number(params.get('page[number]')) > 1 || Number(params.get('page[offset]')) > 0;
  // An empty answer is right for every query, and a single member for every order.
  if ((count && (hasFilter(params) || isLaterPage)) || (count > 1 && isSorted)) refuseFor(key);
}

function refuseFor(name: string): never {
  return refuseQuery(
    `This server does not filter, sort or page the members of "${name}". Load them and use local(), or query their type.`,
  );
}
