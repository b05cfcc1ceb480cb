import { _isComputingDerivation } from 'mobx';

/** Whether a MobX reaction or computed value is tracking reads now. MobX has no public way to ask. */
export function isMobxTracking(): boolean {
  return _isComputingDerivation();
}
