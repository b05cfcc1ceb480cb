import { createState } from './state';

export const online = createState(navigator.onLine);

for (const type of ['online', 'offline'])
  addEventListener(type, () => online.set(navigator.onLine));

export function describeConnection(isOnline: boolean, pendingCount: number): string {
  return `${isOnline ? 'Online' : 'Offline'}${pendingCount ? ` · ${pendingCount} pending` : ''}`;
}
