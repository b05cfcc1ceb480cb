import { useSyncExternalStore } from 'react';
import type { State } from '../../shared/state';

export function useShared<Value>(state: State<Value>): Value {
  return useSyncExternalStore(state.subscribe, state.get);
}
