import { refuse } from '@jsonapi-live/document';
import { type Core, INTERNALS } from './core';

/** The core of a value that a program gave to `caller` as its store. */
export function coreOfStore(store: unknown, caller: string): Core {
  const core = (store as { [INTERNALS]?: Core } | undefined)?.[INTERNALS];
  return core?.graph ? core : refuse(`${caller}() takes a Collection.`);
}
