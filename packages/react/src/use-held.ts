import { isEqual } from '@jsonapi-live/document';
import { useInsertionEffect, useRef } from 'react';

interface Holdable {
  /** Undoes what making or using it did to the store. */
  release?(): void;
}

/** Only React refers to a holding, so it is collected when React drops the render that made it. */
interface Holding<T> {
  readonly identity: unknown;
  readonly value: T;
}

/**
 * Keeps a value for as long as `identity` stays structurally equal, and releases it when the
 * component is done with it. Unlike `useMemo`, it never forgets one that is in use.
 */
export function useHeld<T extends object>(
  identity: unknown,
  create: (previous: T | undefined) => T & Holdable,
  isSpent?: (value: T) => boolean,
): T {
  // A transition may be rendering with one identity while the screen still has another.
  const { current: kept } = useRef<{ committed?: Holding<T>; latest?: Holding<T> }>({});
  const holding =
    [kept.committed, kept.latest].find(
      (each) => each && isEqual(each.identity, identity) && !isSpent?.(each.value),
    ) ?? hold(identity, create(kept.committed?.value));
  kept.latest = holding;

  // Only this kind of effect ends with the component alone: StrictMode and a hidden Activity end
  // the others too. It may not cause a render, hence the microtask.
  useInsertionEffect(() => {
    kept.committed = holding;
    return () => {
      kept.committed = undefined;
      // A hot reload runs the effect again at once.
      queueMicrotask(() => kept.committed === holding || release(holding.value));
    };
  }, [kept, holding]);
  return holding.value;
}

function hold<T extends Holdable>(identity: unknown, value: T): Holding<T> {
  const holding = { identity, value };
  // React does not say when it throws a render away, nor in 18 when it unmounts a hidden component.
  if (value.release && globalThis.FinalizationRegistry) {
    const finalizer = new FinalizationRegistry(release);
    finalizer.register(holding, value);
    // The value keeps its finalizer alive for as long as the store keeps the value.
    Object.assign(value, { finalizer });
  }
  return holding;
}

function release(value: Holdable): void {
  value.release?.();
}
