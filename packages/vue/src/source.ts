import { type ComputedRef, computed, type MaybeRefOrGetter, toValue } from 'vue';
import { connect } from './signals';

/** A composable's query, record, field or store. Its store becomes reactive in Vue, plugin or not. */
export function useSource<T>(given: MaybeRefOrGetter<T>): ComputedRef<T> {
  const source = computed(() => {
    const value = toValue(given);
    connect(value);
    return value;
  });
  // At once, so that what the rest of setup reads is tracked.
  void source.value;
  return source;
}
