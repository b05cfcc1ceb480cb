import { isEqual } from '@jsonapi-live/document';
import {
  type ComputedRef,
  computed,
  hasInjectionContext,
  inject,
  type Ref,
  ssrContextKey,
  watch,
} from 'vue';

/** An object's values as refs, so that it can be destructured. Its methods stay methods. */
export type Refs<T> = {
  readonly [Name in keyof T]: T[Name] extends (...values: never[]) => unknown
    ? 0 extends 1 & T[Name]
      ? ComputedRef<T[Name]>
      : T[Name]
    : ComputedRef<T[Name]>;
};

/** Whether the component is being rendered on a server, where nothing is ever unmounted. */
export function isOnServer(): boolean {
  return hasInjectionContext() && !!inject(ssrContextKey, undefined);
}

/**
 * Keeps a value for as long as `identity` stays structurally equal. `open` runs for each value,
 * and what it returns runs when the value is replaced or the scope ends.
 */
export function useHeld<T>(
  identity: () => unknown,
  create: (previous: T | undefined) => T,
  open?: (value: T) => () => void,
): Readonly<Ref<T>> {
  let kept: { identity: unknown; value: T } | undefined;
  // Lazy, so that several arguments can change together and no request goes out for half of them.
  const held = computed(() => {
    const next = identity();
    if (!kept || !isEqual(kept.identity, next)) {
      kept = { identity: next, value: create(kept?.value) };
    }
    return kept.value;
  });
  if (!open) return held;
  // On a server, only a synchronous watcher runs past setup, and is stopped after the render.
  const flush = isOnServer() ? 'sync' : 'pre';
  watch(held, (value, _, onCleanup) => onCleanup(open(value)), { immediate: true, flush });
  return held;
}

/** A ref for each value of the current result, and for each method one that follows it. */
export function refsOf<T extends object>(current: () => T): Refs<T> {
  const members = Object.entries(Object.getOwnPropertyDescriptors(current()));
  const refs = members.map(([name, { value }]) => {
    const read = () => Reflect.get(current(), name);
    const call = (...values: unknown[]) => Reflect.apply(read() as () => void, undefined, values);
    return [name, typeof value === 'function' ? call : computed(read)];
  });
  return Object.fromEntries(refs);
}
