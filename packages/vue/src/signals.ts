import { findGraph } from '@jsonapi-live/binding';
import type { Graph, Signal } from '@jsonapi-live/graph';
import { customRef, shallowReactive } from 'vue';

/** Has Vue track a cell as it would a ref. */
class VueSignal implements Signal {
  track!: () => void;
  #fire!: () => void;
  readonly #graph: Graph;
  readonly #ref: object;

  constructor(graph: Graph) {
    this.#graph = graph;
    this.#ref = customRef((track, trigger) => {
      this.track = track;
      this.#fire = trigger;
      return { get() {}, set() {} };
    });
  }

  /** Fires all the signals of the transaction, so that a `flush: 'sync'` watcher sees it whole. */
  trigger(): void {
    const { signals } = this.#graph;
    const due = [this, ...signals] as VueSignal[];
    signals.clear();
    inOneBatch(() => {
      for (const signal of due) signal.#fire();
    });
  }

  /** Vue has no public way to ask. Should this one go, `gc` keeps the record. */
  isObserved(): boolean {
    const { dep } = this.#ref as { dep?: { subs?: unknown } };
    return !dep || !('subs' in dep) || !!dep.subs;
  }
}

/** Vue does not export its batching, but it runs the `push` of a reactive array in a batch. */
function inOneBatch(run: () => void): void {
  shallowReactive(Object.assign([], { push: run })).push();
}

/** Makes everything in a store reactive in Vue. Takes the store, or a query, record or field of it. */
export function connect(source: unknown): void {
  const graph = findGraph(source);
  if (graph) graph.createSignal ??= () => new VueSignal(graph);
}
