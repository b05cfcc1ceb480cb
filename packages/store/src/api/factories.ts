import { refuse } from '@jsonapi-live/document';
import type { Schema, Unchecked } from '@jsonapi-live/schema';
import { Draft } from '../features/drafts/draft';
import { History, type HistoryOptions } from '../features/history/history';
import { type Core, INTERNALS } from '../kernel/core';
import type { Collection } from './collection';

/** Starts a draft: private copies of a store's records, for a form. */
export function createDraft<S extends Schema = Unchecked>(store: Collection<S>): Draft<S> {
  return new Draft(coreOfStore(store, 'createDraft'));
}

/** Starts to record a store's local edits, for undo and redo. */
export function createHistory(store: Collection, options?: HistoryOptions): History {
  return new History(coreOfStore(store, 'createHistory'), options);
}

/** The core of a value that a program gave to `caller` as its store. */
function coreOfStore(store: unknown, caller: string): Core {
  const core = (store as { [INTERNALS]?: Core } | undefined)?.[INTERNALS];
  return core?.graph ? core : refuse(`${caller}() takes a Collection.`);
}
