import type { JsonApiDocument } from '@jsonapi-live/document';
import { type Entry, type Graph, UNLOADED } from '@jsonapi-live/graph';
import type { PageInfo } from '@jsonapi-live/query';
import type { Contents } from '../ingest/sync';
import { ageOf, type Moment } from '../kernel/ages';
import type { Core } from '../kernel/core';
import { featureState } from '../kernel/feature-state';

/** The most results that a store remembers. A watch holds its own. */
const CAPACITY = 500;

/** What a request answered: identities, not resources. */
export interface Result extends Contents, Moment {
  key: string;
  /** The types whose writes make it stale. With none, any write does. */
  types: readonly string[];
  /** Up to this age it is fresh for a watch, whatever its `maxAge`. */
  grace?: number;
  url: string;
  status: number;
  /** What the primary data were. Absent if there were none. */
  shape?: 'one' | 'many';
  envelope: Pick<JsonApiDocument, 'meta' | 'links' | 'jsonapi'>;
  next?: string;
  info: PageInfo;
}

/** Every entry that a result names. */
export function entriesOf({ primary, included }: Contents): Entry[] {
  return [...primary, ...included];
}

/** Whether none of a result's records was evicted or collected. */
export function isIntact(result: Contents): boolean {
  return entriesOf(result).every((entry) => entry.state !== UNLOADED);
}

/** Anything that was read at some moment, and that writes to some types make stale. */
type Dated = Moment & Pick<Result, 'types'>;

/** Hears of a new result, or with none, that some became stale. */
type ResultListener = (result?: Result) => void;

/** The last result of each read, and whether it is still good. */
export class Results {
  readonly byKey = new Map<string, Result>();
  readonly listeners = new Set<ResultListener>();
  /** The browser's cache may hold answers from before a change on the server, or for another user. */
  distrustsHttpCache = false;
  readonly #graph: Graph;
  /** By type, with `undefined` for all types and the empty text for any. */
  readonly #staleAt = new Map<string | undefined, number>();

  constructor(graph: Graph) {
    this.#graph = graph;
  }

  /** A result whose records are all still in the store. */
  get(key: string): Result | undefined {
    const result = this.byKey.get(key);
    return result && isIntact(result) ? result : undefined;
  }

  store(result: Result): void {
    const { byKey } = this;
    if (result.stamp < (byKey.get(result.key)?.stamp ?? 0)) return;
    byKey.delete(result.key);
    byKey.set(result.key, result);
    if (byKey.size > CAPACITY) byKey.delete(byKey.keys().next().value as string);
    this.#tell(result);
  }

  /** Whether nothing has made it stale since its stamp. */
  isCurrent({ types, stamp }: Dated): boolean {
    const causes = [undefined, ...(types.length ? types : [''])];
    return causes.every((cause) => stamp >= (this.#staleAt.get(cause) ?? 0));
  }

  isFresh(result: Dated, maxAge: number): boolean {
    return maxAge > 0 && this.isCurrent(result) && this.ageOf(result) < maxAge;
  }

  /** The stamps run on when the wall clock is set back, and the wall clock while no store runs. */
  ageOf({ stamp, time = this.#graph.clock.timeOf(stamp) }: Moment): number {
    return Math.max(this.#graph.now() - stamp, ageOf(time));
  }

  /** Another store's invalidation comes with its own stamp. */
  invalidate(type?: string, stamp = this.#graph.now()): void {
    this.distrustsHttpCache = true;
    for (const cause of [type, '']) {
      this.#staleAt.set(cause, Math.max(stamp, this.#staleAt.get(cause) ?? 0));
    }
    this.#tell();
  }

  clear(): void {
    this.distrustsHttpCache = true;
    this.byKey.clear();
  }

  /** Drops the results that can no longer be used. */
  sweep(): void {
    for (const key of this.byKey.keys()) if (!this.get(key)) this.byKey.delete(key);
  }

  #tell(result?: Result): void {
    for (const listener of [...this.listeners]) this.#graph.call(listener, result);
  }
}

export const resultsOf = /* @__PURE__ */ featureState('results', (core: Core) => {
  const results = new Results(core.graph);
  core.sweepers.add(() => results.sweep());
  return results;
});
