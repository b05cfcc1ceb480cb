import type { RequestContext } from '../context';
import type { QueryDescription } from '../description';
import { parseFilter } from '../filter';
import { toNames } from '../names';
import { refuseQuery } from '../operands';

/** Refuses to narrow a relationship's read, for a server whose answer is always every member. */
export function refuseNarrowing(query: QueryDescription, { operation, address }: RequestContext) {
  const name = address?.related ?? address?.relationship;
  if (operation !== 'read' || name === undefined) return;
  // A size alone is harmless: the first page is there, and the others with it.
  const isLaterPage = Number(query.page?.number) > 1 || Number(query.page?.offset) > 0;
  if (parseFilter(query.filter) || toNames(query.sort).length || isLaterPage) {
    refuseQuery(
      `This server does not filter, sort or page the members of "${name}". Load them and use local(), or query their type.`,
    );
  }
}
