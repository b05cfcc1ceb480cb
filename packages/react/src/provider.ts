import { refuse } from '@jsonapi-live/document';
import type { Collection } from '@jsonapi-live/store';
import { createContext, createElement, type ReactElement, type ReactNode, useContext } from 'react';

/** Declare `store: typeof store` in this interface, and `useStore()` has your schema's types. */
// biome-ignore lint/suspicious/noEmptyInterface: applications merge their own declaration into it.
export interface Register {}

type RegisteredStore = Register extends { store: infer Store } ? Store : Collection;

const StoreContext = /* @__PURE__ */ createContext<Collection | undefined>(undefined);

/** Gives `useStore` its store. */
export function StoreProvider(props: { store: Collection; children?: ReactNode }): ReactElement {
  if (!props.store) refuse('<StoreProvider> needs a store: <StoreProvider store={store}>.');
  return createElement(StoreContext.Provider, { value: props.store }, props.children);
}

/** The store of the nearest `StoreProvider`. */
export function useStore<Store = RegisteredStore>(): NoInfer<Store> {
  const store = useContext(StoreContext);
  return (store ?? refuse('useStore() needs a <StoreProvider> above its component.')) as Store;
}
