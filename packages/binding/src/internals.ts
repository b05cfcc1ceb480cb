import { refuse } from '@jsonapi-live/document';
import type { UntypedQuery } from '@jsonapi-live/store';
import { INTERNALS } from '@jsonapi-live/store';

/** The internals of a value that has to be a query. */
export function internalsOf(query: unknown): UntypedQuery[typeof INTERNALS] {
  const internals = (query as Partial<UntypedQuery> | undefined)?.[INTERNALS];
  return internals?.key
    ? internals
    : refuse('Expected a query, as store.query(type) gives.', 'query');
}
