import { toList } from '@jsonapi-live/document';
import { collect, type Entry, isObserved, REMOVED } from '@jsonapi-live/graph';
import { after } from '@jsonapi-live/http';
import type { Core } from '../kernel/core';
import { featureState } from '../kernel/feature-state';
import { findHandle } from '../kernel/handle';
import { isBusy, isLoading } from '../kernel/status';

const timerOf = /* @__PURE__ */ featureState('gc', (_: Core) => ({ isSet: false }));

/** Forgets what nothing observed, watched, retained, unsaved or in flight can reach. */
export function gc(core: Core): number {
  const { graph } = core;
  const roots = new Set([...core.roots].flatMap((list) => [...list()]));
  for (const listCell of graph.listCells) {
    const cell = listCell.deref();
    for (const value of cell && isObserved(cell) ? toList(cell.peek()) : []) {
      const handle = findHandle(value);
      if (handle) roots.add(handle.entry);
    }
  }
  const isRoot = (entry: Entry) => {
    const isInUse = isBusy(entry) || isLoading(entry);
    // A request in flight may still bring a deleted resource, which its entry has to turn away.
    return roots.has(entry) || isInUse || (entry.state === REMOVED && core.session.requests.size);
  };
  return graph.write(() => {
    const count = collect(graph, isRoot);
    for (const sweep of core.sweepers) sweep();
    return count;
  }, 'server');
}

/** Has `gc` run after the store's `gcDelay`, at a moment when no request is in flight. */
export function scheduleGc(core: Core): void {
  const { gcDelay } = core.options;
  if (gcDelay === undefined) return;
  const timer = timerOf(core);
  if (timer.isSet) return;
  timer.isSet = true;
  // A store that always has a request in flight is collected all the same, a little later.
  const attempt = (waits: number) =>
    after(gcDelay, () => {
      if (core.session.requests.size && waits) return attempt(waits - 1);
      timer.isSet = false;
      gc(core);
    });
  attempt(3);
}
