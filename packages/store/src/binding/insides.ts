import { refuse } from '@jsonapi-live/document';
import type { Query } from '../api/query';
import { INTERNALS } from '../kernel/core';

/** The insides of a value that has to be a query. */
export function insidesOf(query: unknown): Query[typeof INTERNALS] {
  const insides = (query as Partial<Query> | undefined)?.[INTERNALS];
  return insides?.key ? insides : refuse('Expected a query, as store.query(type) gives.', 'query');
}
