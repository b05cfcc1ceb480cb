import { refuse } from '@jsonapi-live/document';
import { useEffect, useSyncExternalStore } from 'react';
import { sourceOf } from './proxy';
import { Tracker } from './tracker';
import { useHeld } from './use-held';

/**
 * Renders the component again when something that was read through the result changes. Takes a
 * record or any other of the store's reactive objects: a draft, a history, a watch, the store.
 */
export function useRecord<Item extends object | null | undefined>(record: Item): Item {
  const source = sourceOf(record) ?? undefined;
  if (source !== undefined && typeof source !== 'object') {
    refuse(`useRecord() takes a record, not a ${typeof source}. Find one with store.find().`);
  }
  const tracker = useHeld(undefined, () => new Tracker());
  const getProxy = () => source && tracker.nodeOf(source).proxy;
  const proxy = useSyncExternalStore(tracker.subscribe, getProxy, getProxy);
  useEffect(() => tracker.sweep(proxy), [tracker, proxy]);
  return (proxy ?? record) as Item;
}
