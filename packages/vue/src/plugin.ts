import { findGraph } from '@jsonapi-live/binding';
import { refuse } from '@jsonapi-live/document';
import type {
  AnyRecord,
  Collection,
  Draft,
  History,
  Query,
  RecordQuery,
} from '@jsonapi-live/store';
import { hasInjectionContext, type InjectionKey, inject, type ObjectPlugin } from 'vue';
import { connect } from './signals';

/** Declare `store: typeof store` in this interface, and `useStore()` has your schema's types. */
// biome-ignore lint/suspicious/noEmptyInterface: applications merge their own declaration into it.
export interface Register {}

type RegisteredStore = Register extends { store: infer Store } ? Store : Collection;

// `ref()` leaves these as they are at run time. This has its types do the same.
declare module '@vue/reactivity' {
  interface RefUnwrapBailTypes {
    jsonapiLive: AnyRecord | Collection | Draft | History | Query | RecordQuery;
  }
}

const STORE: InjectionKey<Collection> = /* @__PURE__ */ Symbol.for('jsonapi-live.store');

/** Makes a store's records reactive in Vue, and gives `useStore` its store. */
export function storePlugin(store: Collection): ObjectPlugin<[]> {
  if (!findGraph(store)) refuse('storePlugin() needs a store: app.use(storePlugin(store)).');
  connect(store);
  return { install: (app) => void app.provide(STORE, store) };
}

/** The store that was given to `storePlugin`. */
export function useStore<Store = RegisteredStore>(): NoInfer<Store> {
  const store = hasInjectionContext() ? inject(STORE, undefined) : undefined;
  if (!store) refuse('useStore() works in setup, after app.use(storePlugin(store)).');
  return store as Store;
}
