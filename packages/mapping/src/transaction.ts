import { findHandle } from '@jsonapi-live/store';
import { runInAction } from 'mobx';

/** Runs a function as one MobX action, and as one transaction of each store that owns a holder. */
export function transact<T>(holders: Iterable<unknown>, run: () => T): T {
  const graphs = new Set(Array.from(holders, (holder) => findHandle(holder)?.core.graph));
  let wrapped = run;
  for (const graph of graphs) {
    const inner = wrapped;
    if (graph) wrapped = () => graph.batch(inner);
  }
  return runInAction(wrapped);
}
