import { onScopeDispose, type ShallowRef, shallowRef } from 'vue';
import type { State } from '../../shared/state';

export function useShared<Value>(state: State<Value>): Readonly<ShallowRef<Value>> {
  const current = shallowRef(state.get());
  onScopeDispose(
    state.subscribe(() => {
      current.value = state.get();
    }),
  );
  return current;
}
