import { refuse } from '@jsonapi-live/document';
import type { UntypedQuery } from '@jsonapi-live/store';
import { INTERNALS } from '@jsonapi-live/store';

/** The insides of a value that has to be a query. */
export function insidesOf(query: unknown): UntypedQuery[typeof INTERNALS] {
  const insides = (query as Partial<UntypedQuery> | undefined)?.[INTERNALS];
  return insides?.key ? insides : refuse('Expected a query, as store.query(type) gives.', 'query');
}
