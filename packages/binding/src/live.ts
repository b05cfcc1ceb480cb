import { isPlain } from '@jsonapi-live/document';
import type { Graph, Slot } from '@jsonapi-live/graph';
import {
  type Core,
  findHandle,
  type Handle,
  INTERNALS,
  isUnwrapped,
  UntypedQuery,
} from '@jsonapi-live/store';

/** How deep to look for records in what an extension's getter or method put together. */
const DEPTH = 3;

/** Whether a value is one of the store's reactive objects, or a list or an object of them. */
export function isLive(value: unknown, depth = DEPTH): value is object {
  if (typeof value !== 'object' || !value) return false;
  // What is reactive as it is carries the mark that tells Vue so.
  const isMarked = isUnwrapped(value);
  if (!isPlain(value)) return isMarked && !(value instanceof UntypedQuery);
  if (!depth) return false;
  if (Array.isArray(value)) return isLive(value[0], depth - 1);
  // A nested value is marked too, but it holds no records and is a new object after each change.
  return !isMarked && Object.values(value).some((item) => isLive(item, depth - 1));
}

/** The graph behind a store, a query, a record or a field. */
export function findGraph(source: unknown): Graph | undefined {
  const internals = (source as { [INTERNALS]?: Core | { core: Core } } | undefined)?.[INTERNALS];
  const core = internals && 'core' in internals ? internals.core : internals;
  return (core ?? (findHandle(source) ?? findField(source)?.handle)?.core)?.graph;
}

/** What stands behind a field. Not `instanceof`: it may come from the other build, ESM or CJS. */
export function findField(source: unknown): { handle: Handle; slot: Slot } | undefined {
  const field = (findHandle(source) ? undefined : source) as ReturnType<typeof findField>;
  return findHandle(field?.handle?.record) && field;
}
