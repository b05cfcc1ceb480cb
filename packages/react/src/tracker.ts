import { isLive } from '@jsonapi-live/binding';
import { isEqual } from '@jsonapi-live/document';
import { Reaction } from 'mobx';
import { createProxy, type Reader, sourceOf } from './proxy';

// React and its compiler learn of a change only from a new identity, and a record keeps its own for
// life. So a hook hands out proxies. Each notes what is read through it; when one of those things
// changes it is replaced, and so is every proxy through which it was reached, up to the hook's own.
// All the others stay as they are, which lets memoized children skip.

/** One thing that was read through a proxy. */
interface TrackedRead {
  reaction: Reaction;
  /** The node of its value, if that is live too. */
  child?: Node;
}

/** One live object, as one hook sees it. */
class Node implements Reader {
  readonly source: object;
  readonly parents = new Set<Node>();
  readonly reads = new Map<unknown, TrackedRead>();
  readonly methods: Reader['methods'] = new Map();
  proxy: object;
  readonly #tracker: Tracker;

  constructor(tracker: Tracker, source: object) {
    this.#tracker = tracker;
    this.source = source;
    this.proxy = createProxy(this);
  }

  read(key: unknown, get: () => unknown): unknown {
    if (!this.#tracker.has(this)) return get();
    if (!this.reads.has(key)) this.#follow(key, get);
    // Read again outside the reaction, so that an `observer` or an `autorun` tracks it as well.
    return this.#show(key, get());
  }

  call(key: unknown, run: () => unknown): unknown {
    if (!this.#tracker.has(this)) return run();
    const outcome = this.#follow(key, run);
    if ('error' in outcome) throw outcome.error;
    // What a command such as `save` reads on its way is nothing that a component shows.
    if (outcome.value instanceof Promise) this.reads.get(key)?.reaction.dispose();
    return this.#show(key, outcome.value);
  }

  /** Drops what was read. Whoever gets the next proxy reads what it needs again. */
  forget(): void {
    for (const { reaction, child } of this.reads.values()) {
      reaction.dispose();
      child?.parents.delete(this);
    }
    this.reads.clear();
    for (const [name, { isReading }] of this.methods) if (isReading) this.methods.delete(name);
  }

  #follow(key: unknown, run: () => unknown): { value: unknown } | { error: unknown } {
    const renew = () => this.#tracker.renew(this);
    // A constant such as `type` reads no cell, which `reactionRequiresObservable` would report.
    const reaction = new Reaction('jsonapi-live/react', renew, undefined, false);
    const earlier = this.reads.get(key);
    this.reads.set(key, { ...earlier, reaction });
    let outcome: { value: unknown } | { error: unknown } = { value: undefined };
    reaction.track(() => {
      // MobX would log an error and carry on.
      try {
        outcome = { value: run() };
      } catch (error) {
        outcome = { error };
      }
    });
    earlier?.reaction.dispose();
    return outcome;
  }

  #show(key: unknown, value: unknown): unknown {
    const read = this.reads.get(key);
    if (read?.child && read.child.source === value) return read.child.proxy;
    if (!isLive(value)) return value;
    // A getter may build an equal list each time, while a memoized child holds the first.
    const isSame = read?.child && isEqual(read.child.source, value);
    const child = (isSame && read.child) || this.#tracker.nodeOf(sourceOf(value));
    if (read) read.child = child;
    child.parents.add(this);
    return child.proxy;
  }
}

/** The proxies of one hook. */
export class Tracker {
  readonly #nodes = new Map<object, Node>();
  readonly #listeners = new Set<() => void>();

  readonly subscribe = (listener: () => void): (() => void) => {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  };

  has(node: Node): boolean {
    return this.#nodes.get(node.source) === node;
  }

  nodeOf(source: object): Node {
    const node = this.#nodes.get(source) ?? new Node(this, source);
    this.#nodes.set(source, node);
    return node;
  }

  /** Gives a node a new proxy, and likewise every node through which it was reached. */
  renew(changed: Node): void {
    const stale = new Set([changed]);
    for (const node of stale) for (const parent of node.parents) stale.add(parent);
    for (const node of stale) {
      node.forget();
      node.proxy = createProxy(node);
    }
    for (const listener of [...this.#listeners]) listener();
  }

  /** Stops following what the proxy on screen no longer reaches, so that `gc` may have it. */
  sweep(shown?: object): void {
    const root = shown && this.nodeOf(sourceOf(shown));
    // It changed again, and what it reaches is known only after the render that is on its way.
    if (root?.proxy !== shown) return;
    const reached = new Set(root ? [root] : []);
    for (const node of reached) {
      for (const { child } of node.reads.values()) if (child) reached.add(child);
    }
    for (const [source, node] of this.#nodes) {
      if (reached.has(node)) continue;
      node.forget();
      this.#nodes.delete(source);
    }
  }

  /** Stops following anything. */
  release(): void {
    this.sweep();
  }
}
